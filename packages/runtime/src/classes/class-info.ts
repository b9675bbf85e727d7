import { type Form, type Shape, UNKNOWN_SHAPE } from "../drivers/driver.js";
import { UsageError } from "../errors.js";
import { assertNotFromOtherCopy } from "../values/copies.js";
import { isJsonName } from "../values/type-table.js";
import type { Catalog } from "./catalog.js";
import {
  type ClassDescriptor,
  isObjectName,
  isStreamName,
  type PropertyDescriptor,
  type ValueType,
} from "./descriptor.js";

export interface Property extends PropertyDescriptor {
  /** The TypeScript name. */
  readonly key: string;
  readonly name: string;
}

/** A generated class with all that it inherits, or a stand-in for a class that was not generated. */
export interface ClassInfo {
  readonly name: string;
  /** Undefined for a stand-in. */
  readonly generated?: {
    readonly prototype: object;
    /** The accessors of the stored properties, which each instance has as its own. */
    readonly ownProperties: PropertyDescriptorMap;
    readonly catalog: Catalog;
    /** Greater for a file that was evaluated later. */
    readonly order: number;
  };
  readonly lineage: ReadonlySet<string>;
  readonly persistent: boolean;
  readonly table?: string | undefined;
  readonly idType?: ClassDescriptor["idType"];
  readonly onOpen?: boolean | undefined;
  readonly properties: ReadonlyMap<string, Property>;
  /** The properties that a snapshot reads, in its order. */
  readonly fields: readonly Property[];
  readonly members: Readonly<Record<"methods" | "classMethods" | "queries", readonly string[]>>;
}

const standIn = (name: string, persistent: boolean): ClassInfo => ({
  name,
  lineage: new Set(),
  persistent,
  properties: new Map(),
  fields: [],
  members: { methods: [], classMethods: [], queries: [] },
});

// Shape names that start with $ cannot clash with a class.
export const UNTYPED = standIn("$untyped", false);
export const UNTYPED_PERSISTENT = standIn("$persistent", true);
/** The shape for an object that may be of any kind. Whether it has `%Id` tells which of the two above it is. */
export const UNKNOWN_KIND = standIn(UNKNOWN_SHAPE, true);

export const classInfos = new WeakMap<object, ClassInfo>();

/** The classes that loaded code has properties of, and that were not found when it was generated. */
export const notFound = new Set<string | undefined>();

/** Looks up the chain, so that a user's own subclass of a generated class works. */
export function infoOf(target: unknown): ClassInfo {
  for (let type = target; typeof type === "function"; type = Object.getPrototypeOf(type)) {
    const info = classInfos.get(type);
    if (info) return info;
  }
  assertNotFromOtherCopy(target, "class");
  throw new UsageError("INVALID_ARGUMENT", "Call this on a generated class, as in SamplePerson.open(db, id).");
}

/** Whether a snapshot reads the property. The others cost a call, and say so with `get()` or the like. */
export function isField({ type, collection, calculated, many }: PropertyDescriptor): boolean {
  if (calculated || many) return false;
  return collection !== undefined || !(type === "object" || isStreamName(type));
}

/** Whether the property's class was not found, so that it may be a datatype, persistent or serial. */
export const isUnresolved = ({ type, class: className }: ValueType): boolean =>
  type === "value" && className !== undefined;

export const isSystemClass = (className: string): boolean => className.startsWith("%");

/** Whether an object of this class may refer to others. */
export const canLink = ({ generated, properties }: ClassInfo): boolean =>
  !generated || [...properties.values()].some(({ type }) => isObjectName(type) || type === "value");

/** How to read a value of this type as a result, where a persistent object is wanted whole. */
export function resultForm({ type, collection, class: className }: ValueType, catalog: Catalog | undefined): Form {
  if (!isObjectName(type) && type !== "value") {
    return { read: isJsonName(type) ? "json" : type === "status" ? "status" : "value", collection };
  }
  const fallback = type === "reference" ? UNTYPED_PERSISTENT.name : "";
  return { read: "object", shape: className && catalog?.has(className) ? className : fallback, collection };
}

export function shapeOf(info: ClassInfo, name = info.name): Shape {
  const fields = info.fields.map((field) => ({
    ...(field.type === "reference"
      ? { read: "reference" as const, collection: field.collection }
      : resultForm(field, info.generated?.catalog)),
    ...(isUnresolved(field) && { shape: UNKNOWN_KIND.name }),
    property: field.name,
  }));
  return { name, persistent: info.persistent, fields };
}
