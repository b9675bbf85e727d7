import { isOptional, isScalarName, isStreamName, type Obstacles, type PropertyRules } from "cache-gen/internal";
import { literal } from "./literals.js";
import { propertyKey } from "./names.js";
import type { ClassPlan, Plan } from "./plan.js";
import { obstaclesOf } from "./schema-obstacles.js";
import { classRules, ownKeysOf } from "./schema-rules.js";
import type { TypeWriter } from "./type-writer.js";

type Rules = ReadonlyMap<string, PropertyRules>;

/** How deep the types of embedded objects are written out. The checks go to any depth. */
const MAX_EMBEDDING = 4;

/** Writes one file's schema. It repeats its embedded and member classes: importing their schemas could make a load cycle. */
class SchemaWriter {
  readonly embedded = new Map<string, Rules>();
  readonly obstacles = new Map<string, Obstacles>();
  readonly ownKeys = new Map<string, string[]>();
  readonly #plan: Plan;
  readonly #types: TypeWriter;

  constructor(plan: Plan, types: TypeWriter, own: Rules) {
    this.#plan = plan;
    this.#types = types;
    const waiting = [...own.values()];
    for (const { type, class: className = "", inverse } of waiting) {
      const compiled =
        (type === "embedded" || inverse !== undefined) && plan.names.has(className) && plan.library.find(className);
      if (!compiled || this.embedded.has(className)) continue;
      const rules = classRules(plan, plan.of(compiled));
      this.embedded.set(className, rules);
      const obstacles = obstaclesOf(plan, plan.of(compiled), { isMember: inverse !== undefined });
      if (obstacles) this.obstacles.set(className, obstacles);
      const ownKeys = ownKeysOf(plan.of(compiled));
      if (ownKeys) this.ownKeys.set(className, ownKeys);
      waiting.push(...rules.values());
    }
  }

  objectType(properties: Rules, within: readonly string[]): string {
    const indent = "  ".repeat(within.length - 1);
    const fields = Array.from(
      properties,
      ([key, rules]) => `${indent}  ${propertyKey(key)}: ${this.#propertyType(rules, within)};\n`,
    );
    return `$z.Schema<${fields.length > 0 ? `{\n${fields.join("")}${indent}}` : "{}"}>`;
  }

  #propertyType(rules: PropertyRules, within: readonly string[]): string {
    const { type, collection, required } = rules;
    const isNullable = !collection && !required && isScalarName(type);
    if (isNullable && isOptional(rules)) return `$z.Nullish<${this.#valueType(rules)}>`;
    const element = isStreamName(type)
      ? "$z.Stream"
      : (this.#partType(rules, within) ?? `$z.Field<${this.#valueType(rules)}${isNullable ? " | null" : ""}>`);
    const schema = collection ? `$z.${collection === "list" ? "List" : "Keyed"}<${element}>` : element;
    return isOptional(rules) ? `$z.Optional<${schema}>` : schema;
  }

  #partType({ type, class: className = "", properties }: PropertyRules, within: readonly string[]): string | undefined {
    const rules = properties ? new Map(Object.entries(properties)) : this.embedded.get(className);
    if (type !== "embedded" || !rules || within.includes(className) || within.length > MAX_EMBEDDING) return undefined;
    return this.objectType(rules, [...within, className]);
  }

  #valueType({ type, class: className, values, collection, required, inverse }: PropertyRules): string {
    const one = { type, class: className, values, required: true };
    if (isScalarName(type)) return this.#types.property(one).accepts as string;
    const reads = this.#types.result(one);
    if (type === "value") return reads;
    if (inverse !== undefined) return `$.Member<${reads}>`;
    if (type === "embedded") return this.#plan.names.has(className ?? "") ? `${reads} | $.Values<${reads}>` : reads;
    return `$.Linkable<${reads}>${collection || required ? "" : " | null"}`;
  }
}

/** A zod schema for the values that `create` takes. Its type is stated, and a bundler may drop it if it is not used. */
export function schemaDeclaration(plan: Plan, types: TypeWriter, owner: ClassPlan): string {
  const own = classRules(plan, owner);
  const writer = new SchemaWriter(plan, types, own);
  const type = writer.objectType(own, [owner.compiled.name]);
  const embedded = new Map(Array.from(writer.embedded, ([name, rules]) => [name, rules.size > 0 ? rules : {}]));
  const obstacles = literal({ own: obstaclesOf(plan, owner), embedded: writer.obstacles }, 1);
  const ownKeys = literal({ own: ownKeysOf(owner), embedded: writer.ownKeys });
  const args = [literal(own, 1), literal(embedded, 2), obstacles, ownKeys];
  while (args.length > 1 && args.at(-1) === "{}") args.pop();
  return `export const ${owner.names.schemaIdentifier}: ${type} = /* @__PURE__ */ $z.schema(${args.join(", ")});`;
}
