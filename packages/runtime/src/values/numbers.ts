import type { Codec, Limits } from "./codec.js";
import { Decimal, isDecimal, isInt64 } from "./decimal.js";
import { exactNumber, expected, isNumericText, Misfit, type Scalar, show, textOf } from "./wire.js";

/** The server may hold a number as text, and text as a number, so each decoder takes every form. */
function toDecimal(value: Scalar): Decimal {
  if (typeof value === "string" && !isNumericText(value)) return expected("a number", value);
  const decimal = new Decimal(typeof value === "bigint" ? value.toString() : value);
  return decimal.isFinite() ? decimal : expected("a finite number", value);
}

export function toBigInt(value: Scalar): bigint {
  if (typeof value === "bigint" || (typeof value === "string" && /^-?\d+$/.test(value))) return BigInt(value);
  const decimal = toDecimal(value);
  return decimal.isInteger() ? BigInt(decimal.toFixed()) : expected("an integer", value);
}

const NOT_FINITE = new Map([
  ["INF", Number.POSITIVE_INFINITY],
  ["-INF", Number.NEGATIVE_INFINITY],
  ["NAN", Number.NaN],
]);

function toDouble(value: Scalar): number {
  if (typeof value === "number") return value;
  const text = textOf(value);
  return isNumericText(text) ? Number(text) : (NOT_FINITE.get(text.toUpperCase()) ?? expected("a number", value));
}

function encodeDecimal(value: number | string | Decimal, { scale }: Limits): Scalar {
  const text = isDecimal(value) ? value.toExponential() : String(value);
  if (!isNumericText(text)) return expected("a finite decimal number", value);
  const exact = exactNumber(text);
  if (exact === undefined) throw new Misfit(`${show(value)} has more digits or range than a server decimal`);
  if (scale !== undefined && isDecimal(exact) && exact.decimalPlaces() > scale) {
    throw new Misfit(`${show(value)} has more than ${scale} decimal places, so the server would round it`);
  }
  return exact;
}

/** An undeclared number goes as the decimal that was written, since `$DOUBLE(.1)` does not equal `.1`. */
export const encodeUntypedNumber = (value: number): Scalar =>
  Number.isSafeInteger(value) ? BigInt(value) : (exactNumber(String(value)) ?? value);

/** How an integer past 64 bits travels: as a decimal if the server has an exact one, or else as its digits in text. */
export const encodeWideInteger = (value: bigint): Scalar => exactNumber(value.toString()) ?? value.toString();

export const integer: Codec<number> = {
  reads: "number",
  accepts: "number",
  decode(value) {
    const number = Number(toBigInt(value));
    return Number.isSafeInteger(number) ? number : expected("an integer within ±2^53", value);
  },
  encode: (value) => (Number.isSafeInteger(value) ? BigInt(value as number) : expected("a safe integer", value)),
};

export const bigint: Codec<bigint> = {
  reads: "bigint",
  accepts: "bigint | number",
  decode: toBigInt,
  encode(value) {
    if (Number.isSafeInteger(value)) return BigInt(value as number);
    return typeof value === "bigint" && isInt64(value) ? value : expected("a 64-bit bigint or a safe integer", value);
  },
};

export const double: Codec<number> = {
  reads: "number",
  accepts: "number",
  decode: toDouble,
  encode: (value) => (typeof value === "number" ? value : expected("a number", value)),
};

/** A server decimal seen as the nearest double: `%Float`, and the lossy opt-in for other decimals. */
export const float: Codec<number> = {
  ...double,
  encode: (value, limits) => (typeof value === "number" ? encodeDecimal(value, limits) : expected("a number", value)),
};

export const decimal: Codec<Decimal> = {
  reads: "$.Decimal",
  accepts: "$.Decimal | number | string",
  decode: toDecimal,
  encode: (value, limits) =>
    typeof value === "number" || typeof value === "string" || isDecimal(value)
      ? encodeDecimal(value, limits)
      : expected("a Decimal, number or numeric text", value),
};

export const boolean: Codec<boolean> = {
  reads: "boolean",
  accepts: "boolean",
  decode(value) {
    const text = textOf(value);
    return text === "1" || text === "0" ? text === "1" : expected("0 or 1", value);
  },
  encode: (value) => (typeof value === "boolean" ? BigInt(value) : expected("a boolean", value)),
};
