// What generated zod schemas are made of. It is apart from the runtime, so that only their users load zod.
import type { Temporal } from "temporal-polyfill";
import { z } from "zod";
import { valueChecker } from "./schemas/checks.js";
import { checkedBy, SchemaBuilder } from "./schemas/class-schema.js";
import type { ClassRules, OwnKeys, SchemaObstacles } from "./schemas/rules.js";
import type { Decimal } from "./values/decimal.js";
import type { JsonObject, JsonValue } from "./values/json.js";
import type { ListInput } from "./values/list.js";
import type { LogicalValue } from "./values/opaque.js";
import type { Status } from "./values/status.js";
import type { ScalarName, ScalarType } from "./values/type-table.js";

export { z };

/** The schemas that a class's is made of, by the type that they give. Tighter constraints are slow to check. */
export type Field<T> = z.ZodCustom<T, T>;
export type Optional<Inner extends z.core.SomeType> = z.ZodOptional<Inner>;
export type Nullish<T> = z.ZodOptional<z.ZodNullable<Field<T>>>;
export type Stream = z.ZodUnion<readonly [z.ZodString, Field<Uint8Array>]>;
export type List<Element extends z.core.SomeType> = z.ZodArray<Element>;
export type Keyed<Element extends z.core.SomeType> = z.ZodMap<z.ZodString, Element>;
export type Schema<Shape extends z.core.$ZodLooseShape> = z.ZodObject<Shape, z.core.$strict>;

/**
 * The schema for a class with these properties, given those of each class that it embeds or has as members. For generated code only, which
 * states the type: working it out from the arguments would slow users' compilers.
 */
export const schema = (
  properties: unknown,
  embedded: unknown = {},
  obstacles: unknown = {},
  ownKeys: unknown = {},
): never =>
  new SchemaBuilder(embedded as Record<string, ClassRules>, obstacles as SchemaObstacles, ownKeys as OwnKeys).root(
    properties as ClassRules,
  ) as never;

// The rest is what the schemas of version 0.1.0 are made of.

type Accepted<Name extends ScalarName> = Name extends "string" | `${string}Text`
  ? string
  : {
      integer: number;
      double: number;
      float: number;
      bigint: bigint | number;
      decimal: Decimal | number | string;
      boolean: boolean;
      binary: Uint8Array;
      list: ListInput | Uint8Array;
      status: Status;
      json: JsonObject | JsonValue[];
      jsonObject: JsonObject;
      jsonArray: JsonValue[];
      logical: LogicalValue;
      vector: never;
      date: Temporal.PlainDate | string;
      filemanDate: Temporal.PlainDate | string;
      time: Temporal.PlainTime | string;
      filemanTime: Temporal.PlainTime | string;
      timestamp: Temporal.PlainDateTime | string;
      posixTime: Temporal.PlainDateTime | string;
      filemanTimestamp: Temporal.PlainDateTime | string;
    }[Exclude<Name, "string" | `${string}Text`>];

/** A property's declaration. `min` and `max` are logical values, as the class gives them. */
export interface Rules extends ScalarType {
  readonly minLength?: number;
  readonly maxLength?: number;
  readonly min?: string;
  readonly max?: string;
  readonly pattern?: string;
}

/** A schema for one literal value. It accepts what the property accepts, and checks it as the server would. */
export function field<const R extends Rules>(rules: R) {
  type Value = R["values"] extends readonly (infer V)[] ? V : Accepted<R["type"]>;
  const check = valueChecker(rules);
  return checkedBy<Value>((value) => (value === null ? "Required" : check(value)));
}

/** The content of a stream property. */
export { streamContent } from "./schemas/class-schema.js";

/** A reference or an untyped value, which only the server can judge. Its type fits wherever `create` wants one. */
export const unchecked = (required = false) =>
  z.custom<never>((value) => !required || (value !== undefined && value !== null && value !== ""), "Required");
