// Values in the form that JSON can carry, and the way back from it.
import { temporalTypeOf } from "./dates.js";
import { isDecimal } from "./decimal.js";
import { isPlainObject, type JsonValue } from "./json.js";
import { packList } from "./list-format.js";
import { Status } from "./status.js";
import { expected, Misfit } from "./wire.js";

/** `ofObject` is asked for any other value, such as a server object or a link. */
export function toPlain(value: unknown, ofObject: (value: unknown) => JsonValue): JsonValue {
  if (value === null || typeof value === "string" || typeof value === "boolean") return value;
  if (typeof value === "number") return Number.isFinite(value) ? value : String(value);
  if (typeof value === "bigint" || isDecimal(value) || temporalTypeOf(value)) return String(value);
  if (value instanceof Uint8Array) return Buffer.from(value).toString("base64");
  if (value instanceof Status) return { ok: value.ok, codes: value.codes, text: value.text };
  if (Array.isArray(value)) return value.map((item) => toPlain(item, ofObject));
  if (!(value instanceof Map || isPlainObject(value))) return ofObject(value);
  const entries = value instanceof Map ? [...value] : Object.entries(value);
  return Object.fromEntries(entries.map(([key, item]) => [key, toPlain(item, ofObject)]));
}

/** Whether `given` is this JSON. The order of keys does not count. */
export function isSameJson(json: JsonValue | undefined, given: unknown): boolean {
  if (typeof json !== "object" || json === null) return json === given;
  if (Array.isArray(json))
    return Array.isArray(given) && given.length === json.length && json.every((it, at) => isSameJson(it, given[at]));
  if (!isPlainObject(given) || Object.keys(given).length !== Object.keys(json).length) return false;
  return Object.entries(json).every(([key, item]) => isSameJson(item, given[key]));
}

/** Node's decoder skips what it cannot read, so only text that it would write itself is taken. */
function fromBase64(text: string): Uint8Array {
  const bytes = Buffer.from(text, "base64");
  return bytes.toString("base64") === text ? new Uint8Array(bytes) : expected("a Uint8Array or base64 text", text);
}

const GENERAL_ERROR = 5001;

/** JSON lacks the parameters of errors. Only a general error's can be told, since its text is its one parameter. */
function toStatus(json: Record<string, unknown>): Status {
  const { ok, codes, text } = json;
  if (isSameJson({ ok: true, codes: [], text: "" }, json)) return Status.OK;
  if (ok !== false || !Array.isArray(codes) || typeof text !== "string") return expected("a Status", json);
  const [before, ...messages] = text.split(/(?:^|\r?\n)\p{L}+ #5001: /u);
  const isGeneral = codes.length > 0 && codes.every((code) => code === GENERAL_ERROR);
  if (before !== "" || !isGeneral || messages.length !== codes.length)
    throw new Misfit(
      "this failed %Status cannot be made again from its JSON, which lacks its parameters; give a Status",
    );
  return new Status(`0 ${packList(messages.map((message) => packList([BigInt(GENERAL_ERROR), message])))}`, text);
}

/** The types whose codecs do not take their JSON form. */
export const hasOwnJsonForm = (type: string): boolean => ["status", "binary", "bigint", "double"].includes(type);

function literalFromPlain(type: string, value: unknown): unknown {
  if (type === "status" && isPlainObject(value)) return toStatus(value);
  if (typeof value !== "string" || value === "") return value;
  if (type === "binary") return fromBase64(value);
  if (type === "bigint" && /^-?\d{1,40}$/.test(value)) return BigInt(value);
  return type === "double" && /^(NaN|-?Infinity)$/.test(value) ? Number(value) : value;
}

/** A property's value, for one that may be in its JSON form. Any other is left for its codec to judge. Throws `Misfit`. */
export function fromPlain({ type, collection }: { type: string; collection?: string }, value: unknown): unknown {
  if (!collection) return literalFromPlain(type, value);
  if (Array.isArray(value)) return Array.from(value, (item) => literalFromPlain(type, item));
  const entries =
    value instanceof Map ? [...value] : collection === "array" && isPlainObject(value) && Object.entries(value);
  return entries ? new Map(entries.map(([key, item]) => [key, literalFromPlain(type, item)])) : value;
}

/** Whether JSON may be that of an embedded object that was never filled in. A Map of empty values looks so too. */
export const isBlank = (json: unknown): boolean =>
  json === null ||
  json === "" ||
  (Array.isArray(json) ? json.length === 0 : isPlainObject(json) && Object.values(json).every(isBlank));

/**
 * The values without the keys that a new object gets for itself, if they are another object's JSON. That shows by its
 * id, or by its having all of `stored`. In other values such a key is a mistake, and stays to be refused.
 */
export function withoutOwnKeys(
  values: Record<string, unknown>,
  own: readonly string[],
  stored: readonly string[],
): Record<string, unknown> {
  const has = (key: string) => Object.hasOwn(values, key);
  if (!own.some(has) || !((own.includes("id") && has("id")) || stored.every(has))) return values;
  return Object.fromEntries(Object.entries(values).filter(([key]) => !own.includes(key)));
}
