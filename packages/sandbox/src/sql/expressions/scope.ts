// Compiling resolves names and types once, and gives functions that each run calls on its own frame.

import type { Scalar } from "cache-gen/internal";
import { lowerCase, upperCase } from "../../basics/locale.js";
import type { ServerProcess } from "../../engine/process.js";
import { SqlFailure, unmodelled } from "../failures.js";
import type { Aggregate, ColumnReference, Query } from "../syntax/tree.js";
import type { Catalog } from "../tables/catalog.js";
import type { TableRow } from "../tables/tables.js";
import type { SqlType } from "../values/types.js";

/** A row of a table, of a subquery, or of a group's aggregates. Undefined is the missing side of an outer join. */
export type Tuple = TableRow | readonly Scalar[] | undefined;

/** One run of a statement. */
export interface Frame {
  readonly process: ServerProcess;
  readonly parameters: readonly Scalar[];
  /** The current row of each source in the statement, by the source's slot. */
  readonly tuples: Tuple[];
  /** What need be worked out only once in a run. */
  readonly memo: Map<object, unknown>;
}

export function once<T>(compute: (frame: Frame) => T): (frame: Frame) => T {
  const key = {};
  return (frame) => {
    if (!frame.memo.has(key)) frame.memo.set(key, compute(frame));
    return frame.memo.get(key) as T;
  };
}

/** A compiled expression. */
export interface Value {
  readonly type: SqlType;
  /** Whether it is a literal or a parameter. */
  readonly isConstant?: boolean;
  read(frame: Frame): Scalar;
}

/** A compiled condition. Undefined is SQL's unknown. */
export type Test = (frame: Frame) => boolean | undefined;

export interface Column extends Value {
  readonly name: string;
  readonly slot: number;
  /** Left out of `*`. */
  readonly isHidden?: boolean;
}

/** A compiled query. */
export interface Relation {
  readonly columns: readonly { readonly name: string; readonly type: SqlType }[];
  rows(frame: Frame): Scalar[][];
}

/** A table or subquery in a FROM clause. */
export interface Source {
  readonly slot: number;
  /** What may stand before its columns, in lower case: its alias, or else its name with and without the schema. */
  readonly qualifiers: readonly string[];
  readonly columns: readonly Column[];
  readonly id?: Column;
  /** Properties that a server shows in SQL, and the sandbox does not: what to call each, by lower-case name. */
  readonly unmodelled?: ReadonlyMap<string, string>;
  tuples(frame: Frame): readonly Tuple[];
  /** The row with this id, if it is a table. */
  find?(id: string): Tuple;
}

/** What a statement's meaning depends on, beyond its text and the classes. */
export interface StatementContext {
  readonly defaultSchema: string;
  /** Whether its parameters and literals are in ODBC's form, and not the logical one. */
  readonly isOdbc?: boolean | undefined;
}

/** What the parts of one statement share while it is compiled. */
export class Compilation {
  /** By position, from 0. */
  readonly parameterTypes: SqlType[] = [];
  /** These run first, so that a bad literal or parameter fails even where no row would have reached it. */
  readonly checks: ((frame: Frame) => unknown)[] = [];
  #slots = 0;
  readonly #watchers: Set<Column>[] = [];

  constructor(
    readonly catalog: Catalog,
    readonly context: StatementContext,
    /** Handed in, since queries hold expressions and expressions hold queries. */
    readonly compileQuery: (query: Query, scope: Scope) => Relation,
  ) {}

  newSlot(): number {
    return this.#slots++;
  }

  /** Compiles something, and tells which columns of the sources around it it reads. */
  watch<T>(compile: () => T): [T, Column[]] {
    const [used, firstInner] = [new Set<Column>(), this.#slots];
    this.#watchers.push(used);
    const compiled = compile();
    this.#watchers.pop();
    return [compiled, [...used].filter(({ slot }) => slot < firstInner)];
  }

  /** As `watch`, and those who watch already hear nothing of it. */
  watchApart<T>(compile: () => T): [T, Column[]] {
    const others = this.#watchers.splice(0);
    const watched = this.watch(compile);
    this.#watchers.push(...others);
    return watched;
  }

  use(column: Column): Column {
    for (const used of this.#watchers) used.add(column);
    return column;
  }
}

/** The names that an expression can see. */
export interface Scope {
  readonly compilation: Compilation;
  readonly outer?: Scope;
  readonly sources: readonly Source[];
  /** The second of two columns that USING has made one. */
  readonly merged?: ReadonlySet<Column>;
  /** Only in the clauses that may have aggregates. */
  readonly aggregate?: (node: Aggregate) => Value;
}

export const sourcesNamed = ({ sources }: Scope, qualifier: string | undefined): readonly Source[] =>
  qualifier === undefined ? sources : sources.filter((source) => source.qualifiers.includes(lowerCase(qualifier)));

export function findColumn(scope: Scope, { qualifier, name }: ColumnReference): Column | undefined {
  const wanted = lowerCase(name);
  const found = sourcesNamed(scope, qualifier)
    .flatMap(({ id, columns }) =>
      wanted === "%id" && id ? [id] : columns.filter((column) => lowerCase(column.name) === wanted),
    )
    .filter((column) => qualifier !== undefined || !scope.merged?.has(column));
  if (found.length > 1)
    throw new SqlFailure(-27, `Field '${upperCase(name)}' is ambiguous among the applicable tables`);
  return found[0];
}

export function resolveColumn(scope: Scope, reference: ColumnReference): Column {
  const { qualifier, name } = reference;
  const searched: Source[] = [];
  for (let level: Scope | undefined = scope; level; level = level.outer) {
    const column = findColumn(level, reference);
    if (column) return scope.compilation.use(column);
    searched.push(...sourcesNamed(level, qualifier));
    if (qualifier && searched.length > 0) break;
  }
  if (qualifier && searched.length === 0) throw unknownLabel(qualifier);
  const feature = searched.map((source) => source.unmodelled?.get(lowerCase(name))).find(Boolean);
  if (feature || (name.startsWith("%") && upperCase(name) !== "%ID")) unmodelled(feature ?? upperCase(name));
  throw new SqlFailure(-29, `Field '${upperCase(name)}' not found in the applicable tables`);
}

export const unknownLabel = (qualifier: string): SqlFailure =>
  new SqlFailure(-23, `Label '${upperCase(qualifier)}' is not listed among the applicable tables`);
