import { isFromOtherCopy, OTHER_COPY } from "./copies.js";
import { Decimal, decimalParts, isDecimal, isInt64 } from "./decimal.js";

/** A server object, as one connection names it. */
export class Oref {
  constructor(
    readonly handle: string,
    readonly className: string,
  ) {}
}

/** A logical value as it travels: text or bytes (string), integer (bigint), `$DOUBLE` (number), decimal. */
export type Scalar = string | bigint | number | Decimal;

/** Anything one variable can hold; `undefined` is M's "no value". */
export type Wire = Scalar | Oref | undefined;

/** Why a value does not fit a type. Callers turn it into a `MarshalError` that says where. */
export class Misfit extends Error {}

export const isEmpty = (value: unknown): value is "" | undefined => value === "" || value === undefined;

/** The text that M would give for a value: `.5`, not `0.5`. */
export function textOf(value: Wire): string {
  if (typeof value === "string") return value;
  if (value === undefined) return "";
  if (typeof value === "bigint") return value.toString();
  if (value instanceof Oref) return `${value.handle}@${value.className}`;
  if (typeof value === "number" && !Number.isFinite(value)) {
    return Number.isNaN(value) ? "NAN" : value > 0 ? "INF" : "-INF";
  }
  return new Decimal(value).toFixed().replace(/^(-?)0\./, "$1.");
}

/** M's truth: the number that the text starts with is not zero. */
export const isTrue = (value: Wire): boolean => /^[+-]*0*\.?0*[1-9]/.test(textOf(value));

const NUMERIC_TEXT = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d{1,4})?$/i;

export const isNumericText = (text: string): boolean => NUMERIC_TEXT.test(text);

/** The exact server number for numeric text, if there is one. */
export function exactNumber(text: string): bigint | Decimal | undefined {
  if (!isNumericText(text)) return undefined;
  if (/^-?\d{1,18}$/.test(text)) return BigInt(text);
  const decimal = new Decimal(text);
  if (!decimalParts(decimal)) return undefined;
  const integer = decimal.isInteger() ? BigInt(decimal.toFixed()) : undefined;
  return integer !== undefined && isInt64(integer) ? integer : decimal;
}

/** A bigint as a number, when that loses nothing. */
export function narrowInteger(value: bigint): number | bigint {
  const number = Number(value);
  return Number.isSafeInteger(number) ? number : value;
}

export const isWide = (text: string): boolean => /[\u0100-\uffff]/.test(text);

export const bytesToText = (bytes: Uint8Array): string =>
  Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength).toString("latin1");

export function textToBytes(text: string): Uint8Array {
  if (isWide(text)) throw new Misfit("it holds characters above 255, so it is text and not bytes");
  return new Uint8Array(Buffer.from(text, "latin1"));
}

/** A short rendering of any value, for messages. */
export function show(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
  if (value instanceof Oref) return `an object of class ${value.className}`;
  if (isDecimal(value)) return Math.abs(value.e) > 40 ? value.toExponential() : value.toString();
  if (typeof value === "bigint") return `${value}n`;
  if (isFromOtherCopy(value)) return `one from ${OTHER_COPY}`;
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || value === null) return String(value);
  return `a value of type ${value.constructor?.name ?? "object"}`;
}

export function expected(what: string, value: unknown): never {
  throw new Misfit(`expected ${what}, got ${show(value)}`);
}
