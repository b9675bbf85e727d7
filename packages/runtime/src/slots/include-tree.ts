// An `include` may come from a request, so nothing about it is taken on trust.

import type { ClassInfo, Property } from "../classes/class-info.js";
import { isObjectName } from "../classes/descriptor.js";
import { type Subject, UsageError } from "../errors.js";
import { isPlainObject } from "../values/json.js";
import { show } from "../values/wire.js";

const MAX_DEPTH = 10;

/** A copy of what the program gave. */
export type Wanted = ReadonlyMap<string, Wanted | boolean>;

/** A property to load, by its name on the server, and what to load from the objects in it. */
export interface Branch {
  readonly name: string;
  readonly branches: readonly Branch[];
}

const refusal = (path: string, reason: string, subject: Subject) =>
  new UsageError("INVALID_ARGUMENT", `${path} ${reason}`, subject);

/** Checks the form of an `include`. The copy keeps later changes from reaching a call that has been made. */
export function copyInclude(given: unknown, subject: Subject, path = "include", depth = 0): Wanted {
  if (!isPlainObject(given)) {
    const allowed = depth === 0 ? "an object" : "true, false or an object";
    throw refusal(path, `must be ${allowed}, not ${show(given)}.`, subject);
  }
  const entries = Object.entries(given);
  if (depth === MAX_DEPTH && entries.length > 0) throw refusal(path, `is more than ${MAX_DEPTH} levels deep.`, subject);
  return new Map(
    entries.map(([key, value]) => [
      key,
      typeof value === "boolean" ? value : copyInclude(value, subject, `${path}.${key.slice(0, 100)}`, depth + 1),
    ]),
  );
}

const isIncludable = ({ type, calculated }: Property) => isObjectName(type) && !calculated;

function choicesIn(info: ClassInfo | undefined): string {
  if (!info) return "Its class was not generated, so its properties are not known.";
  const keys = [...info.properties.values()].filter(isIncludable).map(({ key }) => key);
  return keys.length > 0 ? `${info.name} has: ${keys.join(", ")}.` : `${info.name} has nothing to include.`;
}

/** Checks the names, which may need classes that are not loaded yet. `info` is undefined if it was not generated. */
export async function branchesOf(
  info: ClassInfo | undefined,
  wanted: Wanted,
  subject: Subject,
  path = "include",
): Promise<Branch[]> {
  const branches: Branch[] = [];
  for (const [key, inner] of wanted) {
    const property = info?.properties.get(key);
    if (!property || !isIncludable(property))
      throw refusal(path, `cannot take ${show(key)}. ${choicesIn(info)}`, subject);
    if (inner === false) continue;
    const { name, type, class: className = "" } = property;
    if (inner === true && type === "embedded")
      throw refusal(`${path}.${key}`, "is embedded, and comes with its owner. Name the references in it.", subject);
    const catalog = info?.generated?.catalog;
    const target = await catalog?.find(className);
    branches.push({ name, branches: inner === true ? [] : await branchesOf(target, inner, subject, `${path}.${key}`) });
  }
  return branches;
}
