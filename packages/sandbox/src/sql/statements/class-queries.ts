import { type Compiled, type CompiledClass, type QueryDefinition, queryColumns } from "cache-gen/codegen";
import type { Scalar } from "cache-gen/internal";
import { MError } from "../../basics/errors.js";
import type { ServerProcess } from "../../engine/process.js";
import type { Value } from "../../engine/server-object.js";
import { asServerError, fromUser, startImplementation } from "../../objects/implementation-calls.js";
import { notImplemented } from "../../objects/user-classes.js";
import { literalValue } from "../../storage/properties.js";
import { StatementResult } from "../execution/result.js";
import { SqlFailure } from "../failures.js";
import { columnType } from "../values/types.js";
import { runQuerySql } from "./query-sql.js";
import { asScalars } from "./statement.js";

/** A row is read from the body only when it is fetched, so a body can fail partway. */
function* rowsFrom(process: ServerProcess, body: unknown): Generator<Scalar[]> {
  try {
    for (const row of body as Iterable<unknown[]>) yield asScalars(row.map((cell) => fromUser(process, cell)));
  } catch (error) {
    throw asServerError(process, error);
  }
}

/** `<Query>Func`: runs the query's SQL, or the body that it was given. */
export async function runClassQuery(
  process: ServerProcess,
  compiled: CompiledClass,
  query: Compiled<QueryDefinition>,
  args: readonly (Value | undefined)[],
): Promise<StatementResult> {
  const { namespace } = process;
  const declared = queryColumns(namespace.library, query)?.map((column) => ({
    name: column.name,
    ...columnType(column),
  }));
  const implementation = namespace.implementationOf(compiled, query.name, query.origin);
  if (implementation) {
    const { result } = startImplementation({ process, compiled, signature: query }, implementation, args);
    return new StatementResult(
      process,
      declared,
      rowsFrom(process, await Promise.resolve(result).catch((error) => Promise.reject(asServerError(process, error)))),
      false,
    );
  }
  if (!query.sql) throw notImplemented(query.origin, query.name);
  if (args.length > query.args.length) throw new MError("PARAMETER", `*${query.name}Func,${compiled.name}`);
  const given = asScalars(query.args.map((arg, position) => args[position] ?? literalValue(arg.default)));
  try {
    const { columns, rows } = runQuerySql(process, query, query.sql, given);
    return new StatementResult(
      process,
      query.parameters.ROWSPEC && declared?.length === columns.length ? declared : columns,
      rows.values(),
      false,
    );
  } catch (error) {
    if (!(error instanceof SqlFailure)) throw error;
    return StatementResult.failed(process, error);
  }
}
