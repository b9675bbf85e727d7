import type { Scalar } from "cache-gen/internal";
import { inLocale } from "../../basics/locale.js";
import type { Namespace } from "../../engine/namespace.js";
import type { ServerProcess } from "../../engine/process.js";
import { Compilation, type Frame, type StatementContext } from "../expressions/scope.js";
import { unmodelled } from "../failures.js";
import { compileQuery } from "../queries/query.js";
import { parseStatement } from "../syntax/parse-statement.js";
import { type Markers, tokenize } from "../syntax/tokens.js";
import type { Query, Statement } from "../syntax/tree.js";
import { Catalog } from "../tables/catalog.js";
import type { ResultColumn, SqlType } from "../values/types.js";

export interface PreparedQuery {
  readonly columns: readonly ResultColumn[];
  readonly parameters: readonly SqlType[];
  run(process: ServerProcess, values: readonly Scalar[]): Scalar[][];
}

/** The parser and the compiler recurse, so a statement can be too deep for the stack. */
function withinStack<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof RangeError && error.message.includes("call stack")) unmodelled("SQL that is nested so deeply");
    throw error;
  }
}

/** Parses and compiles SQL for the classes as they are now. */
export class SqlEngine {
  static readonly #latest = new WeakMap<Namespace, SqlEngine>();
  readonly catalog: Catalog;
  readonly #revision: number;

  private constructor(readonly namespace: Namespace) {
    this.catalog = new Catalog(namespace);
    this.#revision = namespace.revision;
  }

  /** The namespace's engine, which is made again after a class changes. */
  static of(namespace: Namespace): SqlEngine {
    const latest = SqlEngine.#latest.get(namespace);
    if (latest && latest.#revision === namespace.revision) return latest;
    const engine = new SqlEngine(namespace);
    SqlEngine.#latest.set(namespace, engine);
    return engine;
  }

  parse(sql: string, markers?: Markers): Statement {
    return this.#run(() => parseStatement(tokenize(sql, markers, this.namespace.settings), !this.catalog.isCache));
  }

  /** `targets` are the types of the columns that a write assigns the result's columns to. */
  prepareQuery(query: Query, context: StatementContext, targets?: readonly SqlType[]): PreparedQuery {
    const compilation = new Compilation(this.catalog, context, compileQuery);
    const { columns, rows } = this.#run(() => compileQuery(query, { compilation, sources: [] }, targets));
    return {
      columns: columns.map(({ name, type }) => ({ ...type, name })),
      parameters: compilation.parameterTypes,
      run: (process, parameters) => {
        const frame: Frame = { process, parameters, tuples: [], memo: new Map() };
        return this.#run(() => {
          for (const check of compilation.checks) check(frame);
          return rows(frame);
        });
      },
    };
  }

  #run<T>(work: () => T): T {
    return inLocale(this.namespace.settings.codePage, () => withinStack(work));
  }
}
