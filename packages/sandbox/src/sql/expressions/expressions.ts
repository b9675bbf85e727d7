import type { Scalar } from "cache-gen/internal";
import { SqlFailure, unmodelled } from "../failures.js";
import type { Case, Expression, Query } from "../syntax/tree.js";
import { parseNumber } from "../values/numbers.js";
import { fromOdbc, hasOdbcForm } from "../values/odbc.js";
import { NULL, textValue } from "../values/text.js";
import { isStream, type SqlType, typeOf } from "../values/types.js";
import { compileCast } from "./cast.js";
import { choiceType, heldTo } from "./choices.js";
import { compileCondition } from "./conditions.js";
import { compileCall } from "./functions.js";
import { compileOperation, compileSign } from "./operators.js";
import { once, type Relation, resolveColumn, type Scope, type Value } from "./scope.js";

const constant = (type: SqlType, value: Scalar): Value => ({ type, isConstant: true, read: () => value });

const isLiteral = ({ kind }: Expression) => kind === "string" || kind === "number";

/** A lifted number's size is not known when its statement is prepared, and drivers round to the scale. */
const LIFTED_TYPES = { string: typeOf("string"), integer: typeOf("bigint"), decimal: typeOf("decimal", { scale: 9 }) };

function compileNumber(text: string): Value {
  const number = parseNumber(text);
  if (number === undefined) throw new SqlFailure(-7, `The exponent of ${text} is out of range`);
  if (typeof number !== "bigint")
    return constant(typeOf("decimal", { scale: /\.(\d*)/.exec(text)?.[1]?.length ?? 0 }), number);
  return constant(typeOf(text.includes(".") ? "decimal" : number < 2n ** 31n ? "integer" : "bigint"), number);
}

/** A lifted literal keeps its own type, unless it meets a column's. */
function compileParameter(node: Expression & { kind: "parameter" }, scope: Scope, context?: SqlType): Value {
  const index = node.position - 1;
  const own = LIFTED_TYPES[node.literal ?? "string"];
  const described = context && context.form !== "null" ? { ...context, collation: undefined } : own;
  scope.compilation.parameterTypes[index] ??= described;
  // What goes into a stream is the content itself.
  const type = isStream(described) ? typeOf("string") : described;
  return { type, isConstant: true, read: (frame) => frame.parameters[index] ?? NULL };
}

/** In ODBC mode a constant is converted by the datatype that it meets. */
export function asLogical(given: Value, { compilation }: Scope, type: SqlType | undefined): Value {
  if (!compilation.context.isOdbc || !type || !hasOdbcForm(type)) return given;
  const read = once((frame) => fromOdbc(type, given.read(frame)));
  compilation.checks.push(read);
  return { type: { ...type, collation: undefined }, isConstant: true, read };
}

/** For where a constant is never converted, whatever the mode. */
export const compileUnconverted = (node: Expression, scope: Scope, context: SqlType | undefined): Value =>
  node.kind === "parameter"
    ? compileParameter(node, scope, context)
    : compileExpression(node, scope, isLiteral(node) ? undefined : context);

/** `context` is the type of what it is compared with or assigned to, which a parameter takes for its own. */
export function compileExpression(node: Expression, scope: Scope, context?: SqlType): Value {
  switch (node.kind) {
    case "null":
      return constant(typeOf("null"), NULL);
    case "string":
      return asLogical(constant(typeOf("string"), textValue(node.text)), scope, context);
    case "number":
      return asLogical(compileNumber(node.text), scope, context);
    case "parameter":
      return asLogical(compileParameter(node, scope, context), scope, context);
    case "column":
      return resolveColumn(scope, node);
    case "sign":
      return compileSign(node, scope);
    case "operation":
      return compileOperation(node, scope);
    case "case":
      return compileCase(node, scope);
    case "cast":
      return compileCast(node, compileExpression(node.operand, scope));
    case "call":
      return compileCall(node, scope, context);
    case "aggregate":
      if (scope.aggregate) return scope.aggregate(node);
      throw new SqlFailure(-19, `${node.name} cannot be used in WHERE, ON, GROUP BY or another aggregate`);
    case "subquery":
      return compileScalarSubquery(node.query, scope);
  }
}

/** Whether an expression's type is that of what it meets. */
export const takesContext = (node: Expression, { compilation }: Scope): boolean =>
  node.kind === "parameter" ||
  (isLiteral(node) && compilation.context.isOdbc === true) ||
  (node.kind === "call" && node.name === "%ODBCIN");

/** The two sides of a comparison. */
export function compilePair(left: Expression, right: Expression, scope: Scope): [Value, Value] {
  if (takesContext(left, scope) && !takesContext(right, scope))
    return compilePair(right, left, scope).reverse() as [Value, Value];
  const first = compileExpression(left, scope);
  return [first, compileExpression(right, scope, first.type)];
}

function compileCase({ branches, otherwise }: Case, scope: Scope): Value {
  const tests = branches.map(({ when }) => compileCondition(when, scope));
  const nodes = [...branches.map(({ result }) => result), otherwise];
  const values = nodes.map((node) => compileExpression(node, scope));
  const type = choiceType(nodes, values, "CASE");
  const results = heldTo(type, nodes, values, scope);
  return {
    type,
    // With no match the index is -1, which is the ELSE.
    read: (frame) => (results.at(tests.findIndex((test) => test(frame))) as Value).read(frame),
  };
}

/** One that reads nothing of the rows around it runs once. */
export function compileSubquery(query: Query, scope: Scope): Relation & { readonly isCorrelated: boolean } {
  const [relation, used] = scope.compilation.watch(() => scope.compilation.compileQuery(query, scope));
  const isCorrelated = used.length > 0;
  return { columns: relation.columns, isCorrelated, rows: isCorrelated ? relation.rows : once(relation.rows) };
}

export function onlyColumnType({ columns: [column, ...others] }: Relation): SqlType {
  if (!column || others.length > 0)
    throw new SqlFailure(-10, "A subquery that stands for a value must select one column");
  return { ...column.type, nullable: true };
}

function compileScalarSubquery(query: Query, scope: Scope): Value {
  const relation = compileSubquery(query, scope);
  return {
    type: onlyColumnType(relation),
    read(frame) {
      const [row, another] = relation.rows(frame);
      if (another) unmodelled("which row a server picks when a subquery for one value gives several", "write TOP 1");
      return row?.[0] ?? NULL;
    },
  };
}
