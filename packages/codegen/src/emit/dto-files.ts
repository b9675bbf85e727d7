// The types and schemas of `toJSON()`. These files import only zod and each other, so that a browser can load them.
import { isField, isUnresolved } from "cache-gen/internal";
import type { CompiledClass } from "../model/library.js";
import { memberDocumentation, toMarkdown } from "./documentation.js";
import { ANY_JSON, type Form, ID, JSON_DECLARATION, keyed, listOf, literalForm, schemaTypeOf } from "./dto-forms.js";
import { literal } from "./literals.js";
import type { Member } from "./members.js";
import { type ClassNames, importPath, propertyKey } from "./names.js";
import { type ClassPlan, type Plan, runtimeBaseOf } from "./plan.js";
import { type GeneratedFile, moduleLine, printFile } from "./printing.js";
import { saveLimits } from "./schema-rules.js";

type Property = Extract<Member, { kind: "properties" }>;

interface Field {
  readonly key: string;
  readonly form: Form;
  readonly comment: string;
  readonly description: string;
  readonly readOnly: boolean | undefined;
}

const HUB_PATH = "dto";
const ID_TEXT = "Null until the object is first saved.";
const ID_FIELD: Field = { key: "id", form: ID, comment: `  /** ${ID_TEXT} */\n`, description: ID_TEXT, readOnly: true };

export const dtoPath = ({ path }: ClassNames): string => `${path}.dto`;

/** A class with no instances has none. */
export const hasDto = (plan: Plan, compiled: CompiledClass): boolean =>
  Boolean(plan.options.dto) && runtimeBaseOf(compiled) !== "CacheObject";

/** Whether objects of one class may hold those of another, at any depth. */
function embeds({ library }: Plan, outer: string, inner: string): boolean {
  const inside = new Set([outer]);
  for (const name of inside)
    for (const { type } of library.find(name)?.properties.values() ?? [])
      if (library.find(type)?.kind === "serial") inside.add(type);
  return inside.has(inner);
}

function partForm(plan: Plan, owner: ClassPlan, className: string, used: Set<ClassNames>): Form {
  const names = plan.names.get(className);
  if (!names) return keyed(ANY_JSON);
  if (names !== owner.names) used.add(names);
  const { dtoIdentifier: type, dtoSchemaIdentifier: schema } = names;
  // Files that import each other cannot read each other's schemas while they load.
  if (embeds(plan, className, owner.compiled.name)) return { type, schema: `z.lazy(() => ${schema})` };
  return { type, schema, schemaType: `typeof ${schema}` };
}

function elementForm(plan: Plan, owner: ClassPlan, member: Property, used: Set<ClassNames>): Form {
  const { descriptor, property } = member;
  if (descriptor.type === "embedded") return partForm(plan, owner, descriptor.class ?? "", used);
  if (descriptor.type === "reference" || descriptor.type === "object") return ID;
  if (isUnresolved(descriptor)) return ANY_JSON;
  return literalForm(descriptor, saveLimits(member, plan.library.effectiveParameters(property)));
}

function fieldsOf(plan: Plan, own: ClassPlan, used: Set<ClassNames>): Field[] {
  const fields = own.runtimeBase === "Persistent" ? [ID_FIELD] : [];
  for (const { key, member } of own.members.values()) {
    if (member.kind !== "properties" || !isField(member.descriptor)) continue;
    const { collection, readOnly } = member.descriptor;
    const element = elementForm(plan, own, member, used);
    fields.push({
      key: propertyKey(key),
      form: collection ? (collection === "list" ? listOf : keyed)(element) : element,
      comment: memberDocumentation(member.description, member.declaration(), member.deprecated),
      description: member.description,
      readOnly,
    });
  }
  return fields;
}

function meta(description: string, readOnly?: boolean): string {
  const entries = literal({ description: toMarkdown(description) || undefined, readOnly });
  return entries === "{}" ? "" : `.meta(${entries})`;
}

const block = (lines: readonly string[]) => (lines.length > 0 ? `{\n${lines.join("")}}` : "{}");

/** One pure call, so that a bundler may drop the whole of it. */
function schemaDeclaration({ names, compiled }: ClassPlan, fields: readonly Field[]): string {
  const type = block(fields.map(({ key, form }) => `  ${key}: ${schemaTypeOf(form)};\n`));
  const shape = block(fields.map((it) => `  ${it.key}: ${it.form.schema}${meta(it.description, it.readOnly)},\n`));
  const schema = `z.object(${shape})${meta(compiled.definition.description)}`;
  return `export const ${names.dtoSchemaIdentifier}: z.ZodObject<${type}> = /* @__PURE__ */ (() => ${schema})();`;
}

function namesLine(plan: Plan, verb: "import" | "export", from: string, names: ClassNames): string {
  const { zod, importExtension = "js" } = plan.options;
  const { dtoIdentifier, dtoSchemaIdentifier } = names;
  const clause = zod ? `{ type ${dtoIdentifier}, ${dtoSchemaIdentifier} }` : `type { ${dtoIdentifier} }`;
  return moduleLine(`${verb} ${clause}`, importPath(from, dtoPath(names), importExtension));
}

export function dtoFile(plan: Plan, own: ClassPlan): GeneratedFile {
  const { zod } = plan.options;
  const used = new Set<ClassNames>();
  const fields = fieldsOf(plan, own, used);
  const imports = Array.from(used, (names) => namesLine(plan, "import", own.names.path, names)).sort();
  const type = block(fields.map(({ key, form, comment }) => `${comment}  ${key}: ${form.type};\n`));
  const sections = [
    [...(zod ? [moduleLine("import * as z", "zod")] : []), ...imports].join("\n"),
    fields.some(({ form }) => /(?<![\w$"])\$Json\b/.test(form.type)) ? JSON_DECLARATION : "",
    // An interface would not fit the JsonObject that toJSON() gives in the base class.
    `/** What \`toJSON()\` gives for a \`${own.names.identifier}\`. */\nexport type ${own.names.dtoIdentifier} = ${type};`,
    zod ? schemaDeclaration(own, fields) : "",
  ];
  return printFile(dtoPath(own.names), sections.filter(Boolean));
}

export function dtoHub(plan: Plan, selected: readonly CompiledClass[]): GeneratedFile {
  const lines = selected
    .filter((compiled) => hasDto(plan, compiled))
    .map(({ name }) => namesLine(plan, "export", HUB_PATH, plan.names.get(name) as ClassNames));
  return printFile(HUB_PATH, [lines.join("\n") || "export {};"]);
}
