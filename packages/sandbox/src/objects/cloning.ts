import { MError } from "../basics/errors.js";
import type { ServerProcess } from "../engine/process.js";
import { ServerObject, type Value } from "../engine/server-object.js";
import { isComposite, type Stored } from "../storage/rows.js";
import { Collection } from "./collection.js";
import { DynamicObject } from "./dynamic-object.js";
import { Instance } from "./instance.js";
import { Stream } from "./stream.js";

const notModelled = (what: string) =>
  new MError("UNIMPLEMENTED", `The sandbox's %ConstructClone does not copy ${what}.`);

/** `%ConstructClone`, for a serial object. What is embedded in it is copied, and what it refers to is shared. */
export function cloneSerial(source: Instance, deep: boolean): Instance {
  const { process, compiled } = source;
  if (compiled.kind !== "serial") throw notModelled(`${compiled.name}, which is not a serial class`);
  const contents = source.cells.keys().map((name) => [name, copyOf(process, source.cells.peek(name), deep)] as const);
  const clone = new Instance(process, compiled);
  for (const [name, content] of contents) clone.cells.set(name, content);
  for (const name of source.changed) clone.changed.add(name);
  return clone;
}

function copyOf(
  process: ServerProcess,
  content: Value | Stored | undefined,
  deep: boolean,
): Value | Stored | undefined {
  const value = isComposite(content) && content.kind !== "reference" ? process.swizzle(content) : content;
  if (value instanceof Instance && value.compiled.kind === "serial") return cloneSerial(value, deep);
  if (value instanceof Collection) return copyCollection(value, deep);
  if (value instanceof Stream) return new Stream(process, value.className, value.chunks);
  if (value instanceof DynamicObject && deep) return new DynamicObject(process, value.json);
  // A server would clone the object referred to, and a save would then store it as a new row.
  if (deep && (value instanceof ServerObject || isComposite(value)))
    throw notModelled(`the ${"className" in value ? value.className : "object"} that a deep clone refers to`);
  return value;
}

function copyCollection(source: Collection, deep: boolean): Collection {
  const { process } = source;
  const copy = new Collection(process, source.className, source.elementClass);
  for (const key of source.keys()) copy.cells.set(key, copyOf(process, source.cells.peek(key), deep));
  copy.modified = source.modified;
  return copy;
}
