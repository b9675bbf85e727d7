import { ByRef, type Scalar, textOf } from "cache-gen/internal";
import { MError } from "../basics/errors.js";
import type { ServerProcess } from "./process.js";

/** What a variable holds. */
export type Value = Scalar | ServerObject;

/** `undefined` is an omitted argument. */
export type Argument = Value | undefined | ByRef<Value | undefined>;

/** `undefined` means that the method returned nothing. */
export type Result = Value | undefined | Promise<Value | undefined>;

export interface Call {
  readonly process: ServerProcess;
  readonly args: readonly (Value | undefined)[];
  /** Sets the argument at this position, if it was passed by reference. */
  out(position: number, value: Value): void;
}

/** A system method. It takes as many arguments as it names, or any number if it is `variadic`. */
export type Method<Self> = ((self: Self, call: Call, ...args: (Value | undefined)[]) => Result) & { variadic?: true };

export type Methods<Self> = Readonly<Record<string, Method<Self>>>;

export const variadic = <Self>(method: Method<Self>): Method<Self> =>
  Object.assign(method, { variadic: true as const });

export const text = (value: Value | undefined): string =>
  value instanceof ServerObject ? `${value.number}@${value.className}` : textOf(value);

/** M's reading of a value as a number: what its text starts with. */
export const numberOf = (value: Value | undefined): number => Number.parseFloat(text(value)) || 0;

export const dereference = (arg: Argument): Value | undefined => (arg instanceof ByRef ? arg.value : arg);

export const findMethod = <Self>(methods: Methods<Self>, name: string): Method<Self> | undefined =>
  Object.hasOwn(methods, name) ? methods[name] : undefined;

export function invoke<Self>(
  method: Method<Self> | undefined,
  self: Self,
  process: ServerProcess,
  where: string,
  args: readonly Argument[],
): Result {
  if (!method) throw new MError("METHOD DOES NOT EXIST", where);
  if (!method.variadic && args.length > Math.max(0, method.length - 2)) throw new MError("PARAMETER", where);
  const values = args.map(dereference);
  const out = (position: number, value: Value) => {
    const arg = args[position];
    if (arg instanceof ByRef) arg.value = value;
  };
  return method(self, { process, args: values, out }, ...values);
}

/** An object in a process's memory. It is reference-counted, so a cycle keeps itself alive, as on a server. */
export abstract class ServerObject {
  readonly number: number;
  references = 0;

  constructor(
    readonly process: ServerProcess,
    readonly className: string,
  ) {
    this.number = process.heap.add(this);
  }

  get(name: string): Value {
    throw new MError("PROPERTY DOES NOT EXIST", `*${name},${this.className}`);
  }

  set(name: string, _value: Value): void {
    this.get(name);
    throw new MError("CANNOT SET THIS PROPERTY", `*${name},${this.className}`);
  }

  call(name: string, args: readonly Argument[]): Result {
    return this.dispatch({}, name, args);
  }

  /** Whether saving its owner would store something new. */
  isModified(): boolean {
    return false;
  }

  /** Its owner has been saved. */
  markSaved(): void {}

  /** A snapshot has replaced the data that it came from, so it must not reach the disk again. */
  detach(): void {}

  /** The objects in memory that it holds. */
  children(): ServerObject[] {
    return [];
  }

  /** It is about to be freed, and is still whole. */
  beforeFree(): void {}

  /** Its last reference has gone. */
  free(): void {
    for (const child of this.children()) this.process.heap.release(child);
  }

  protected dispatch(methods: Methods<this>, name: string, args: readonly Argument[]): Result {
    const method = findMethod(methods, name) ?? findMethod<this>(COMMON_METHODS, name);
    return invoke(method, this, this.process, `*${name},${this.className}`, args);
  }
}

export const classNameFor = (className: string, full: Value | undefined): string =>
  numberOf(full) ? className : className.slice(className.lastIndexOf(".") + 1);

const COMMON_METHODS: Methods<ServerObject> = {
  "%ClassName": (self, _call, full) => classNameFor(self.className, full),
};

/** An object that is only properties, such as a piece of SQL metadata. */
export class RecordObject extends ServerObject {
  readonly #fields: ReadonlyMap<string, Value>;

  constructor(process: ServerProcess, className: string, fields: Record<string, Value>) {
    super(process, className);
    this.#fields = new Map(Object.entries(fields));
    for (const child of this.children()) process.heap.retain(child);
  }

  override get(name: string): Value {
    return this.#fields.get(name) ?? super.get(name);
  }

  override children(): ServerObject[] {
    return [...this.#fields.values()].filter((value) => value instanceof ServerObject);
  }
}
