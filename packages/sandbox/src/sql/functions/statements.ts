// The statements about stored functions. The parser never sees them, since a function's body is not SQL.
import type { Scalar } from "cache-gen/internal";
import type { ServerProcess } from "../../engine/process.js";
import type { Prepared } from "../execution/prepared.js";
import { type Markers, tokenize } from "../syntax/tokens.js";
import { prepareCall } from "./calling.js";
import { prepareCreate, prepareDrop } from "./defining.js";

const CALL = /^\s*SELECT\s+(\w+)\s*\.\s*(\w+)\s*\((.*)\)\s*(?:AS\s+(\w+)\s*)?$/is;

/** A query of one function, whose arguments are all parameters. */
function prepareQuery(process: ServerProcess, sql: string, markers: Markers): Prepared | undefined {
  const [, schema, name, list = "", label = "Expression_1"] = CALL.exec(sql) ?? [];
  if (!name) return undefined;
  const tokens = tokenize(list, markers, process.namespace.settings);
  const shape = tokens.map(({ kind, text }) => (kind === "parameter" ? "?" : kind === "symbol" ? text : kind)).join("");
  if (!/^(\?(,\?)*)?$/.test(shape)) return undefined;
  const positions = tokens.filter(({ kind }) => kind === "parameter").map(({ text }) => Number(text) - 1);
  const call = prepareCall(process, `${schema}.${name}`, positions.length, label);
  return { ...call, execute: (values) => call.execute(positions.map((at): Scalar => values[at] ?? "")) };
}

/** Undefined for any other statement. Throws `SqlFailure`. */
export function prepareFunctionStatement(process: ServerProcess, sql: string, markers: Markers): Prepared | undefined {
  if (/^\s*CREATE\s+FUNCTION\b/i.test(sql)) return prepareCreate(process, sql);
  if (/^\s*DROP\s+FUNCTION\b/i.test(sql)) return prepareDrop(process, sql);
  return prepareQuery(process, sql, markers);
}
