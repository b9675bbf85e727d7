import { z } from "zod";
import { isStreamName } from "../classes/descriptor.js";
import { isPlainObject } from "../values/json.js";
import { hasOwnJsonForm } from "../values/plain.js";
import { isScalarName } from "../values/type-table.js";
import { show } from "../values/wire.js";
import { isEmptyValue, problemWithMember, problemWithPart, refusalOr, valueChecker } from "./checks.js";
import { withCopiesIn } from "./copies.js";
import { dropOwnKeys, fromJsonForm, isBlankJson } from "./plain-forms.js";
import {
  type ClassRules,
  isOptional,
  type Obstacles,
  type OwnKeys,
  type PropertyRules,
  type SchemaObstacles,
} from "./rules.js";
import { report, type Screen, screened } from "./screened.js";
import { NO_OTHER_KEYS } from "./unknown-keys.js";

export const checkedBy = <T>(check: (value: unknown) => string | undefined): z.ZodCustom<T, T> =>
  z.custom<T>().superRefine((value, context) => {
    const message = check(value);
    if (message) context.addIssue({ code: "custom", message });
  });

export const streamContent = () => z.union([z.string(), z.instanceof(Uint8Array)]);

function valueSchema(rules: PropertyRules): z.ZodType {
  const check = valueChecker(rules);
  if (hasOwnJsonForm(rules.type)) return screened(checkedBy(check), fromJsonForm(rules));
  // The union is for programs that read its `.options`. The check takes chunks too.
  return isStreamName(rules.type)
    ? screened(streamContent(), (payload) => report(payload, check(payload.value)))
    : checkedBy(check);
}

/** A key is stored as a subscript, and this is the limit for a global's name with all its subscripts. */
const LONGEST_KEY = 511;

function elementsOf(items: unknown): unknown[] | undefined {
  if (items instanceof Map || Array.isArray(items)) return [...items.values()];
  return isPlainObject(items) ? Object.values(items) : undefined;
}

const sizeOf = (items: unknown) => elementsOf(items)?.length;
const isMany = (rules: PropertyRules) => rules.inverse !== undefined;
const isSinglePart = (rules: PropertyRules | undefined) => rules?.type === "embedded" && !rules.collection;

const firstOf = (obstacles: Obstacles | undefined) => obstacles?.create ?? obstacles?.save;

/** Builds the schema of one class, and of the classes that it embeds or has as members. */
export class SchemaBuilder {
  readonly #embedded: ReadonlyMap<string, ClassRules>;
  readonly #obstacles: SchemaObstacles;
  readonly #ownKeys: OwnKeys;
  readonly #building = new Set<ClassRules>();
  readonly #objects = new Map<ClassRules, z.ZodObject>();
  readonly #members = new Map<PropertyRules, ClassRules>();

  constructor(embedded: Readonly<Record<string, ClassRules>>, obstacles: SchemaObstacles, ownKeys: OwnKeys) {
    this.#ownKeys = ownKeys;
    this.#obstacles = obstacles;
    this.#embedded = new Map(Object.entries(embedded));
  }

  root(properties: ClassRules): z.ZodObject {
    const obstacle = firstOf(this.#obstacles.own);
    // A schema with another shape is for something else than this class's `create`, so it checks only the values.
    const forCreate = new WeakSet<z.ZodType>();
    const root = screened(this.#object(properties), (payload, _, schema) => {
      if (forCreate.has(schema)) return report(payload, obstacle);
      if (payload.value === undefined) payload.value = {};
      dropOwnKeys(payload, schema, properties, this.#ownKeys.own);
      return !isPlainObject(payload.value) && report(payload, `expected initial values, got ${show(payload.value)}`);
    });
    return obstacle ? withCopiesIn(forCreate, root) : root;
  }

  #object(properties: ClassRules): z.ZodObject {
    let schema = this.#objects.get(properties);
    if (!schema) {
      this.#building.add(properties);
      const shape = Object.entries(properties).map(([key, rules]) => [key, this.#property(rules)]);
      schema = z.object(Object.fromEntries(shape)).catchall(NO_OTHER_KEYS);
      this.#building.delete(properties);
      this.#objects.set(properties, schema);
    }
    return schema;
  }

  #property(rules: PropertyRules): z.ZodType {
    const { type, collection, required, assigned } = rules;
    const element = isMany(rules) ? this.#member(rules) : type === "embedded" ? this.#part(rules) : valueSchema(rules);
    const schema = collection ? this.#collection(rules, element) : element;
    if (!isOptional(rules)) return schema;
    if (collection) return schema.optional();
    if (!required) return (isScalarName(type) ? schema.nullable() : schema).optional();
    // The type of a required property has no null.
    return (assigned ? schema.overwrite((value) => value ?? undefined) : schema).optional();
  }

  #collection({ collection, required, assigned }: PropertyRules, element: z.ZodType): z.ZodType {
    const schema = collection === "list" ? z.array(element) : z.map(z.string().min(1).max(LONGEST_KEY), element);
    return screened(schema, (payload) => {
      if (payload.value === null) payload.value = collection === "list" ? [] : new Map();
      if (collection === "array" && isPlainObject(payload.value))
        payload.value = new Map(Object.entries(payload.value));
      const isEmpty = payload.value === undefined || sizeOf(payload.value) === 0;
      return Boolean(required && !assigned && isEmpty) && report(payload, "Required");
    });
  }

  #propertiesOf({ properties, class: className = "" }: PropertyRules): ClassRules | undefined {
    return properties ?? this.#embedded.get(className);
  }

  #obstaclesOf({ class: className = "" }: PropertyRules): Obstacles | undefined {
    return this.#obstacles.embedded?.[className];
  }

  #ownKeysOf({ class: className = "" }: PropertyRules): readonly string[] | undefined {
    return this.#ownKeys.embedded?.[className];
  }

  #innerRules(rules: PropertyRules, key: string): PropertyRules | undefined {
    const properties = this.#propertiesOf(rules);
    return properties && Object.hasOwn(properties, key) ? properties[key] : undefined;
  }

  /** Whether the values for an embedded object hold themselves. `path` has those that lead to them. */
  #isCyclic(rules: PropertyRules, value: unknown, path = new Set<unknown>()): boolean {
    if (!isPlainObject(value)) return false;
    if (path.has(value)) return true;
    path.add(value);
    const isCyclic = Object.entries(value).some(([key, item]) => {
      const inner = this.#innerRules(rules, key);
      const parts = inner?.collection ? (elementsOf(item) ?? []) : [item];
      return (
        inner && (inner.type === "embedded" || isMany(inner)) && parts.some((part) => this.#isCyclic(inner, part, path))
      );
    });
    path.delete(value);
    return isCyclic;
  }

  /** An embedded object, or the values for one. */
  #part(rules: PropertyRules): z.ZodType {
    const properties = this.#propertiesOf(rules);
    const isRequired = !rules.collection && !isOptional(rules);
    const screen: Screen = (payload, dropsKeys, schema) => {
      if (properties) dropOwnKeys(payload, schema, properties, this.#ownKeysOf(rules));
      const { value } = payload;
      if (this.#isCyclic(rules, value)) return report(payload, "An embedded object cannot contain itself");
      if (isRequired && this.#isEmpty(rules, value, dropsKeys)) return report(payload, "Required");
      // `create` cannot make an element of a class that was not generated.
      if (!isPlainObject(value) || (rules.collection && !properties))
        return report(payload, problemWithPart(rules.class, value));
      // A server does not validate an embedded object that nothing was done to.
      if (!rules.collection && !rules.properties && this.#isUntouched(rules, value)) return true;
      // Only an element is made by `%New`. A single embedded object comes with its owner.
      const obstacle = rules.collection ? firstOf(this.#obstaclesOf(rules)) : this.#obstaclesOf(rules)?.save;
      return obstacle !== undefined && report(payload, obstacle);
    };
    // The keys of a class that was not generated may be real ones, so they are never dropped.
    if (!properties) return screened(z.strictObject({}), screen);
    const build = () => screened(this.#object(properties), screen);
    return this.#building.has(properties) ? z.lazy(build) : build();
  }

  /** A member of a relationship: an object, an id, or the values for a new one. */
  #member(rules: PropertyRules): z.ZodType {
    const all = this.#propertiesOf(rules);
    if (!all) return checkedBy((value) => problemWithMember(rules, value));
    const properties =
      this.#members.get(rules) ?? Object.fromEntries(Object.entries(all).filter(([key]) => key !== rules.inverse));
    this.#members.set(rules, properties);
    const screen: Screen = (payload, _, schema) => {
      dropOwnKeys(payload, schema, all, this.#ownKeysOf(rules));
      if (!isPlainObject(payload.value)) return report(payload, problemWithMember(rules, payload.value));
      const obstacle = firstOf(this.#obstaclesOf(rules));
      if (obstacle) return report(payload, obstacle);
      return this.#isCyclic(rules, payload.value) && report(payload, "A member cannot contain itself");
    };
    const build = () => screened(this.#object(properties), screen);
    return this.#building.has(properties) ? z.lazy(build) : build();
  }

  #isUntouched(rules: PropertyRules | undefined, value: unknown): boolean {
    if (value === undefined) return true;
    if (!rules || !isSinglePart(rules) || !isPlainObject(value)) return false;
    const properties = this.#propertiesOf(rules);
    if (properties && isBlankJson(properties, value)) return true;
    return Object.entries(value).every(([key, item]) => this.#isUntouched(this.#innerRules(rules, key), item));
  }

  /** An embedded object is empty if all its properties are. What is unfit is not empty, and is reported elsewhere. */
  #isEmpty(rules: PropertyRules | undefined, value: unknown, dropsKeys: boolean): boolean {
    if (value === undefined) return true;
    if (!rules) return dropsKeys;
    if (rules.collection) return value === null || sizeOf(value) === 0;
    if (rules.type !== "embedded") return !refusalOr(() => (isEmptyValue(rules, value) ? undefined : "Not empty"));
    return (
      isPlainObject(value) &&
      Object.entries(value).every(([key, item]) => this.#isEmpty(this.#innerRules(rules, key), item, dropsKeys))
    );
  }
}
