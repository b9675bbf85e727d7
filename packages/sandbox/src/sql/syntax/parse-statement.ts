import { SqlFailure, unmodelled } from "../failures.js";
import { parseCondition } from "./parse-condition.js";
import { parseExpression } from "./parse-expression.js";
import { parseQuery, parseTableName } from "./parse-query.js";
import { Reader } from "./reader.js";
import type { Token } from "./tokens.js";
import type { Expression, Query, Statement, TableName, Write } from "./tree.js";

export function parseStatement(tokens: readonly Token[], hasPrecedence: boolean): Statement {
  const reader = new Reader(tokens, hasPrecedence);
  const statement = parseCommand(reader);
  if (reader.keyword() === ";") throw new SqlFailure(-25, "A statement may not have a semicolon after it");
  return reader.peek() ? reader.fail("The end of the statement", -25) : statement;
}

function parseCommand(reader: Reader): Statement {
  if (reader.keyword() === "SELECT" || reader.keyword() === "(") return parseQuery(reader);
  if (reader.accept("INSERT")) return parseInsert(reader);
  if (reader.accept("UPDATE")) return parseChange(reader, "update");
  if (reader.accept("DELETE")) return parseChange(reader, "delete");
  if (reader.accept("SAVEPOINT")) return { kind: "savepoint", name: reader.name() };
  const ending = reader.acceptOneOf("COMMIT", "ROLLBACK");
  if (ending) reader.accept("WORK");
  if (ending === "ROLLBACK" && reader.accept("TO", "SAVEPOINT")) return { kind: "rollbackTo", name: reader.name() };
  if ((ending || reader.accept("START", "TRANSACTION")) && (!reader.peek() || reader.keyword() === ";"))
    return { kind: ending === "COMMIT" ? "commit" : ending ? "rollback" : "begin" };
  const opening = reader.tokens.slice(0, reader.at + 2).map((token) => token.text);
  throw new SqlFailure(
    -51,
    `The sandbox runs only SELECT, INSERT, UPDATE, DELETE, START TRANSACTION, SAVEPOINT, COMMIT and ROLLBACK, and not "${opening.join(" ")}"`,
  );
}

function parseAssignments(reader: Reader): { columns: string[]; values: Expression[] } {
  if (reader.keyword() === "(") unmodelled("SET with a list of columns", "write column = value for each");
  const values: Expression[] = [];
  const columns = reader.commaSeparated(() => {
    const column = parseTarget(reader);
    reader.expect("=");
    values.push(parseExpression(reader));
    return column;
  });
  return { columns, values };
}

function parseTarget(reader: Reader): string {
  const name = reader.name();
  return reader.keyword() === "." ? unmodelled("a table's name before a column that is written") : name;
}

function rowOf(values: readonly Expression[]): Query {
  if (values.some((value) => value.kind === "subquery"))
    throw new SqlFailure(-144, "An inserted value may not be a subquery; write INSERT … SELECT");
  return { kind: "select", items: values.map((expression) => ({ expression })), from: [], isAssignment: true };
}

function parseInsert(reader: Reader): Write {
  if (reader.accept("OR", "UPDATE")) unmodelled("INSERT OR UPDATE");
  reader.accept("INTO");
  const insert = { kind: "insert", table: parseTableName(reader) } as const;
  if (reader.accept("DEFAULT", "VALUES")) return { ...insert, columns: [], query: rowOf([]) };
  if (reader.accept("SET")) {
    const { columns, values } = parseAssignments(reader);
    return { ...insert, columns, query: rowOf(values) };
  }
  if (reader.keyword() === "VALUES" || reader.keyword() === "SELECT") unmodelled("INSERT with no list of columns");
  const columns = reader.parenthesised(() => reader.commaSeparated(() => parseTarget(reader)));
  if (!reader.accept("VALUES")) return { ...insert, columns, query: parseQuery(reader) };
  const values = reader.parenthesised(() => reader.commaSeparated(() => parseExpression(reader)));
  if (reader.keyword() === ",")
    throw new SqlFailure(-25, "VALUES takes one row; insert each row by itself, or write INSERT … SELECT … UNION ALL");
  return { ...insert, columns, query: rowOf(values) };
}

function parseChange(reader: Reader, kind: "update" | "delete"): Write {
  if (reader.keyword() === "TOP") unmodelled(`${kind.toUpperCase()} TOP`);
  if (kind === "delete") reader.accept("FROM");
  const table: TableName = parseTableName(reader);
  const alias = reader.alias();
  if (kind === "update" && reader.keyword() === "(") unmodelled("UPDATE … VALUES", "write SET");
  if (kind === "update") reader.expect("SET");
  const { columns, values } = kind === "update" ? parseAssignments(reader) : { columns: [], values: [] };
  if (reader.keyword() === "FROM") unmodelled(`${kind.toUpperCase()} with a FROM of other tables`, "write a subquery");
  const where = reader.accept("WHERE") ? parseCondition(reader) : undefined;
  const id: Expression = { kind: "column", qualifier: undefined, name: "%ID" };
  const items = [id, ...values].map((expression) => ({ expression }));
  const from = [{ source: table, alias, join: "comma" } as const];
  return { kind, table, columns, query: { kind: "select", items, from, where, isAssignment: true } };
}
