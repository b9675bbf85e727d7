import { type Scalar, textOf } from "cache-gen/internal";
import { lowerCase, upperCase } from "../../basics/locale.js";
import { SqlFailure } from "../failures.js";
import { storedStreamContent } from "../tables/tables.js";
import { toInteger } from "../values/numbers.js";
import { charactersOf, collate, NULL, stripEnd, stripStart, textValue } from "../values/text.js";
import { type Collation, type Form, typeOf } from "../values/types.js";
import type { SqlFunction } from "./functions.js";
import { concatenate, derived } from "./operators.js";
import type { Value } from "./scope.js";

/** A function of the first argument's characters, and of the other arguments' values. */
function ofText(
  names: string,
  arity: SqlFunction["arity"],
  compute: (text: string, ...rest: Scalar[]) => Scalar,
  form: Form = "string",
): SqlFunction {
  return {
    names,
    arity,
    compile: (args) => derived(typeOf(form), args, ([first = NULL, ...rest]) => compute(charactersOf(first), ...rest)),
  };
}

/** Lets the first argument be a character stream, as a server does for a few functions. */
function readingStreams(known: SqlFunction): SqlFunction {
  const contentOf = (stream: Value): Value => ({
    type: typeOf("string"),
    read(frame) {
      const oid = stream.read(frame);
      return oid === NULL ? NULL : (storedStreamContent(frame.process.namespace, textOf(oid)) ?? NULL);
    },
  });
  return {
    ...known,
    compile: ([first, ...others], ...rest) =>
      known.compile([first.type.form === "characterStream" ? contentOf(first) : first, ...others], ...rest),
  };
}

/** These give the value as a server compares it, which is with a blank before it. That blank counts in a comparison. */
const collationFunction = (collation: Collation): SqlFunction => ({
  names: `%${collation}`,
  arity: [1, 1],
  compile: ([arg]) => derived(typeOf("string"), [arg], ([value = NULL]) => ` ${collate(value, collation)}`),
});

function substring(text: string, start: Scalar, length?: Scalar): Scalar {
  const from = toInteger(start) - 1;
  const count = length === undefined ? Number.POSITIVE_INFINITY : toInteger(length);
  if (count < 0) throw new SqlFailure(-140, "Invalid length parameter passed to the SUBSTRING function");
  return count === 0 ? NULL : textValue(text.slice(Math.max(from, 0), Math.max(from + count, 0)));
}

/** Unlike SUBSTRING it counts a negative start from the end, and gives NULL for no characters. */
function substr(text: string, start: Scalar, length?: Scalar): Scalar {
  const position = toInteger(start);
  const rest = text.slice(position > 0 ? position - 1 : position);
  return length === undefined ? rest : rest.slice(0, Math.max(toInteger(length), 0));
}

function trim(text: string, characters: Scalar, end: Scalar): Scalar {
  const started = end === "TRAILING" ? text : stripStart(text, charactersOf(characters));
  return textValue(end === "LEADING" ? started : stripEnd(started, charactersOf(characters)));
}

function replace(text: string, sought: Scalar, replacement: Scalar): Scalar {
  const old = charactersOf(sought);
  return textValue(old ? text.split(old).join(charactersOf(replacement)) : text);
}

export const TEXT_FUNCTIONS: SqlFunction[] = [
  ofText("UPPER,[UCASE]", [1, 1], (text) => textValue(upperCase(text))),
  ofText("LOWER,[LCASE]", [1, 1], (text) => textValue(lowerCase(text))),
  ofText("[LENGTH]", [1, 1], (text) => BigInt(stripEnd(text, " ").length), "integer"),
  ofText("CHAR_LENGTH,CHARACTER_LENGTH", [1, 1], (text) => BigInt(text.length), "integer"),
  ofText("[LTRIM]", [1, 1], (text) => trim(text, " ", "LEADING")),
  ofText("[RTRIM]", [1, 1], (text) => trim(text, " ", "TRAILING")),
  ofText("TRIM", [3, 3], trim),
  readingStreams(ofText("[SUBSTRING]", [2, 3], substring)),
  ofText("SUBSTR", [2, 3], substr),
  ofText("[LEFT]", [2, 2], (text, count) => textValue(text.slice(0, Math.max(toInteger(count), 0)))),
  ofText("[RIGHT]", [2, 2], (text, count) => textValue(text.slice(Math.max(text.length - toInteger(count), 0)))),
  ofText("REPLACE", [3, 3], replace),
  { names: "{FN CONCAT}", arity: [2, 2], compile: concatenate },
  {
    names: "%EXACT",
    arity: [1, 1],
    compile: ([arg]) => derived(typeOf("string", { collation: "EXACT" }), [arg], ([value = NULL]) => value),
  },
  collationFunction("SQLUPPER"),
  collationFunction("SQLSTRING"),
];
