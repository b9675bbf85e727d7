// The values that a server fills in as it files a row: identities, counters and versions.
import type { CompiledClass, CompiledProperty, Library } from "cache-gen/codegen";
import { textOf } from "cache-gen/internal";
import { StatusFailure } from "../basics/errors.js";
import type { Database } from "./database.js";
import { logicalValue, type Row, type Stored, type Values } from "./rows.js";

/** Who writes a row. The two differ in which of these values they may give. */
export type Filer = "object" | "sql";

export type Assignment = "identity" | "counter" | "autoIncrement" | "rowVersion";

const BY_DATATYPE = new Map<string, Assignment>([
  ["%Library.Counter", "counter"],
  ["%Library.AutoIncrement", "autoIncrement"],
  ["%Library.RowVersion", "rowVersion"],
]);

/** How the server fills in this property, if it does. Such a property may be left empty even if it is required. */
export function assignmentOf(library: Library, property: CompiledProperty): Assignment | undefined {
  if (property.identity) return "identity";
  if (property.collection) return undefined;
  return BY_DATATYPE.get(library.find(property.type)?.primaryChain.find((name) => BY_DATATYPE.has(name)) ?? "");
}

/** A refusal that the vendor documents by its SQLCODE, which is the status's first parameter. */
const refusal = (sqlcode: number, message: string) => new StatusFailure(5540, BigInt(sqlcode), message);

const textAt = (values: Values | undefined, name: string) => textOf(logicalValue(values?.get(name) ?? ""));

/** Zero asks for the next number, as no value does. */
export const isUnassigned = (values: Values, name: string): boolean => ["", "0"].includes(textAt(values, name));

/** A class shares its counters with the others of its extent. An identity counts with the ids. */
function counterOf(namespace: Database, compiled: CompiledClass, { name, identity }: CompiledProperty): string {
  return identity ? namespace.extentOf(compiled) : `${namespace.extentOf(compiled)} ${name}`;
}

export const nextNumber = (namespace: Database, compiled: CompiledClass, property: CompiledProperty): bigint =>
  namespace.store.increment(counterOf(namespace, compiled, property));

/** Refuses a value that is the server's to give. `old` is the stored row, on an update. */
export function checkGivenValues(
  { library }: Database,
  compiled: CompiledClass,
  values: Values,
  old: Row | undefined,
  filer: Filer,
): void {
  for (const property of compiled.properties.values()) {
    const { name } = property;
    const assignment = assignmentOf(library, property);
    if (!assignment || textAt(values, name) === textAt(old?.values, name)) continue;
    // An object cannot set its row version, so one that differs is merely old.
    if (assignment === "rowVersion" && filer === "sql") throw refusal(-138, `Field '${name}' is read-only`);
    if (assignment === "counter" && old && !isUnassigned(old.values, name))
      throw refusal(-105, `The counter '${name}' cannot change once it has a value`);
    if (assignment !== "identity") continue;
    if (old) throw new StatusFailure(5814, compiled.name);
    if (filer === "sql" && compiled.parameters.ALLOWIDENTITYINSERT !== "1")
      throw refusal(-111, `The identity '${name}' cannot be given unless the class has ALLOWIDENTITYINSERT = 1`);
  }
  const version = compiled.parameters.VERSIONPROPERTY;
  if (version && old && textAt(values, version) !== textAt(old.values, version))
    throw new StatusFailure(5800, compiled.name);
}

/** Draws the numbers that a row still lacks, and its new versions. No rollback gives a number back. */
export function assignValues(
  namespace: Database,
  compiled: CompiledClass,
  values: Values,
  old: Row | undefined,
): Map<string, Stored> {
  const assigned = new Map<string, Stored>();
  for (const property of compiled.properties.values()) {
    const { name } = property;
    const assignment = assignmentOf(namespace.library, property);
    if (assignment === "rowVersion") assigned.set(name, namespace.store.increment("row version"));
    else if (!assignment || old) continue;
    else if (isUnassigned(values, name)) assigned.set(name, nextNumber(namespace, compiled, property));
    else if (assignment !== "autoIncrement" && /^\d+$/.test(textAt(values, name)))
      namespace.store.advance(counterOf(namespace, compiled, property), BigInt(textAt(values, name)));
  }
  const version = compiled.parameters.VERSIONPROPERTY;
  if (version && old) assigned.set(version, BigInt(Number.parseInt(textAt(values, version), 10) || 0) + 1n);
  return assigned;
}
