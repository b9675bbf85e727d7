// Class definitions are read as text, and an 8-bit sandbox holds them as bytes.
import { type ClassDefinition, qualifyClassName, tableNameOf, type Warning } from "cache-gen/codegen";
import type { CodePage } from "cache-gen/internal";
import { encodeProse, holds } from "../basics/locale.js";

type Convert = (text: string, field: string) => string;

/** Parameters are keyed by the user's own names, so keys are converted too. */
function mapText<T>(value: T, convert: Convert, field = ""): T {
  if (typeof value === "string") return convert(value, field) as T;
  if (Array.isArray(value)) return value.map((item) => mapText(item, convert)) as T;
  if (typeof value !== "object" || value === null) return value;
  const entries = Object.entries(value).map(([key, item]) => [convert(key, ""), mapText(item, convert, key)]);
  return Object.fromEntries(entries);
}

export const decodeClass = (definition: ClassDefinition, codePage: CodePage | undefined): ClassDefinition =>
  codePage ? mapText(definition, codePage.decode) : definition;

/** For a class whose text fits, its descriptions aside. */
export function encodeClass(definition: ClassDefinition, codePage: CodePage | undefined): ClassDefinition {
  if (!codePage) return definition;
  // Whether a table's name needs quotes depends on its letters, which bytes do not show.
  const table = definition.table ?? tableNameOf(qualifyClassName(definition.name), definition.sqlTableName);
  return mapText({ ...definition, table }, (text) => encodeProse(text, codePage));
}

/** The classes of some files, without what no such server could have. `warnings` is told of each loss. */
export function encodeClasses(
  classes: readonly ClassDefinition[],
  codePage: CodePage | undefined,
  warnings: Warning[],
): readonly ClassDefinition[] {
  if (!codePage) return classes;
  const fits = (declaration: object, label: string) => {
    const lacking = new Set<string>();
    mapText(declaration, (text, field) => {
      if (field !== "source" && !holds(text, codePage)) lacking.add(field);
      return text;
    });
    if (lacking.size === 0) return true;
    const isKept = lacking.size === 1 && lacking.has("description");
    const outcome = isKept ? "its description has HTML references for it" : "the sandbox leaves it out";
    warnings.push({
      kind: "unsupported",
      message: `${label} has text that ${codePage.name} cannot hold, so ${outcome}`,
    });
    return isKept;
  };
  return classes.flatMap(({ properties, methods, queries, indexes, ...head }) => {
    if (!fits(head, head.name)) return [];
    const fitting = <T extends { name: string }>(members: T[]) =>
      members.filter((member) => fits(member, `${head.name}:${member.name}`));
    const members = {
      properties: fitting(properties),
      methods: fitting(methods),
      queries: fitting(queries),
      indexes: fitting(indexes),
    };
    return encodeClass({ ...head, ...members }, codePage);
  });
}
