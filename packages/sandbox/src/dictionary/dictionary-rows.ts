import type { ClassDefinition } from "cache-gen/codegen";
import type { Database } from "../storage/database.js";
import type { Row, Stored } from "../storage/rows.js";
import { isDictionaryClass } from "./dictionary-classes.js";
import { COMPILED, type Columns, classColumns, WRITTEN } from "./dictionary-columns.js";

function toStored(value: Columns[string], column: string): Stored {
  if (column === "Implementation")
    return { kind: "stream", className: "%Stream.GlobalCharacter", chunks: value ? [String(value)] : [], key: {} };
  if (typeof value === "object")
    return {
      kind: "collection",
      className: "%Collection.ArrayOfDT",
      elementClass: "",
      values: new Map(Object.entries(value)),
    };
  return typeof value === "string" || value === undefined ? (value ?? "") : BigInt(value);
}

/** The tables with one row for each class. */
export const CLASS_TABLES = ["%Dictionary.ClassDefinition", "%Dictionary.CompiledClass"];

function columnsOfClass(namespace: Database, table: string, name: string, definition: ClassDefinition): Columns[] {
  const written = WRITTEN[table];
  if (written) return written(definition, name);
  const compiled = namespace.library.find(name);
  if (compiled) return COMPILED[table]?.(compiled, namespace) ?? [];
  // The server's own classes count as compiled. Any other that the library lacks has only been saved.
  return table === "CompiledClass" && definition.source === "system"
    ? [{ ...classColumns(name, definition), PrimarySuper: `~${[name, ...definition.supers].join("~")}~` }]
    : [];
}

/** One class's rows in a dictionary table, with their ids. */
export function rowsOfClass(
  namespace: Database,
  extent: string,
  parent: string,
  definition: ClassDefinition,
): [string, Row][] {
  const table = extent.slice("%Dictionary.".length);
  const declared = WRITTEN[`${table.replace("Compiled", "")}Definition`]?.(definition, parent) ?? [];
  const declaredOrder = new Map(declared.map(({ Name }, at) => [Name, at + 1]));
  return columnsOfClass(namespace, table, parent, definition).map((columns, at) => {
    const all = { ...columns, parent, SequenceNumber: declaredOrder.get(columns.Name) ?? at + 1 };
    const values = new Map(Object.entries(all).map(([column, value]) => [column, toStored(value, column)]));
    return [CLASS_TABLES.includes(extent) ? parent : `${parent}||${columns.Name}`, { className: extent, values }];
  });
}

/** The rows of a dictionary table; undefined for any other extent. */
export function dictionaryRows(
  namespace: Database,
  extent: string,
  definitions: () => ReadonlyMap<string, ClassDefinition>,
): Map<string, Row> | undefined {
  if (!isDictionaryClass(extent)) return undefined;
  return new Map([...definitions()].flatMap(([name, definition]) => rowsOfClass(namespace, extent, name, definition)));
}
