import type { CodePage } from "./code-page.js";
import type { Codec } from "./codec.js";
import { Decimal } from "./decimal.js";
import { expected, Misfit, textOf } from "./wire.js";

export type JsonValue = string | number | boolean | null | JsonValue[] | JsonObject;
export type JsonObject = { [key: string]: JsonValue };

/** Also one with no prototype, or from another realm, as parsers of query strings give. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== "object" || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

const MAX_DEPTH = 500;

/** Copies arrays, Maps, bytes and plain objects, at any depth. Everything else stays itself. */
export function copyPlain(value: unknown, depth = 0): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (depth > 2 * MAX_DEPTH) throw new Misfit("the value is nested too deeply, or contains itself");
  const copy = (item: unknown) => copyPlain(item, depth + 1);
  if (Array.isArray(value)) return Array.from(value, copy);
  if (value instanceof Uint8Array) return new Uint8Array(value);
  if (value instanceof Map) return new Map(Array.from(value, ([key, item]) => [key, copy(item)]));
  if (!isPlainObject(value) || Symbol.asyncIterator in value || Symbol.iterator in value) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, copy(item)]));
}

/** `JSON.stringify` would drop or change these without a word. */
function assertJson(value: unknown, depth = 0): void {
  if (depth > MAX_DEPTH) throw new Misfit(`the JSON value is nested over ${MAX_DEPTH} deep, or contains itself`);
  if (Array.isArray(value)) for (const item of value) assertJson(item, depth + 1);
  else if (isPlainObject(value)) for (const item of Object.values(value)) assertJson(item, depth + 1);
  else if (!(value === null || typeof value === "string" || typeof value === "boolean" || Number.isFinite(value))) {
    expected("a JSON value", value);
  }
}

function assertHolds(codePage: CodePage, key: string, item: unknown): unknown {
  codePage.encode(typeof item === "string" ? key + item : key);
  return item;
}

/** The server keeps JSON numbers as written, with more digits than a double may have. */
function assertNumbersFit(text: string): void {
  let inString = false;
  for (const [token] of text.matchAll(/\\.|"|-?\d[\d.]*(?:[eE][+-]?\d+)?/g)) {
    if (token === '"') inString = !inString;
    else if (!inString && !new Decimal(token).equals(Number(token))) {
      throw new Misfit(`the JSON number ${token} does not fit a JavaScript number`);
    }
  }
}

function jsonCodec(type: string, what: string, fits: (value: unknown) => boolean): Codec<JsonValue> {
  return {
    reads: type,
    accepts: type,
    decode(value) {
      const text = textOf(value);
      let parsed: JsonValue;
      try {
        parsed = JSON.parse(text);
      } catch {
        return expected("JSON", value);
      }
      assertNumbersFit(text);
      return fits(parsed) ? parsed : expected(what, value);
    },
    encode(value, _limits, codePage) {
      if (!fits(value)) return expected(what, value);
      assertJson(value);
      const text = JSON.stringify(value);
      // Half a surrogate pair is written as an escape, which is ASCII and so would pass the check of the text.
      if (codePage && /\\ud/.test(text)) JSON.stringify(value, (key, item) => assertHolds(codePage, key, item));
      return text;
    },
  };
}

export const jsonObject = jsonCodec("$.JsonObject", "a JSON object", isPlainObject);
export const jsonArray = jsonCodec("$.JsonValue[]", "a JSON array", Array.isArray);
export const json = jsonCodec(
  "$.JsonObject | $.JsonValue[]",
  "a JSON object or array",
  (value) => isPlainObject(value) || Array.isArray(value),
);
