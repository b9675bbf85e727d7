import type { Scalar } from "cache-gen/internal";
import type { ResultColumn, SqlType } from "../values/types.js";
import type { StatementResult } from "./result.js";

/** A statement that is ready to run. */
export interface Prepared {
  readonly columns: readonly ResultColumn[];
  readonly parameters: readonly SqlType[];
  execute(values: readonly Scalar[]): Promise<StatementResult> | StatementResult;
}
