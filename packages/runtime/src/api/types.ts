import type { Temporal } from "temporal-polyfill";
import type { Id } from "../objects/ids.js";
import type { CacheStream, StreamSource } from "../streams/stream.js";
import type { Decimal } from "../values/decimal.js";
import type { ListInput, ListItem } from "../values/list.js";
import type { ScalarInput } from "../values/scalar-input.js";
import type { CacheObject } from "./cache-object.js";

/** Keys the names of a class and its ancestors, so that classes of one shape are not mistaken for each other. */
export declare const lineage: unique symbol;

export type Lineage<Names extends string> = { readonly [Name in Names]: true };

/** Keys the properties of a class that `where` and `orderBy` cannot use, though their types do not show it. */
export declare const noColumn: unique symbol;

/** It takes any string, so that a subclass that lists more keys, or fewer, is still a subtype. */
export type NoColumn<Keys extends string> = Keys | (string & {});

/** An instance of `T` or of any subclass, even one whose overrides make it no TypeScript subtype of `T`. */
export type InstanceOf<T extends CacheObject> = CacheObject & { readonly [lineage]: T[typeof lineage] };

/** A value with no declared type. The empty string reads as `null`; the server's booleans read as 0 and 1. */
export type CacheValue = string | number | bigint | boolean | Decimal | CacheObject | null;

/** What can be sent where no type is declared. Dates go in their logical form, and an array as a `%List`. */
export type CacheInput = ScalarInput | CacheObject | CacheStream;

export interface CreateOptions {
  /** The arguments of `%OnNew`, as logical values. */
  args?: readonly (CacheInput | undefined)[];
}

/** An object that is loaded on demand. */
export interface Link<T> {
  /** Needs no call. Null when there is no object, or it has not been saved. */
  readonly id: string | null;
  /** Loads the object. Null when there is none. */
  get(): Promise<T | null>;
}

/** A property that refers to an object. */
export interface Reference<T extends CacheObject> extends Link<T> {
  set(target: InstanceOf<T> | Id | null): void;
  /** Refers to a saved object without opening it. */
  setId(id: string | number | bigint): void;
}

export type Linkable<T extends CacheObject> = InstanceOf<T> | Link<T> | Id;

/** A list of references. Objects and ids put in it become links. */
export interface LinkList<T extends CacheObject> extends Array<Link<T>> {
  push(...items: Linkable<T>[]): number;
  unshift(...items: Linkable<T>[]): number;
  splice(start: number, deleteCount?: number, ...items: Linkable<T>[]): Link<T>[];
}

/** A keyed array of references. Objects and ids put in it become links. */
export interface LinkMap<T extends CacheObject> extends Map<string, Link<T>> {
  set(key: string, item: Linkable<T>): this;
}

/** A property that the server works out each time. */
export interface Calculated<T> {
  get(): Promise<T>;
}

/** A calculated property whose class defines a setter. */
export interface WritableCalculated<T, Input = T> extends Calculated<T> {
  set(value: Input): Promise<void>;
}

/** The many or children side of a relationship. Both sides change together, and are stored by `save()`. */
export interface Relationship<T extends CacheObject> extends AsyncIterable<T> {
  add(member: InstanceOf<T> | Id): Promise<void>;
  /** Saving the owner then stores the change; a removed child is deleted. */
  remove(member: InstanceOf<T> | Id): Promise<void>;
  count(): Promise<number>;
  toArray(): Promise<T[]>;
}

type Element<V> = V extends Link<infer T extends CacheObject> ? Linkable<T> : Input<V>;

type Input<V> = V extends Temporal.PlainDate | Temporal.PlainTime | Temporal.PlainDateTime
  ? V | string
  : V extends Decimal
    ? V | number | string
    : V extends bigint
      ? V | number
      : V extends CacheObject
        ? InstanceOf<V> | Values<V>
        : V extends (infer E)[]
          ? Same<E, ListItem> extends true
            ? ListInput | Uint8Array
            : readonly Element<E>[]
          : V extends Map<string, infer E>
            ? ReadonlyMap<string, Element<E>>
            : V;

type Same<A, B> = (<X>() => X extends A ? 1 : 2) extends <X>() => X extends B ? 1 : 2 ? true : false;

/** What `create` takes for each member of the many or children side. */
export type Member<T extends CacheObject> = InstanceOf<T> | Id | Values<T>;

type Initial<V> = [V] extends [Reference<infer T>]
  ? Linkable<T> | null
  : [V] extends [CacheStream]
    ? StreamSource
    : [V] extends [{ add: unknown; toArray(): Promise<(infer T extends CacheObject)[]> }]
      ? readonly Member<T>[]
      : Input<V>;

type HasInitial<T, K extends keyof T> = [T[K]] extends [
  { setId: unknown } | { writable: unknown } | { toArray: unknown },
]
  ? true
  : [T[K]] extends [(...args: never) => unknown]
    ? false
    : Same<Pick<T, K>, Readonly<Pick<T, K>>> extends true
      ? false
      : true;

type InitialKey<T> = { [K in keyof T & string]: HasInitial<T, K> extends true ? K : never }[keyof T & string];

/** What `toJSON()` gives, where `--dto` has declared it. */
type Plain<T> = T extends { toJSON(): infer Dto } ? (string extends keyof Dto ? unknown : Dto) : unknown;

type ValueKey<T> = InitialKey<T> | keyof Plain<T>;

/**
 * The values that `create` and `assign` take, each in its own form or as `toJSON()` gives it. An embedded object or a new
 * member may be given as plain values too.
 */
export type Values<T> = [ValueKey<T>] extends [never]
  ? Record<string, never>
  : {
      [K in ValueKey<T>]?:
        | (K extends InitialKey<T> ? Initial<T[K]> : never)
        | (K extends keyof Plain<T> ? Plain<T>[K] : never)
        | undefined;
    };
