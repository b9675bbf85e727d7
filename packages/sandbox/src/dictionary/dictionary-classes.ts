import { type ClassDefinition, parseClassFile } from "cache-gen/codegen";
import type { Doubt } from "../settings/doubts.js";

const MEMBER = "parent Name Description SequenceNumber:n Internal? Deprecated?";
const CLASS =
  "Name Description Super ClassType ClientDataType Import Inheritance SqlTableName SqlRowIdName SqlRowIdPrivate? ViewQuery Abstract? NoExtent? Deprecated? System:n Hidden? GeneratedBy Deployed:n _Language";
const PROPERTY = `${MEMBER} Type Collection Relationship? Cardinality Inverse OnDelete Required? Calculated? SqlComputed? Transient?
  Private? ReadOnly? MultiDimensional? _Identity? InitialExpression SqlFieldName Parameters[]`;
const METHOD = `${MEMBER} ClassMethod? ClientMethod? FormalSpec ReturnType ReturnTypeParams Private? NotInheritable?`;
const QUERY = `${MEMBER} Type FormalSpec SqlQuery Private? Parameters[]`;
const INDEX = `${MEMBER} Properties _Unique? PrimaryKey? IdKey? Extent?`;
const PARAMETER = `${MEMBER} _Default Expression Type Abstract? Encoded?`;

/** The columns that the sandbox has, all from the class reference: `?` is a boolean, `:n` an integer, `[]` an array, `~` a stream. */
const TABLES: Record<string, string> = {
  ClassDefinition: CLASS,
  PropertyDefinition: PROPERTY,
  MethodDefinition: `${METHOD} Abstract? CodeMode _Language Implementation~`,
  QueryDefinition: QUERY,
  IndexDefinition: INDEX,
  ParameterDefinition: PARAMETER,
  CompiledClass: `${CLASS} PrimarySuper SqlQualifiedNameQ`,
  CompiledProperty: `${PROPERTY} Origin`,
  CompiledMethod: `${METHOD} Origin Stub`,
  CompiledQuery: `${QUERY} Origin`,
  CompiledIndex: `${INDEX} Origin SystemAssigned?`,
  CompiledParameter: `${PARAMETER} Origin`,
};

const TYPES: Record<string, string> = {
  "": '%String(MAXLEN = "")',
  "?": "%Boolean",
  ":n": "%Integer",
  "~": "%Stream.GlobalCharacter",
  "[]": "array Of %String",
};

/** The columns that no source confirms on Caché. */
const LATE_COLUMNS = ["SystemAssigned", "Stub", "ReturnTypeParams"];

/** The underscore belongs to the SQL name only. */
function declare(column: string, contrary: ReadonlySet<Doubt>): string {
  const [, underscore, name = "", suffix = ""] = /^(_?)(\w+)(.*)$/.exec(column) ?? [];
  if (contrary.has("early-dictionary") && LATE_COLUMNS.includes(name)) return "";
  const declaration = `Property ${name} As ${TYPES[suffix]}`;
  // A transient property has no column, so the object keeps its values while SQL sees one that is never filled.
  if (contrary.has("null-parameters") && name === "Parameters")
    return `${declaration} [ Transient ]; Property ParametersColumn As %List [ Private, SqlFieldName = Parameters ];`;
  if (contrary.has("null-bodies") && name === "Implementation")
    return `${declaration} [ SqlFieldName = Body ]; Property BodyColumn As %Stream.GlobalCharacter [ Private, SqlFieldName = Implementation ];`;
  return `${declaration}${underscore ? ` [ SqlFieldName = _${name} ]` : ""};`;
}

/** The dictionary as ordinary classes, so that SQL and `%OpenId` serve it as they do any other. */
export function dictionaryClasses(contrary: ReadonlySet<Doubt>): ClassDefinition[] {
  const sources = Object.entries(TABLES).map(([table, columns]) => {
    const key = columns.startsWith("parent") ? "(parent, Name)" : "Name";
    const properties = columns.split(/\s+/).map((column) => declare(column, contrary));
    return `Class %Dictionary.${table} Extends %Persistent { ${properties.join(" ")} Index Key On ${key} [ IdKey ]; }`;
  });
  return [
    ...sources,
    "Class %SQL.StatementParameter Extends %SerialObject { Property colName As %String(MAXLEN = 255); }",
  ].flatMap((source) => parseClassFile(source, "system.cls"));
}

export const isDictionaryClass = (name: string): boolean =>
  name.startsWith("%Dictionary.") && Object.hasOwn(TABLES, name.slice(12));
