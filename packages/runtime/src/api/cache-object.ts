import { type InspectOptionsStylized, inspect } from "node:util";
import { classInfos } from "../classes/class-info.js";
import { UsageError } from "../errors.js";
import { callUntyped, getProperty, setProperty } from "../objects/calls.js";
import { dispose } from "../objects/disposing.js";
import { observedOn } from "../session/observing.js";
import { sessionOfState } from "../session/session.js";
import { findState, stateOf } from "../unit-of-work/object-state.js";
import { markAsOurs } from "../values/copies.js";
import type { JsonObject } from "../values/json.js";
import type { Ref } from "./ref.js";
import { inspectObject, toJson } from "./rendering.js";
import type { CacheInput, CacheValue, lineage } from "./types.js";

/** An argument of an untyped call. `undefined` omits it. */
export type UntypedArgument = CacheInput | Ref<CacheInput> | undefined;

/** Any server object. Generated classes extend it; on its own it is the untyped object. */
export class CacheObject {
  declare readonly [lineage]: unknown;

  protected constructor() {
    throw new UsageError("INVALID_ARGUMENT", "Server objects come from create() or open(), not from new.");
  }

  /** Reads a property from the server by its Caché name, as its logical value. */
  async get(property: string): Promise<CacheValue> {
    return (await getProperty(stateOf(this), property)) as CacheValue;
  }

  /** Sets a property on the server by its Caché name, from a logical value. */
  async set(property: string, value: CacheInput): Promise<void> {
    await setProperty(stateOf(this), property, undefined, value);
  }

  /** Calls a method by its Caché name, and gives its value. A `%Status` is not checked: see `db.status`. */
  async call(method: string, ...args: UntypedArgument[]): Promise<CacheValue> {
    const state = stateOf(this);
    return (await callUntyped(sessionOfState(state), state, method, args, true)) as CacheValue;
  }

  /** Calls a method that returns nothing. */
  async callVoid(method: string, ...args: UntypedArgument[]): Promise<void> {
    const state = stateOf(this);
    await callUntyped(sessionOfState(state), state, method, args, false);
  }

  /** Releases the server object and its lock, and drops unsaved edits. Any later use throws. */
  async dispose(): Promise<void> {
    await observedOn(stateOf(this), "dispose", "dispose", dispose);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await observedOn(stateOf(this), "dispose", "dispose", dispose);
  }

  /** The id and stored values, with no call to the server. References give their ids. */
  toJSON(): JsonObject {
    return toJson(stateOf(this));
  }
}

markAsOurs(CacheObject);

// Added outside the class, so that completion does not offer them.
Object.defineProperty(CacheObject.prototype, inspect.custom, {
  value(this: CacheObject, depth: number | null, options: InspectOptionsStylized) {
    return inspectObject(findState(this), depth ?? Number.POSITIVE_INFINITY, options);
  },
});

// The server's ancestry is wider than the prototype chain: it has secondary superclasses, and incompatible overrides.
// It also holds across a hot reload, which makes a second class of the same name.
Object.defineProperty(CacheObject, Symbol.hasInstance, {
  value(this: { prototype: object }, value: unknown) {
    if (Object.prototype.isPrototypeOf.call(this.prototype, value as object)) return true;
    const wanted = classInfos.get(this);
    return wanted !== undefined && findState(value)?.info.lineage.has(wanted.name) === true;
  },
});
