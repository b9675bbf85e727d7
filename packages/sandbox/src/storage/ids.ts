import type { CompiledClass, CompiledProperty } from "cache-gen/codegen";
import { textOf } from "cache-gen/internal";
import { StatusFailure } from "../basics/errors.js";
import { assignmentOf, isUnassigned, nextNumber } from "./assigned-values.js";
import type { Database } from "./database.js";
import { logicalValue, type Stored, storedAt, type Values } from "./rows.js";
import { rulesOf } from "./validation.js";

const SEPARATOR = "||";

export const parentProperty = ({ properties }: CompiledClass): CompiledProperty | undefined =>
  [...properties.values()].find((property) => property.cardinality === "parent");

/** The properties that make up an id, after a child's parent: the IdKey's, or else the identity. */
function keyPaths(compiled: CompiledClass): string[] {
  const idKey = [...compiled.indexes.values()].find((index) => index.idKey && index.properties.length > 0);
  if (idKey) return idKey.properties.filter((path) => path !== parentProperty(compiled)?.name);
  return [...compiled.properties.values()].flatMap(({ name, identity }) => (identity ? name : []));
}

const partAt = (values: Values, path: string) => textOf(logicalValue(storedAt(values, path.split("."))));

/** The property at `path`, if it waits for the server to give it a number. */
function unnumbered({ library }: Database, { properties }: CompiledClass, values: Values, path: string) {
  const property = properties.get(path);
  return property && assignmentOf(library, property) && isUnassigned(values, path) ? property : undefined;
}

function isReference({ library }: Database, { properties }: CompiledClass, path: string): boolean {
  const property = properties.get(path);
  return property !== undefined && rulesOf(library, property).declared.type === "reference";
}

/** The id that a row's values dictate, or a new one. A child's id starts with its parent's. */
export function idFor(
  namespace: Database,
  compiled: CompiledClass,
  values: Values,
  existing: string | undefined,
): string {
  const extent = namespace.extentOf(compiled);
  const paths = keyPaths(compiled);
  const parts = paths.map((path) => {
    const counter = unnumbered(namespace, compiled, values, path);
    if (counter && existing !== undefined) throw new StatusFailure(5814, compiled.name);
    return counter ? String(nextNumber(namespace, compiled, counter)) : partAt(values, path);
  });
  if (parts.includes("")) throw new StatusFailure(5659, `${compiled.name}::${paths.join(",")}`);
  // Only a reference may bring a separator into an id. The vendor calls the result of any other unpredictable.
  const broken = paths.find((path, at) => parts[at]?.includes(SEPARATOR) && !isReference(namespace, compiled, path));
  if (broken) throw new StatusFailure(5001, `The id key's ${compiled.name}:${broken} must not contain "${SEPARATOR}"`);
  if (parts.length === 0) parts.push(existing?.split(SEPARATOR).at(-1) ?? String(namespace.store.increment(extent)));
  const parent = parentProperty(compiled);
  const id = (parent ? [partAt(values, parent.name), ...parts] : parts).join(SEPARATOR);
  if (existing !== undefined && id !== existing) throw new StatusFailure(5814, compiled.name);
  if (existing === undefined && namespace.store.read(extent, id)) throw new StatusFailure(5805, extent, id);
  return id;
}

/** The numbers that `idFor` drew to make this id, by property. */
export function numbersInId(
  namespace: Database,
  compiled: CompiledClass,
  id: string,
  values: Values,
): Map<string, Stored> {
  const numbers = new Map<string, Stored>();
  const pieces = id.split(SEPARATOR);
  for (const path of keyPaths(compiled).toReversed()) {
    // A reference's id may itself have several pieces.
    const [piece = ""] = pieces.splice(-partAt(values, path).split(SEPARATOR).length);
    if (unnumbered(namespace, compiled, values, path)) numbers.set(path, BigInt(piece));
  }
  return numbers;
}
