// Two installs, or a bundle beside an install, load the runtime twice. Neither copy can see the other's state, so each
// marks its classes, and an error can then name the true cause.
import { UsageError } from "../errors.js";

const COPY = Symbol.for("cache-gen.copy");
const THIS_COPY = Symbol("this copy");

export const OTHER_COPY =
  'another copy of cache-gen (this program has loaded two copies: look at "npm ls cache-gen", and at what is bundled)';

export function markAsOurs(type: { prototype: object }): void {
  Object.defineProperty(type.prototype, COPY, { value: THIS_COPY });
}

/** Whether this is a marked class of another copy, or an instance of one. */
export function isFromOtherCopy(value: unknown): boolean {
  const copy = Object(typeof value === "function" ? value.prototype : value)[COPY];
  return typeof copy === "symbol" && copy !== THIS_COPY;
}

export function assertNotFromOtherCopy(value: unknown, what: string): void {
  if (isFromOtherCopy(value)) throw new UsageError("INVALID_ARGUMENT", `This ${what} is from ${OTHER_COPY}.`);
}
