import type { Compiled, QueryDefinition } from "cache-gen/codegen";
import type { Scalar } from "cache-gen/internal";
import { sqlNameOf } from "../../dictionary/sql-names.js";
import type { ServerProcess } from "../../engine/process.js";
import { SqlEngine } from "../execution/sql-engine.js";
import { unmodelled } from "../failures.js";
import type { ResultColumn } from "../values/types.js";

/** Runs the SQL of a class query, whose host variables are its arguments. */
export function runQuerySql(
  process: ServerProcess,
  query: Compiled<QueryDefinition>,
  sql: string,
  args: readonly Scalar[],
): { columns: readonly ResultColumn[]; rows: Scalar[][] } {
  const engine = SqlEngine.of(process.namespace);
  const statement = engine.parse(sql.replace(/;\s*$/, ""), { variables: query.args.map((arg) => arg.name) });
  if (statement.kind !== "select" && statement.kind !== "union") unmodelled("a class query that is not a SELECT");
  const { columns, run } = engine.prepareQuery(statement, { defaultSchema: sqlNameOf(query.origin).schema });
  return { columns, rows: run(process, args) };
}
