// The types of `all`'s options. They follow from a class's declared properties, and only where a program uses them.
import type { Temporal } from "temporal-polyfill";
import type { Id } from "../objects/ids.js";
import type { Rows } from "../queries/rows.js";
import type { Decimal } from "../values/decimal.js";
import type { CacheObject } from "./cache-object.js";
import type { Include } from "./include-types.js";
import type { noColumn } from "./types.js";

export interface EqualityFilter<V> {
  /** Not equal. Null is unequal to any value. */
  readonly ne?: V;
  /** Equal to one of these. An empty array matches nothing. */
  readonly in?: readonly V[];
  /** Equal to none of these. */
  readonly notIn?: readonly V[];
}

/** Null is in no range. */
export interface RangeFilter<V> extends EqualityFilter<V> {
  readonly lt?: NonNullable<V>;
  readonly lte?: NonNullable<V>;
  readonly gt?: NonNullable<V>;
  readonly gte?: NonNullable<V>;
}

/** Text is compared in its column's collation, which by default ignores case. There are no wildcards. */
export interface TextFilter<V> extends RangeFilter<V> {
  readonly startsWith?: string;
  readonly contains?: string;
}

export interface RelationshipFilter<T> {
  /** At least one member matches. */
  readonly some?: Where<T>;
  /** No member matches. */
  readonly none?: Where<T>;
}

interface Combinators<T> {
  /** Every one matches. */
  readonly $and: readonly Where<T>[];
  /** At least one matches. */
  readonly $or: readonly Where<T>[];
  /** Exactly the objects that this does not match. */
  readonly $not: Where<T>;
}

type Dated = Temporal.PlainDate | Temporal.PlainTime | Temporal.PlainDateTime;
type Comparable = string | number | bigint | boolean | Decimal | Dated | Uint8Array | null;

type Operand<V> = V extends Dated
  ? V | string
  : V extends Decimal
    ? V | number | string
    : V extends bigint
      ? V | number
      : V;

type ValueFilter<V> = [V] extends [string | null]
  ? V | TextFilter<V>
  : [V] extends [boolean | Uint8Array | null]
    ? V | EqualityFilter<V>
    : V | RangeFilter<V>;

/** What a link leads to. Of a class that was not generated, only the id is known. */
type Target<T> = T extends { save(): Promise<string> } ? T : CacheObject extends T ? { id: string } : never;

/** How SQL sees a property of type `V`, and the value or the class that a filter then speaks of. */
type Column<V> = [V] extends [Comparable]
  ? { value: V }
  : [V] extends [CacheObject]
    ? { embedded: V }
    : [V] extends [{ readonly id: string | null; get(): Promise<infer T> }]
      ? [Target<NonNullable<T>>] extends [never]
        ? "none"
        : { reference: Target<NonNullable<T>> }
      : [V] extends [{ get(): Promise<infer Computed extends Comparable> }]
        ? { value: Computed }
        : [V] extends [{ add: unknown; toArray(): Promise<(infer T)[]> }]
          ? { members: T }
          : "none";

type PropertyFilter<C> = C extends { value: infer V }
  ? ValueFilter<Operand<V>>
  : C extends { embedded: infer T }
    ? Where<T>
    : C extends { reference: infer T }
      ? Where<T> | null
      : C extends { members: infer T }
        ? RelationshipFilter<T>
        : never;

type Literals<Keys> = Keys extends string ? (string extends Keys ? never : Keys) : never;

type KeysWithNoColumn<T> = Literals<T[keyof T & typeof noColumn]>;

type KeyOf<T, K, Unwanted> = K extends keyof T & string
  ? K extends KeysWithNoColumn<T>
    ? never
    : Column<T[K]> extends Unwanted
      ? never
      : K
  : never;

/** Conditions that must all hold. A bare value is equality. */
export type Where<T> = {
  readonly [K in keyof (T & Combinators<T>) as K extends keyof Combinators<T>
    ? K
    : KeyOf<T, K, "none">]?: K extends keyof Combinators<T>
    ? Combinators<T>[K]
    : K extends "id"
      ? Id | RangeFilter<Id>
      : PropertyFilter<Column<T[K & keyof T]>>;
};

/** Null comes first in `"asc"`. */
export type OrderBy<T> = {
  readonly [K in keyof T as KeyOf<T, K, "none" | { members: unknown }>]?: Column<T[K]> extends
    | { embedded: infer Inner }
    | { reference: infer Inner }
    ? OrderBy<Inner>
    : "asc" | "desc";
};

/** Which objects `all` gives, and in what order. */
export interface AllOptions<T> {
  readonly where?: Where<T>;
  /** Ties are broken by id. */
  readonly orderBy?: OrderBy<T> | readonly OrderBy<T>[];
  /** How many objects to pass over. */
  readonly skip?: number;
  /** The most objects to give. */
  readonly take?: number;
  /** The references and relationships to load with the objects. */
  readonly include?: Include<T>;
}

/** What `all` gives. */
export interface ObjectRows<T> extends Rows<T> {
  /** How many objects match, whatever `skip` and `take` say. It opens none. */
  count(): Promise<number>;
}
