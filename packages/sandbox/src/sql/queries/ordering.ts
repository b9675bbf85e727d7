import type { Scalar } from "cache-gen/internal";
import { lowerCase, upperCase } from "../../basics/locale.js";
import type { Relation } from "../expressions/scope.js";
import { SqlFailure, unmodelled } from "../failures.js";
import type { Expression } from "../syntax/tree.js";
import { compareKeys, hashOfAll, keyFor } from "../values/keys.js";
import { asCollated, NULL } from "../values/text.js";
import type { SqlType } from "../values/types.js";

export interface SortColumn {
  /** Its place in the row. */
  readonly index: number;
  readonly type: SqlType;
  readonly descending?: boolean;
}

/** The place of the result column that an item of ORDER BY names by its number or by one of `names`. */
export function sortedPosition(node: Expression, names: readonly (string | undefined)[]): number | undefined {
  if (node.kind === "number") {
    const index = Math.trunc(Number(node.text)) - 1;
    if (index < 0 || index >= names.length) throw new SqlFailure(-5, `ORDER BY ${node.text} is not in the select list`);
    return index;
  }
  if (["parameter", "string", "null", "subquery"].includes(node.kind))
    unmodelled(`ORDER BY a ${node.kind}, which a server ignores`, "name a column, with sql.identifier if need be");
  if (node.kind !== "column" || node.qualifier) return undefined;
  const [index, another] = names.flatMap((name, at) =>
    name !== undefined && lowerCase(name) === lowerCase(node.name) ? at : [],
  );
  if (another !== undefined) throw new SqlFailure(-24, `Ambiguous sort column '${upperCase(node.name)}'`);
  return index;
}

export function sorter(columns: readonly SortColumn[]): (rows: Iterable<Scalar[]>) => Scalar[][] {
  const sorted = columns.map((column) => ({ ...column, keyOf: keyFor(column.type) }));
  return (rows) =>
    Array.from(rows, (row) => ({ row, keys: sorted.map(({ index, keyOf }) => keyOf(row[index] ?? NULL)) }))
      .sort((left, right) => {
        for (let at = 0; at < sorted.length; at++) {
          const order = compareKeys(left.keys[at], right.keys[at]);
          if (order) return sorted[at]?.descending ? -order : order;
        }
        return 0;
      })
      .map(({ row }) => row);
}

/** Drops repeated rows, and gives text in its collation. Cells past `columns` are left as they are. */
export function deduplicator(columns: Relation["columns"]): (rows: Iterable<Scalar[]>) => Iterable<Scalar[]> {
  const keys = columns.map(({ type }) => keyFor(type));
  return function* (rows) {
    const seen = new Set<string>();
    for (const row of rows) {
      const hash = hashOfAll(keys.map((keyOf, index) => keyOf(row[index] ?? NULL)));
      if (seen.has(hash)) continue;
      seen.add(hash);
      yield row.map((cell, index) => asCollated(cell, columns[index]?.type.collation));
    }
  };
}
