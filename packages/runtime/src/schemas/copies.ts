import type { z } from "zod";

/**
 * Adds a schema to `copies`, and from now on each that `.strip()`, `.describe()`, `.refine()` and the like make of it.
 * Those go through `.clone()`. `.extend()`, `.partial()`, `.pick()` and `.omit()`, which make a new shape, do not.
 */
export function withCopiesIn<Schema extends z.ZodType>(copies: WeakSet<z.ZodType>, schema: Schema): Schema {
  const clone = schema.clone.bind(schema);
  const value: typeof clone = (...args) => withCopiesIn(copies, clone(...args));
  copies.add(schema);
  return Object.defineProperty(schema, "clone", { value, configurable: true, writable: true });
}
