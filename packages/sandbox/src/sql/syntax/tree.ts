// The SQL that the sandbox models, as plain data. The parser refuses whatever has no node here.
import type { LiteralKind } from "./tokens.js";

export type Operator = "+" | "-" | "*" | "/" | "\\" | "#" | "||";
export type Comparison = "=" | "<>" | "<" | "<=" | ">" | ">=";

export interface ColumnReference {
  readonly kind: "column";
  /** A table's alias or name, with its schema if one was written. */
  readonly qualifier: string | undefined;
  readonly name: string;
}

export interface Cast {
  readonly kind: "cast";
  readonly operand: Expression;
  readonly target: string;
  /** A length, or a precision and a scale. */
  readonly sizes: readonly number[];
}

export interface Call {
  readonly kind: "call";
  /** In upper case. */
  readonly name: string;
  readonly args: readonly Expression[];
}

export interface Aggregate {
  readonly kind: "aggregate";
  readonly name: "COUNT" | "SUM" | "AVG" | "MIN" | "MAX";
  readonly distinct: boolean;
  /** Undefined for `COUNT(*)`. */
  readonly operand: Expression | undefined;
}

export interface Case {
  readonly kind: "case";
  readonly branches: readonly { readonly when: Condition; readonly result: Expression }[];
  readonly otherwise: Expression;
}

export type Expression =
  | ColumnReference
  | Cast
  | Call
  | Aggregate
  | Case
  | { readonly kind: "null" }
  | { readonly kind: "string" | "number"; readonly text: string }
  | { readonly kind: "parameter"; readonly position: number; readonly literal?: LiteralKind | undefined }
  | { readonly kind: "sign"; readonly operator: "+" | "-"; readonly operand: Expression }
  | { readonly kind: "operation"; readonly operator: Operator; readonly left: Expression; readonly right: Expression }
  | { readonly kind: "subquery"; readonly query: Query };

/** The dialect has no boolean values, so a condition is never an expression. */
export type Condition =
  | { readonly kind: "and" | "or"; readonly operands: readonly Condition[] }
  | { readonly kind: "not"; readonly operand: Condition }
  | { readonly kind: "compare"; readonly operator: Comparison; readonly left: Expression; readonly right: Expression }
  | { readonly kind: "isNull"; readonly left: Expression }
  | { readonly kind: "inQuery"; readonly left: Expression; readonly query: Query }
  | { readonly kind: "inList" | "startsWith" | "contains"; readonly left: Expression; readonly right: Expression }
  | { readonly kind: "like"; readonly left: Expression; readonly right: Expression; readonly escapeWith?: Expression }
  | { readonly kind: "exists"; readonly query: Query };

export interface TableName {
  readonly schema: string | undefined;
  readonly name: string;
}

/** One table or subquery of a FROM clause, and how it is joined to those before it. */
export interface FromItem {
  readonly source: TableName | Query;
  readonly alias: string | undefined;
  readonly join: "comma" | "inner" | "left" | "right" | "full";
  readonly on?: Condition;
  readonly using?: readonly string[];
}

export type SelectItem =
  { readonly expression: Expression; readonly alias?: string | undefined } | { readonly starOf: string | undefined };

export interface Ordering {
  readonly expression: Expression;
  readonly descending: boolean;
}

export interface Select {
  readonly kind: "select";
  readonly distinct?: boolean;
  readonly top?: Expression | "all" | undefined;
  readonly items: readonly SelectItem[];
  readonly from: readonly FromItem[];
  readonly where?: Condition | undefined;
  readonly groupBy?: readonly Expression[];
  readonly having?: Condition | undefined;
  /** Set if it stands for the VALUES or the SET of a write, which can have no aggregate. */
  readonly isAssignment?: boolean;
  readonly orderBy?: readonly Ordering[];
}

export interface Union {
  readonly kind: "union";
  readonly all: boolean;
  readonly left: Query;
  readonly right: Query;
  readonly orderBy?: readonly Ordering[];
}

export type Query = Select | Union;

/** Each write says which rows and values it means as a query. An UPDATE's and a DELETE's start with the id. */
export interface Write {
  readonly kind: "insert" | "update" | "delete";
  readonly table: TableName;
  readonly columns: readonly string[];
  readonly query: Query;
}

export type Control =
  | { readonly kind: "begin" | "commit" | "rollback" }
  | { readonly kind: "savepoint" | "rollbackTo"; readonly name: string };

export type Statement = Query | Write | Control;
