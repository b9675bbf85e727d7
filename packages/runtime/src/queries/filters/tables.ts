// From the names in a filter to tables and columns.
import type { ClassInfo, Property } from "../../classes/class-info.js";
import { isStreamName } from "../../classes/descriptor.js";
import { UsageError } from "../../errors.js";
import { isJsonName } from "../../values/type-table.js";
import { sqlName } from "../sql-names.js";
import type { Input } from "./input.js";

/** Where the properties of one class are in a statement. Those of an embedded object are in its owner's table. */
export interface Source {
  readonly info: ClassInfo;
  readonly alias: string;
  /** For an embedded object, such as `Home_`. */
  readonly prefix: string;
}

/** Bounds the work that one request can ask of the server. */
const MAX_TABLES = 16;

const UNCOMPARED = ["list", "status", "vector", "value", "object"];

function whyNoColumn({ type, column, collection, calculated }: Property, { prefix }: Source): string | undefined {
  if (collection) return "it is a collection";
  if (isStreamName(type)) return "it is a stream";
  if (column === false) return "SQL has no column with its value";
  if (calculated && (prefix || type === "embedded" || type === "reference")) return "it is calculated";
  return isJsonName(type) || UNCOMPARED.includes(type) ? "SQL cannot compare its values" : undefined;
}

/** Older generated code does not say which properties have an SqlFieldName, so a column's name would be a guess. */
export function assertDescribed({ idType }: ClassInfo, at: Input): void {
  if (idType) return;
  const reason = "this code was generated before cache-gen had where and orderBy. Run cache-gen again.";
  throw new UsageError("GENERATED_CODE_MISMATCH", reason, at.subject);
}

export function propertyOf(source: Source, key: string, at: Input): Property {
  const { name, properties } = source.info;
  const property = properties.get(key) ?? at.refuse(`${name} has no such property`);
  const reason = whyNoColumn(property, source);
  return reason ? at.refuse(`${name}.${key} cannot be used in where or orderBy: ${reason}`) : property;
}

const fieldOf = ({ prefix }: Source, { column, name }: Property) => prefix + (column || name);

export const columnOf = (source: Source, property: Property): string =>
  `${source.alias}.${sqlName(fieldOf(source, property))}`;

export const idOf = ({ alias }: Source): string => `${alias}.%ID`;

export const isId = ({ info, prefix }: Source, key: string): boolean => key === "id" && info.persistent && !prefix;

/** Undefined if the property's class was not generated. */
export async function classOf({ info }: Source, property: Property): Promise<ClassInfo | undefined> {
  return await info.generated?.catalog.find(property.class);
}

const generatedClassOf = async (source: Source, property: Property, at: Input) =>
  (await classOf(source, property)) ?? at.refuse(`${property.class} was not generated, so its properties are unknown`);

export const embeddedIn = async (source: Source, property: Property, at: Input): Promise<Source> => ({
  info: await generatedClassOf(source, property, at),
  alias: source.alias,
  prefix: `${fieldOf(source, property)}_`,
});

/** Gives each table of one SELECT and its subqueries an alias of its own. */
export class Tables {
  readonly root: Source;
  readonly #letter: string;
  #count = 0;

  constructor(info: ClassInfo, letter: string) {
    this.#letter = letter;
    this.root = { info, alias: `${letter}0`, prefix: "" };
  }

  /** The table that a reference or a relationship leads to. */
  async follow(source: Source, property: Property, at: Input): Promise<Source> {
    const info = await generatedClassOf(source, property, at);
    if (!info.table) at.refuse(`${info.name} has no table of its own`);
    if (++this.#count > MAX_TABLES)
      at.refuse(`the options follow more than ${MAX_TABLES} references and relationships`);
    return { info, alias: this.#letter + this.#count, prefix: "" };
  }
}

export const fromItem = ({ info, alias }: Source): string => `${info.table} ${alias}`;
