import {
  type Compiled,
  type CompiledClass,
  type CompiledProperty,
  isPrivateCallback,
  type MethodDefinition,
} from "cache-gen/codegen";
import { isTrue } from "cache-gen/internal";
import { MError, OK, StatusFailure } from "../basics/errors.js";
import type { ServerProcess } from "../engine/process.js";
import { type Argument, invoke, type Result, text, type Value } from "../engine/server-object.js";
import { runImplementation } from "./implementation-calls.js";
import type { Instance } from "./instance.js";
import { builtInClassMethod, builtInMethod } from "./persistent-methods.js";

export const notImplemented = (origin: string, member: string): MError =>
  new MError(
    "UNIMPLEMENTED",
    `The sandbox does not run ObjectScript. Give ${origin}.${member} a body with sandbox.implement("${origin}", { ${member}(call) { … } }).`,
  );

function callDeclared(
  process: ServerProcess,
  compiled: CompiledClass,
  method: Compiled<MethodDefinition>,
  self: Instance | undefined,
  args: readonly Argument[],
  inside: boolean,
): Result {
  if ((method.private || isPrivateCallback(method.name)) && !inside)
    throw new MError("PRIVATE METHOD", `*${method.name},${compiled.name}`);
  if (!method.classMethod && !self) throw new MError("NO CURRENT OBJECT", `*${method.name},${compiled.name}`);
  const implementation = process.namespace.implementationOf(compiled, method.name, method.origin);
  if (!implementation) throw notImplemented(method.origin, method.name);
  return runImplementation({ process, compiled, self, signature: method }, implementation, args);
}

export function callUserClassMethod(
  process: ServerProcess,
  className: string,
  name: string,
  args: readonly Argument[],
): Result {
  const compiled = process.namespace.requireClass(className);
  const method = compiled.methods.get(name);
  if (method) return callDeclared(process, compiled, method, undefined, args, false);
  return invoke(builtInClassMethod(compiled, name), compiled, process, `*${name},${className}`, args);
}

export function callInstanceMethod(
  instance: Instance,
  name: string,
  args: readonly Argument[],
  inside: boolean,
): Result {
  const { process, compiled } = instance;
  const method = compiled.methods.get(name);
  if (method) return callDeclared(process, compiled, method, instance, args, inside);
  const builtIn = builtInMethod(instance, name);
  if (!builtIn) return callUserClassMethod(process, compiled.name, name, args);
  return invoke(builtIn, instance, process, `*${name},${compiled.name}`, args);
}

/** Runs a callback such as `%OnNew`, if the class declares it and it has been given a body. */
export async function runCallback(instance: Instance, name: string, args: readonly Argument[]): Promise<void> {
  const { process, compiled } = instance;
  const method = compiled.methods.get(name);
  const implementation = method && process.namespace.implementationOf(compiled, name, method.origin);
  if (!implementation) return;
  const status = text(
    (await runImplementation({ process, compiled, self: instance, signature: method }, implementation, args)) ?? OK,
  );
  if (!isTrue(status)) throw new StatusFailure({ status });
}

/** Nothing can hold up the freeing of an object, so a body's failure and its promise are both ignored. */
export function runOnClose(instance: Instance): void {
  if (instance.compiled.methods.has("%OnClose")) runCallback(instance, "%OnClose", []).catch(() => {});
}

/** Inside its own accessor, a property is its storage, as `i%Name` is. */
const runningAccessors = new WeakMap<Instance, Set<string>>();

/** Runs `<Property>Get` or `Set` if it has a body; undefined if the property's storage should be used. */
export function callAccessor(
  instance: Instance,
  property: CompiledProperty,
  kind: "Get" | "Set",
  args: readonly Value[],
): Value | undefined {
  const { process, compiled } = instance;
  const name = property.name + kind;
  const method = compiled.methods.get(name);
  if ((!method && !property.calculated) || runningAccessors.get(instance)?.has(property.name)) return undefined;
  const origin = method?.origin ?? property.origin;
  const implementation = process.namespace.implementationOf(compiled, name, origin);
  if (!implementation && property.calculated && (method || kind === "Get")) throw notImplemented(origin, name);
  if (!implementation) return undefined;

  const running = runningAccessors.get(instance) ?? new Set();
  runningAccessors.set(instance, running.add(property.name));
  try {
    const signature = method ?? { name, args: [], returnType: property.type };
    const result = runImplementation({ process, compiled, self: instance, signature }, implementation, args);
    if (!(result instanceof Promise)) return result ?? "";
    result.catch(() => {});
    throw new MError("UNIMPLEMENTED", `The body of ${origin}.${name} must not be async.`);
  } finally {
    running.delete(property.name);
  }
}
