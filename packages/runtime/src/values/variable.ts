import { markAsOurs } from "./copies.js";

/** A variable to pass as a ByRef or Output argument. After the call, `value` is what the method left in it. */
export class Ref<T> {
  /** Null is the empty value. */
  value: T | null;
  readonly #startsUndefined: boolean;

  constructor(value?: T | null) {
    this.value = value ?? null;
    this.#startsUndefined = value === undefined;
  }

  /** Whether the method should see the variable as undefined, so that its default applies. */
  static isUndefined(variable: Ref<unknown>): boolean {
    return variable.#startsUndefined && variable.value === null;
  }
}

markAsOurs(Ref);
