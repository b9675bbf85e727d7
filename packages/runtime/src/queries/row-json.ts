import { CacheStream } from "../streams/stream.js";
import { toPlain } from "../values/plain.js";

/** The server's text for each cell that does not fit its type, and so throws when it is read. */
const misfits = new WeakMap<object, Map<string, string | null>>();

function toJSON(this: Record<string, unknown>): Record<string, unknown> {
  const texts = misfits.get(this);
  const entries = Object.keys(this).flatMap((name): [string, unknown][] => {
    if (texts?.has(name)) return [[name, texts.get(name)]];
    const cell = this[name];
    // What the program has added to the row is left to JSON.stringify.
    return cell instanceof CacheStream ? [] : [[name, toPlain(cell, (other) => other as never)]];
  });
  return Object.fromEntries(entries);
}

/** Whether `JSON.stringify` might refuse this cell, or give it another form than an object's property has. */
export const needsToJson = (cell: unknown): boolean =>
  typeof cell === "number"
    ? !Number.isFinite(cell)
    : typeof cell === "bigint" || (typeof cell === "object" && cell !== null && !("toJSON" in cell));

export function noteMisfit(row: object, name: string, text: string | null): void {
  misfits.set(row, (misfits.get(row) ?? new Map()).set(name, text));
}

/** It is not enumerable, so keys, spread and deep equality do not see it. A column of that name keeps its place. */
export function addToJson(row: object): void {
  if (!Object.hasOwn(row, "toJSON"))
    Object.defineProperty(row, "toJSON", { value: toJSON, writable: true, configurable: true });
}
