import type { Scalar } from "cache-gen/internal";
import { errorStatus, MError, OK } from "../../basics/errors.js";
import type { ServerProcess } from "../../engine/process.js";
import {
  type Argument,
  type Methods,
  numberOf,
  type Result,
  ServerObject,
  text,
  type Value,
  variadic,
} from "../../engine/server-object.js";
import { Stream } from "../../objects/stream.js";
import { metadataOf } from "../execution/metadata.js";
import type { Prepared } from "../execution/prepared.js";
import { StatementResult } from "../execution/result.js";
import { SqlFailure } from "../failures.js";
import { isStream } from "../values/types.js";
import { prepareStatement } from "./prepare.js";

export const asScalars = (args: readonly (Value | undefined)[]): Scalar[] =>
  args.map((arg) => (arg instanceof ServerObject ? text(arg) : (arg ?? "")));

function isOdbcMode(selectMode: Value | undefined): boolean {
  const mode = numberOf(selectMode);
  if (mode !== 0 && mode !== 1)
    throw new MError("UNIMPLEMENTED", "The sandbox has only the logical and ODBC select modes");
  return mode === 1;
}

/** `%SQL.Statement`, in logical or ODBC mode. */
export class Statement extends ServerObject {
  #sql = "";
  #isOdbc = false;
  #prepared: Prepared | undefined;
  /** The namespace's when it was prepared. */
  #revision: number | undefined;

  static create(process: ServerProcess, selectMode: Value | undefined): Statement {
    const statement = new Statement(process, "%SQL.Statement");
    statement.#isOdbc = isOdbcMode(selectMode);
    return statement;
  }

  static executeDirect(
    process: ServerProcess,
    sql: string,
    args: readonly (Value | undefined)[],
  ): Promise<StatementResult> {
    const statement = Statement.create(process, 0n);
    statement.#sql = sql;
    return statement.execute(args);
  }

  prepare(sql: string): Value {
    this.#sql = sql;
    this.#prepared = undefined;
    try {
      this.#current();
      return OK;
    } catch (error) {
      if (!(error instanceof SqlFailure)) throw error;
      // A server repeats the statement after a caret.
      return errorStatus(5540, [BigInt(error.sqlcode), `${error.message}^ ${sql}`]);
    }
  }

  /** Gives a result even when it fails. */
  async execute(args: readonly (Value | undefined)[]): Promise<StatementResult> {
    try {
      const { parameters, execute } = this.#current();
      if (args.length > parameters.length) throw new MError("PARAMETER", "*%Execute,%SQL.Statement");
      const values = args.map((arg, at) => {
        const type = parameters[at];
        return arg instanceof Stream && type && isStream(type) ? arg.chunks.join("") : arg;
      });
      return Object.assign(await execute(asScalars(values)), { isOdbc: this.#isOdbc });
    } catch (error) {
      if (!(error instanceof SqlFailure)) throw error;
      return StatementResult.failed(this.process, error);
    }
  }

  override get(name: string): Value {
    if (name !== "%Metadata") return name === "%SelectMode" ? BigInt(this.#isOdbc) : super.get(name);
    return this.#prepared ? metadataOf(this.process, this.#prepared.columns, this.#prepared.parameters) : "";
  }

  override call(name: string, args: readonly Argument[]): Result {
    return this.dispatch(METHODS, name, args);
  }

  #current(): Prepared {
    const { revision } = this.process.namespace;
    if (!this.#prepared || this.#revision !== revision)
      this.#prepared = prepareStatement(this.process, this.#sql, { isOdbc: this.#isOdbc });
    this.#revision = revision;
    this.process.namespace.cachedQueries.add(this.#sql);
    return this.#prepared;
  }
}

const METHODS: Methods<Statement> = {
  "%Prepare": (self, _call, sql, _checkPrivileges) => self.prepare(text(sql)),
  "%Execute": variadic((self, { args }) => self.execute(args)),
};
