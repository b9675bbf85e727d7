import type { CompiledClass } from "cache-gen/codegen";
import { isJsonName, isStreamName, type Scalar, textOf } from "cache-gen/internal";
import { Status } from "cache-gen/runtime";
import { StatusFailure, statusText } from "../engine/errors.js";
import type { Namespace } from "../engine/namespace.js";
import type { ServerProcess } from "../engine/process.js";
import { initialValues, isStorable } from "../objects/instance.js";
import { atomically, deleteRow, fileRow, findRow, idFor, lockRow } from "../storage/filing.js";
import { isComposite, type Stored, type Values } from "../storage/rows.js";
import { normalise, rulesOf } from "../storage/validation.js";
import type { Table, TableColumn } from "./tables.js";
import { is, SqlFailure, splitAt, type Token, tableNameAt, tokenize } from "./tokens.js";

export type Write = (process: ServerProcess, values: readonly Scalar[]) => Promise<{ rowCount: number; rowId: string }>;

const SCHEMA = "SQLUser";

function columnNamed({ columns }: Table, [token, ...rest]: readonly Token[]): TableColumn {
  const column =
    rest.length === 0 ? columns.find(({ name }) => name.toLowerCase() === token?.text.toLowerCase()) : undefined;
  if (!column) throw new SqlFailure(-29, `Field '${token?.text.toUpperCase()}' not found in the applicable tables`);
  if (column.path.length === 0 || column.path[0]?.calculated)
    throw new SqlFailure(-138, `Field '${column.name}' is read-only`);
  return column;
}

function withValue(
  namespace: Namespace,
  className: string,
  values: Values,
  [property, ...rest]: TableColumn["path"],
  value: Scalar,
): Values {
  if (!property) return values;
  const { type, collection, class: target = "" } = rulesOf(namespace.library, property).declared;
  let stored: Stored = value;
  if (rest.length > 0) {
    const inner = values.get(property.name);
    const before =
      isComposite(inner) && inner.kind === "serial"
        ? inner
        : { kind: "serial" as const, className: target, values: new Map() };
    stored = { ...before, values: withValue(namespace, target, before.values, rest, value) };
  } else if (value === "") stored = "";
  else if (collection)
    throw new SqlFailure(-400, `The sandbox cannot write the collection ${property.name} through SQL`);
  else if (type === "reference") stored = { kind: "reference", className: target, id: textOf(value) };
  else if (isStreamName(type))
    stored = { kind: "stream", className: target || "%Stream.GlobalCharacter", chunks: [textOf(value)], key: {} };
  else
    stored = isJsonName(type)
      ? { kind: "json", text: textOf(value) }
      : normalise(namespace.library, className, property, value);
  return new Map(values).set(property.name, stored);
}

async function writeRow(
  process: ServerProcess,
  compiled: CompiledClass,
  existing: string | undefined,
  columns: readonly TableColumn[],
  cells: readonly Scalar[],
) {
  const { namespace } = process;
  if (existing !== undefined) (await lockRow(process, compiled, existing, "exclusive"))();
  const row = existing === undefined ? undefined : findRow(namespace, compiled, existing);
  const actual = row ? namespace.requireClass(row.className) : compiled;
  let values: Values = row?.values ?? initialValues(actual);
  for (const [index, { path }] of columns.entries())
    values = withValue(namespace, actual.name, values, path, cells[index] ?? "");
  for (const property of actual.properties.values()) {
    const isMissing = property.required && isStorable(property) && (values.get(property.name) ?? "") === "";
    if (isMissing) throw new SqlFailure(-108, `'${property.name}' in table '${compiled.table}' is a required field`);
  }
  const id = idFor(namespace, actual, values, existing);
  fileRow(process, actual, id, values);
  return id;
}

/** Each statement is all or nothing, and reports an object error under its SQLCODE. */
function statement(
  isInsert: boolean,
  write: (process: ServerProcess, values: readonly Scalar[]) => Promise<string[]>,
): Write {
  return async (process, values) => {
    try {
      const ids = await atomically(process, false, () => write(process, values));
      return { rowCount: ids.length, rowId: ids.at(-1) ?? "" };
    } catch (error) {
      if (!(error instanceof StatusFailure)) throw error;
      const [code] = new Status(error.status).codes;
      const codes: Record<string, number> = {
        5803: -110,
        5805: -119,
        5808: isInsert ? -119 : -120,
        5823: -124,
        5659: -108,
        5814: -107,
      };
      throw new SqlFailure(codes[String(code)] ?? (isInsert ? -104 : -105), statusText(error.status));
    }
  };
}

const commaSeparated = (parts: readonly Token[][]) =>
  parts.flatMap((part, index) => (index > 0 ? [...tokenize(","), ...part] : part));

function parenthesised(tokens: readonly Token[]): Token[] {
  if (!is(tokens[0], "(") || !is(tokens.at(-1), ")")) throw new SqlFailure(-1, "A list in parentheses is expected");
  return tokens.slice(1, -1);
}

/** INSERT, UPDATE and DELETE. SQLite works out the rows and values, as a SELECT, and the store files them. */
export function prepareWrite(namespace: Namespace, tokens: readonly Token[]): Write {
  const start = is(tokens[1], "INTO", "FROM") ? 2 : 1;
  const { name, length } = tableNameAt(tokens, start, SCHEMA);
  const table = namespace.sql.findTable(name);
  const { compiled } = table;
  if (compiled.isSystem) throw new SqlFailure(-115, `Table '${name}' is read-only`);
  const rest = tokens.slice(start + length);
  const from = [...tokenize("FROM"), ...tokens.slice(start, start + length)];
  const select = (...parts: (readonly Token[])[]) =>
    namespace.sql.prepareSelect([...tokenize("SELECT"), ...parts.flat()], SCHEMA);

  if (is(tokens[0], "DELETE")) {
    const query = select(tokenize("%ID"), from, rest);
    return statement(false, async (process, values) => {
      const ids = query.run(process, values).rows.map(([id]) => textOf(id));
      for (const id of ids) if (findRow(namespace, compiled, id)) await deleteRow(process, compiled, id);
      return ids;
    });
  }

  if (is(tokens[0], "UPDATE")) {
    const [alias = [], afterSet = []] = splitAt(rest, "SET");
    const [assignments = [], condition] = splitAt(afterSet, "WHERE");
    const pairs = splitAt(assignments, ",").map((pair) => {
      if (!is(pair[1], "=")) throw new SqlFailure(-1, "column = value is expected after SET");
      return { column: columnNamed(table, pair.slice(0, 1)), value: pair.slice(2) };
    });
    const query = select(
      commaSeparated([tokenize("%ID"), ...pairs.map((pair) => pair.value)]),
      from,
      alias,
      condition ? [...tokenize("WHERE"), ...condition] : [],
    );
    return statement(false, async (process, values) => {
      // Locked before they are read, so that `SET n = n + 1` loses no update.
      for (const [id] of query.run(process, values).rows) (await lockRow(process, compiled, textOf(id), "exclusive"))();
      const ids: string[] = [];
      for (const [id, ...cells] of query.run(process, values).rows)
        ids.push(
          await writeRow(
            process,
            compiled,
            textOf(id),
            pairs.map((pair) => pair.column),
            cells,
          ),
        );
      return ids;
    });
  }

  const listEnd = rest.findIndex((token) => is(token, ")")) + 1;
  const columns = splitAt(parenthesised(rest.slice(0, listEnd)), ",").map((column) => columnNamed(table, column));
  const [keyword, ...source] = rest.slice(listEnd);
  if (!is(keyword, "VALUES", "SELECT")) throw new SqlFailure(-1, "VALUES or SELECT is expected");
  const query = select(is(keyword, "VALUES") ? parenthesised(source) : source);
  if (query.columns.length !== columns.length) throw new SqlFailure(-62, "The numbers of columns and values differ");
  return statement(true, async (process, values) => {
    const ids: string[] = [];
    for (const cells of query.run(process, values).rows)
      ids.push(await writeRow(process, compiled, undefined, columns, cells));
    return ids;
  });
}
