import { hidesRowId } from "cache-gen/codegen";
import type { Scalar } from "cache-gen/internal";
import { lowerCase } from "../../basics/locale.js";
import { findRow } from "../../storage/filing.js";
import { compileSubquery } from "../expressions/expressions.js";
import type { Column, Scope, Source } from "../expressions/scope.js";
import { unmodelled } from "../failures.js";
import type { FromItem, Query, TableName } from "../syntax/tree.js";
import { columnReader, type Table, type TableRow } from "../tables/tables.js";
import { NULL } from "../values/text.js";
import { typeOf } from "../values/types.js";

/** Columns that a server has, and the sandbox does not. */
function unmodelledColumns({ compiled, columns }: Table): Map<string, string> {
  const features = new Map([["x__classname", "the column x__classname"]]);
  for (const { name, sqlFieldName = name } of compiled.properties.values())
    if (columns.some(({ path }) => path.length > 1 && path[0]?.name === name))
      features.set(lowerCase(sqlFieldName), `the embedded object ${name} as one column`);
  return features;
}

/** The id stays first. */
const byName = (columns: readonly Column[]) => [
  ...columns.slice(0, 1),
  ...columns.slice(1).sort((left, right) => (left.name < right.name ? -1 : 1)),
];

function tableSource({ schema, name }: TableName, alias: string | undefined, { compilation }: Scope): Source {
  const { catalog, context } = compilation;
  const fullName = `${schema ?? context.defaultSchema}.${name}`;
  const table = catalog.findTable(fullName);
  const slot = compilation.newSlot();
  const hidesId = hidesRowId(catalog.namespace.library, table.compiled);
  const columns = table.columns.map((column): Column => {
    const read = columnReader(table, column);
    return {
      slot,
      name: column.name,
      type: column.type,
      isHidden: column.path.length === 0 ? hidesId : column.path.some((property) => property.private),
      read: ({ process, tuples }) => (tuples[slot] ? read(process, tuples[slot] as TableRow) : NULL),
    };
  });
  return {
    slot,
    qualifiers: (alias ? [alias] : [name, fullName]).map((qualifier) => lowerCase(qualifier)),
    columns: catalog.namespace.settings.contrary.has("sorted-star") ? byName(columns) : columns,
    id: columns[0] as Column,
    unmodelled: unmodelledColumns(table),
    tuples: () => catalog.rowsOf(table),
    find(id) {
      const row = findRow(catalog.namespace, table.compiled, id);
      return row && { id, row };
    },
  };
}

const numberedRows = new WeakMap<object, Scalar[][]>();

/** Each row with its %VID, which counts from 1, after its cells. */
function numbered(rows: readonly (readonly Scalar[])[]): Scalar[][] {
  const known = numberedRows.get(rows) ?? rows.map((row, index) => [...row, BigInt(index + 1)]);
  numberedRows.set(rows, known);
  return known;
}

function querySource(query: Query, alias: string | undefined, scope: Scope): Source {
  const slot = scope.compilation.newSlot();
  const { columns, rows } = compileSubquery(query, scope);
  const names = columns.map(({ name }) => lowerCase(name));
  const repeated = columns.find(({ name }, index) => names.indexOf(lowerCase(name)) < index);
  if (repeated) unmodelled(`a subquery in FROM with two columns named ${repeated.name}`, "give one an alias");
  const viewId = { name: "%VID", type: typeOf("integer", { nullable: false }), isHidden: true };
  return {
    slot,
    qualifiers: alias ? [lowerCase(alias)] : [],
    columns: [...columns, viewId].map((column, index) => ({
      ...column,
      slot,
      read: ({ tuples }) => (tuples[slot] as readonly Scalar[] | undefined)?.[index] ?? NULL,
    })),
    tuples: (frame) => numbered(rows(frame)),
  };
}

/** `scope` is the one around the query, since one source cannot see another. */
export const compileSource = ({ source, alias }: FromItem, scope: Scope): Source =>
  "kind" in source ? querySource(source, alias, scope) : tableSource(source, alias, scope);
