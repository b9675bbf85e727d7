import type { Scalar } from "cache-gen/internal";
import { lowerCase, upperCase } from "../../basics/locale.js";
import { compileCondition } from "../expressions/conditions.js";
import { compileExpression } from "../expressions/expressions.js";
import { type Column, type Frame, findColumn, type Relation, type Scope, type Value } from "../expressions/scope.js";
import { SqlFailure, unmodelled } from "../failures.js";
import type { Expression, Select } from "../syntax/tree.js";
import { toInteger } from "../values/numbers.js";
import { asCollated } from "../values/text.js";
import type { SqlType } from "../values/types.js";
import { Grouping } from "./grouping.js";
import { compileFrom } from "./joins.js";
import { deduplicator, type SortColumn, sortedPosition, sorter } from "./ordering.js";
import { compileSelectList, type Output } from "./select-list.js";

/** A column's name wins over an alias. Caché takes no alias here. */
function compileGroupKey(node: Expression, outputs: readonly Output[], scope: Scope): Value {
  const { catalog } = scope.compilation;
  const mayBeAlias = node.kind === "column" && !node.qualifier && !findColumn(scope, node) && !catalog.isCache;
  const aliased = mayBeAlias
    ? outputs.find(({ alias }) => alias !== undefined && lowerCase(alias) === lowerCase(node.name))
    : undefined;
  const key = compileExpression(aliased?.expression ?? node, scope);
  if (key.isConstant || node.kind === "subquery")
    unmodelled("GROUP BY a number, a constant or a subquery, for which a server makes one group", "name the column");
  return key;
}

/** The same for two expressions that differ only in how they name their columns. */
const spelling = (node: unknown, scope: Scope) =>
  JSON.stringify(node, (_key, part: Expression | undefined) => {
    if (part?.kind === "subquery") return upperCase(JSON.stringify(part));
    const column = part?.kind === "column" && findColumn(scope, part);
    return column ? [column.slot, column.name] : part?.kind === "column" ? upperCase(JSON.stringify(part)) : part;
  });

/** Sort keys that are not in the select list are added to `cells`, after it. */
function compileOrderBy(
  node: Select,
  outputs: readonly Output[],
  grouping: Grouping,
  cells: Value[],
  scope: Scope,
): SortColumn[] {
  const aliases = outputs.map(({ alias }) => alias);
  return (node.orderBy ?? []).map(({ expression, descending }) => {
    if (expression.kind === "aggregate" && !spelling(node.items, scope).includes(spelling(expression, scope)))
      throw new SqlFailure(-73, `ORDER BY may have ${expression.name} only if the select list has the same`);
    const compile = (inner: Scope) => compileExpression(expression, inner);
    const index = sortedPosition(expression, aliases) ?? cells.push(grouping.compile(compile)[0]) - 1;
    return { index, descending, type: (cells[index] as Value).type };
  });
}

/** A column that is grouped by shows the group's key, which is text in its collation. */
const asGrouped = ({ type, read }: Value): Value => ({
  type,
  read: (frame) => asCollated(read(frame), type.collation),
});

export function compileSelect(node: Select, outer: Scope, targets: readonly SqlType[]): Relation {
  const { top, groupBy = [], having, distinct } = node;
  const limit = top && top !== "all" ? compileExpression(top, outer) : undefined;
  const { scope, scan } = compileFrom(node, outer);
  const grouping = new Grouping(scope);
  const [outputs, listed] = grouping.compile((inner) => compileSelectList(node.items, inner, targets));
  if (node.isAssignment && grouping.hasAggregates)
    throw new SqlFailure(-19, "An aggregate cannot be assigned to a column; put it in a subquery");
  if (distinct && groupBy.length > 0 && grouping.hasAggregates)
    unmodelled(
      "DISTINCT with GROUP BY and an aggregate, which a server may not apply",
      "put DISTINCT in an outer query",
    );
  const [keys, grouped] = scope.compilation.watch(() => groupBy.map((key) => compileGroupKey(key, outputs, scope)));
  const [isWanted, tested] = grouping.compile((inner) => having && compileCondition(having, inner));
  const isGrouped = (column: Column) =>
    grouped.some((key) => key === column || key === scope.sources.find(({ slot }) => slot === column.slot)?.id);
  const loose = keys.length > 0 && tested.find((column) => !isGrouped(column));
  if (loose) unmodelled(`HAVING on ${loose.name}, which is neither grouped by nor in an aggregate`, "put it in WHERE");

  const cells = outputs.map(({ value }) => (keys.includes(value) ? asGrouped(value) : value));
  const order = compileOrderBy(node, outputs, grouping, cells, scope);
  const columns = outputs.map(({ name, value }) => ({ name, type: value.type }));
  const keepsRows = keys.length === 0 && listed.length + tested.length > 0;
  const scanGroups = keys.length > 0 || grouping.hasAggregates ? grouping.group(scan, keys, keepsRows) : scan;
  const [deduplicate, sort] = [distinct && deduplicator(columns), order.length > 0 && sorter(order)];

  function* produce(frame: Frame): Iterable<Scalar[]> {
    for (const _ of scanGroups(frame)) if (!isWanted || isWanted(frame)) yield cells.map((cell) => cell.read(frame));
  }

  return {
    columns,
    rows(frame) {
      const most = limit ? toInteger(limit.read(frame)) : Number.POSITIVE_INFINITY;
      const found = deduplicate ? deduplicate(produce(frame)) : produce(frame);
      const rows: Scalar[][] = [];
      if (most > 0)
        for (const row of sort ? sort(found) : found) if (rows.push(row.slice(0, columns.length)) >= most) break;
      return rows;
    },
  };
}
