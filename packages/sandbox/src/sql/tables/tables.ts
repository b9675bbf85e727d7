import {
  type CompiledClass,
  type CompiledProperty,
  columnTypeOf,
  idTypeOf,
  type Library,
  numericLimit,
} from "cache-gen/codegen";
import { Fault, packList, type Scalar, unpackList } from "cache-gen/internal";
import { isDictionaryClass } from "../../dictionary/dictionary-classes.js";
import type { Namespace } from "../../engine/namespace.js";
import type { ServerProcess } from "../../engine/process.js";
import { ServerObject, text, type Value } from "../../engine/server-object.js";
import { Instance } from "../../objects/instance.js";
import { isStorable } from "../../storage/properties.js";
import { isComposite, logicalValue, type Row, type Stored, storedAt } from "../../storage/rows.js";
import { rulesOf } from "../../storage/validation.js";
import { columnType, isStream, type SqlType, typeOf, VARCHAR } from "../values/types.js";

export interface TableColumn {
  readonly name: string;
  readonly type: SqlType;
  /** The property, or the way to it through embedded objects. Empty for the id. */
  readonly path: readonly CompiledProperty[];
}

export interface Table {
  readonly compiled: CompiledClass;
  /** The id comes first. */
  readonly columns: readonly [TableColumn, ...TableColumn[]];
}

function propertyType(library: Library, property: CompiledProperty, isEmbedded: boolean): SqlType {
  const { declared, parameters } = rulesOf(library, property);
  const shown = {
    ...columnTypeOf(library, declared),
    scale: declared.scale,
    required: !isEmbedded && declared.required,
  };
  const type = columnType(shown, shown.type === declared.type ? numericLimit(parameters.MAXLEN) : undefined);
  const datatype = declared.collection ? undefined : library.find(property.type);
  const isA = (name: string) => datatype?.primaryChain.includes(name);
  if (isA("%MV.Date")) return typeOf("mvDate", { nullable: type.nullable });
  // It declares no OdbcType, and so has the default.
  if (isA("%Library.StringTimeStamp")) return { ...type, odbcType: VARCHAR };
  if (type.form === "date") return { ...type, earliest: numericLimit(parameters.MINVAL) };
  if (type.form === "list") return { ...type, ...listDetails(library, property) };
  if (type.form !== "string") return type;
  const isExact = declared.type !== "string" || isA("%Library.ExactString");
  const written = (parameters.COLLATION ?? datatype?.parameters.COLLATION)?.toUpperCase();
  return { ...type, collation: written || (isExact ? "EXACT" : "SQLUPPER"), labels: labelsOf(library, property) };
}

function listDetails(library: Library, property: CompiledProperty): Partial<SqlType> {
  const { declared, parameters } = rulesOf(library, property);
  if (!declared.collection) return { delimiter: parameters.ODBCDELIMITER || undefined };
  const element = columnType(columnTypeOf(library, { ...declared, collection: undefined }));
  return { element: { ...element, labels: labelsOf(library, property) } };
}

/** In each list the first character is the delimiter. */
function labelsOf(library: Library, property: CompiledProperty): SqlType["labels"] {
  const { VALUELIST, DISPLAYLIST } = rulesOf(library, property).parameters;
  const isEnum = library.find(property.type)?.primaryChain.includes("%Library.EnumString");
  if (!isEnum || !VALUELIST || !DISPLAYLIST) return undefined;
  const itemsOf = (list: string) => list.slice(1).split(list.charAt(0));
  const labels = itemsOf(DISPLAYLIST);
  return new Map(itemsOf(VALUELIST).map((value, at) => [value, labels[at] ?? ""]));
}

/** A keyed array is a table of its own on a server, which the sandbox does not have. */
function propertyColumns(library: Library, compiled: CompiledClass, outer: readonly CompiledProperty[]): TableColumn[] {
  return [...compiled.properties.values()].flatMap((property) => {
    const { declared } = rulesOf(library, property);
    const isChildTable = property.collection === "array" && !isDictionaryClass(compiled.name);
    if (isChildTable || !(isStorable(property) || (property.calculated && property.sqlComputed && outer.length === 0)))
      return [];
    const path = [...outer, property];
    const embedded = declared.type === "embedded" && !declared.collection ? library.find(property.type) : undefined;
    if (embedded) return propertyColumns(library, embedded, path);
    const name = path.map((step) => step.sqlFieldName ?? step.name).join("_");
    return [{ name, path, type: propertyType(library, property, outer.length > 0) }];
  });
}

export function tableOf(library: Library, compiled: CompiledClass): Table {
  const type = columnType({ type: idTypeOf(compiled), required: true });
  const id: TableColumn = {
    name: compiled.rowIdName,
    path: [],
    type: type.form === "string" ? { ...type, collation: "EXACT" } : type,
  };
  const names = new Set([id.name.toLowerCase()]);
  const isFirstOfItsName = ({ name }: TableColumn) => !names.has(name.toLowerCase()) && names.add(name.toLowerCase());
  return { compiled, columns: [id, ...propertyColumns(library, compiled, []).filter(isFirstOfItsName)] };
}

/** A calculated column with no body is NULL, so that `SELECT *` works all the same. */
function calculated(process: ServerProcess, row: Row, property: CompiledProperty): Scalar {
  try {
    const value = new Instance(process, process.namespace.requireClass(row.className))
      .load(row.values)
      .get(property.name, true);
    return value instanceof ServerObject ? "" : value;
  } catch (error) {
    if (error instanceof Fault) return "";
    throw error;
  }
}

/** A stored row, as a query reads it. */
export interface TableRow {
  readonly id: string;
  readonly row: Row;
}

/** How to read a column's logical value. A stream's is an OID, which `%Stream.Object` opens. */
export function columnReader(
  { compiled }: Table,
  { path, type }: TableColumn,
): (process: ServerProcess, stored: TableRow) => Scalar {
  const property = path.at(-1);
  const names = path.map((step) => step.name);
  const asTyped = (value: Scalar) =>
    type.form === "integer" && typeof value === "string" && /^[1-9]\d{0,17}$/.test(value) ? BigInt(value) : value;
  if (!property) return (_process, { id }) => asTyped(id);
  if (property.calculated) return (process, { row }) => calculated(process, row, property);
  if (!isStream(type)) return (_process, { row }) => asTyped(logicalValue(storedAt(row.values, names)));
  return (process, { id, row }) => {
    const stored = storedAt(row.values, names);
    const hasContent = isComposite(stored) && stored.kind === "stream" && stored.chunks.length > 0;
    return hasContent ? packList([id, process.namespace.extentOf(compiled), ...names]) : "";
  };
}

function storedStream({ store }: Namespace, oid: string): Stored {
  const [id = "", extent = "", ...names] = unpackList(oid).map(text);
  const row = store.read(extent, id);
  return row ? storedAt(row.values, names) : "";
}

export const openStoredStream = (process: ServerProcess, oid: string): Value =>
  process.swizzle(storedStream(process.namespace, oid));

/** Undefined if the stream has gone since its row was read. */
export function storedStreamContent(namespace: Namespace, oid: string): string | undefined {
  const stored = storedStream(namespace, oid);
  return isComposite(stored) && stored.kind === "stream" ? stored.chunks.join("") : undefined;
}
