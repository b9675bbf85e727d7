// Filters come from requests, so nothing in one is trusted, and every error says where in it the fault is.
import { type Subject, UsageError } from "../../errors.js";
import { isPlainObject } from "../../values/json.js";
import { sending } from "../../values/marshalling.js";
import { show } from "../../values/wire.js";

const MAX_DEPTH = 32;
const MAX_PARTS = 10_000;

/** An object in the options. In a Map, `__proto__` and `constructor` are names like any other. */
class Fields extends Map<string, Input> {}

/** A copy of one part of the options, as it was when `all` was called, with the path to it. */
export class Input {
  readonly subject: Subject;
  readonly #content: unknown;

  /** `tally` is shared by all the parts of one call. */
  constructor(given: unknown, subject: Subject, depth = 0, tally = { parts: 0 }) {
    this.subject = subject;
    if (given === undefined) this.refuse("undefined is not allowed: leave the key out, or write null for no value");
    if (depth > MAX_DEPTH) this.refuse(`the options are nested more than ${MAX_DEPTH} deep, or contain themselves`);
    if (++tally.parts > MAX_PARTS) this.refuse(`the options have more than ${MAX_PARTS} parts`);
    const path = subject.argument ?? "";
    const part = (value: unknown, argument: string) => new Input(value, { ...subject, argument }, depth + 1, tally);
    if (Array.isArray(given)) this.#content = Array.from(given, (item, at) => part(item, `${path}[${at}]`));
    else if (!isPlainObject(given)) this.#content = given instanceof Uint8Array ? Uint8Array.from(given) : given;
    else {
      const pathTo = (key: string) =>
        /^[\p{L}\p{N}_$%]{1,64}$/u.test(key) ? `${path}${path && "."}${key}` : `${path}[${show(key)}]`;
      this.#content = new Fields(Object.keys(given).map((key) => [key, part(given[key], pathTo(key))]));
    }
  }

  get hasFields(): boolean {
    return this.#content instanceof Fields;
  }

  get hasItems(): boolean {
    return Array.isArray(this.#content);
  }

  /** An object or an array is given as an empty one, which is enough for an error's message. */
  get value(): unknown {
    return this.hasFields ? {} : this.hasItems ? [] : this.#content;
  }

  fields(wanted = "an object"): ReadonlyMap<string, Input> {
    return this.#content instanceof Fields ? this.#content : this.expected(wanted);
  }

  items(): readonly Input[] {
    return Array.isArray(this.#content) ? this.#content : this.expected("an array");
  }

  convert<T>(conversion: (value: unknown) => T): T {
    return sending(this.subject, () => conversion(this.value));
  }

  expected(what: string): never {
    return this.refuse(`expected ${what}, got ${show(this.value)}`);
  }

  refuse(reason: string): never {
    throw new UsageError("INVALID_ARGUMENT", reason, this.subject);
  }
}
