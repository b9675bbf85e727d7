import { type Scalar, SQL_EMPTY, textOf } from "cache-gen/internal";
import { upperCase } from "../../basics/locale.js";
import { unmodelled } from "../failures.js";
import type { Collation } from "./types.js";

/** SQL's NULL, in every type. */
export const NULL = "";

/** The characters of a value that is not NULL. */
export const charactersOf = (value: Scalar): string => (value === SQL_EMPTY ? "" : textOf(value));

export const textValue = (characters: string): Scalar => characters || SQL_EMPTY;

export function stripEnd(text: string, characters: string): string {
  let end = text.length;
  while (end > 0 && characters.includes(text.charAt(end - 1))) end--;
  return text.slice(0, end);
}

export function stripStart(text: string, characters: string): string {
  let start = 0;
  while (start < text.length && characters.includes(text.charAt(start))) start++;
  return text.slice(start);
}

const BLANKS = " \t\n\r";

/** The text as it is compared. A server also puts a blank before it, which changes no comparison. */
export function collate(value: Scalar, collation: Collation = "EXACT"): string {
  const text = charactersOf(value);
  if (collation === "EXACT" || collation === "TRUNCATE") return text;
  if (collation === "UPPER") return upperCase(text);
  if (collation === "SQLUPPER") return stripEnd(upperCase(text), BLANKS);
  if (collation === "SQLSTRING") return stripEnd(text, BLANKS);
  const [, base, length] = /^(TRUNCATE|SQLUPPER|SQLSTRING)\((\d+)\)$/.exec(collation) ?? [];
  if (!base) unmodelled(`the collation ${collation}`, "apply %EXACT to the column");
  return collate(text.slice(0, Number(length)), base);
}

/** What DISTINCT, GROUP BY, UNION, MIN and MAX give for a value: its collated form, so upper case by default. */
export const asCollated = (value: Scalar, collation: Collation | undefined): Scalar =>
  value === NULL || !collation || collation === "EXACT" ? value : textValue(collate(value, collation));

const ANY_RUN = Symbol("%");
const ANY_ONE = Symbol("_");

/** It goes back only to the last `%`, so no pattern takes more than quadratic time. */
export function isLike(text: string, pattern: string, escapeWith: string | undefined): boolean {
  const parts: (string | symbol)[] = [];
  for (let at = 0; at < pattern.length; at++) {
    const character = pattern.charAt(at);
    if (character === escapeWith) parts.push(pattern.charAt(++at));
    else parts.push(character === "%" ? ANY_RUN : character === "_" ? ANY_ONE : character);
  }
  let [part, run, runEnd] = [0, -1, 0];
  for (let at = 0; at < text.length; ) {
    if (parts[part] === ANY_RUN) [run, runEnd] = [part++, at];
    else if (parts[part] === ANY_ONE || parts[part] === text[at]) [part, at] = [part + 1, at + 1];
    else if (run < 0) return false;
    else [part, at] = [run + 1, ++runEnd];
  }
  return parts.slice(part).every((rest) => rest === ANY_RUN);
}
