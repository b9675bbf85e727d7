import type { Scalar } from "cache-gen/internal";
import { DEFAULT_SCHEMA } from "../../dictionary/sql-names.js";
import type { ServerProcess } from "../../engine/process.js";
import type { Prepared } from "../execution/prepared.js";
import { NO_ROWS, StatementResult } from "../execution/result.js";
import { SqlEngine } from "../execution/sql-engine.js";
import { controlTransaction } from "../execution/transactions.js";
import { prepareWrite } from "../execution/writes.js";
import { prepareFunctionStatement } from "../functions/statements.js";
import type { Markers } from "../syntax/tokens.js";

export interface PrepareOptions extends Markers {
  /** Whether parameters and literals are in ODBC's form. Rows are logical either way, for their reader to convert. */
  readonly isOdbc?: boolean;
}

/** Throws `SqlFailure`. */
export function prepareStatement(process: ServerProcess, sql: string, options: PrepareOptions = {}): Prepared {
  const stored = prepareFunctionStatement(process, sql, options);
  if (stored) return stored;
  const engine = SqlEngine.of(process.namespace);
  const statement = engine.parse(sql, options);
  const context = { defaultSchema: DEFAULT_SCHEMA, isOdbc: options.isOdbc };
  switch (statement.kind) {
    case "select":
    case "union": {
      const { columns, parameters, run } = engine.prepareQuery(statement, context);
      const execute = (values: readonly Scalar[]) =>
        new StatementResult(process, columns, run(process, values).values());
      return { columns, parameters, execute };
    }
    case "insert":
    case "update":
    case "delete": {
      const { parameters, run } = prepareWrite(engine, statement, context);
      const execute = async (values: readonly Scalar[]) => {
        if (!process.autocommits && process.level === 0) process.begin();
        const ids = await run(process, values);
        const written = { rowCount: ids.length, rowId: ids.at(-1) ?? "", sqlcode: ids.length > 0 ? 0 : NO_ROWS };
        return Object.assign(new StatementResult(process), written);
      };
      return { columns: [], parameters, execute };
    }
    default:
      return {
        columns: [],
        parameters: [],
        execute() {
          controlTransaction(process, statement);
          return new StatementResult(process);
        },
      };
  }
}
