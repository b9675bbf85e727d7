// What makes `create` or `save` refuse a class, whatever values are given.
import { isOptional, type Obstacles } from "cache-gen/internal";
import type { CompiledClass, CompiledProperty, Library } from "../model/library.js";
import { propertyTypeOf } from "../model/value-types.js";
import type { ClassPlan, Plan } from "./plan.js";
import { idKeyPaths, propertyRules } from "./schema-rules.js";

/** The callbacks that run before a new object's properties are checked. `%OnBeforeSave` runs after. */
const EARLY_CALLBACKS = ["%OnNew", "%OnAddToSaveSet", "%OnValidateObject"];

/** Whether code that only a server runs may set any property first: a callback, a setter, or an unknown superclass's. */
const mayFillItself = (library: Library, { methods, properties, ancestors }: CompiledClass) =>
  EARLY_CALLBACKS.some((name) => methods.has(name)) ||
  [...properties.keys()].some((name) => methods.has(`${name}Set`)) ||
  [...ancestors].some((name) => !library.find(name));

/** Whether the save checks a property that neither the program nor the server gives a value. */
function keepsInitialValue(property: CompiledProperty): boolean {
  const { type, collection, calculated, multidimensional, cardinality, sqlComputed } = property;
  if (calculated || multidimensional || cardinality || sqlComputed) return false;
  return type === "%Library.RowVersion" ? collection !== undefined : Boolean(property.readOnly || property.private);
}

function whyUnsaveable(plan: Plan, owner: ClassPlan): string | undefined {
  const { library } = plan;
  const { compiled } = owner;
  for (const property of compiled.properties.values()) {
    if (!keepsInitialValue(property) || library.find(property.origin)?.isSystem) continue;
    const keyPaths = idKeyPaths(compiled).flatMap(([name, ...rest]) => (name === property.name ? [rest] : []));
    const rules = propertyRules(plan, owner, { property, descriptor: propertyTypeOf(library, property) }, keyPaths);
    if (isOptional(rules) || (rules.collection && !rules.required)) continue;
    if (mayFillItself(library, compiled)) return undefined;
    const fault = (property.initialExpression ?? '""') === '""' ? "is required" : "has an unfit initial value";
    return `No new ${compiled.name} can be saved: ${property.name} ${fault}, and cannot be set`;
  }
  return undefined;
}

export function obstaclesOf(plan: Plan, owner: ClassPlan): Obstacles | undefined {
  const { name, kind, definition } = owner.compiled;
  const isStored = kind === "persistent" || kind === "serial";
  const isAbstract = definition.abstract && (isStored || kind === "registered");
  const create = isAbstract ? `${name} is abstract. Use the schema of a subclass` : undefined;
  const save = isStored ? whyUnsaveable(plan, owner) : undefined;
  return create || save ? { create, save } : undefined;
}
