import { isField, type Property } from "../classes/class-info.js";
import { isStreamName } from "../classes/descriptor.js";
import { CacheError, MarshalError, UsageError } from "../errors.js";
import { findState, type ObjectState, stateOf } from "../unit-of-work/object-state.js";
import type { Slot } from "../unit-of-work/slot.js";
import { isPlainObject } from "../values/json.js";
import { sending } from "../values/marshalling.js";
import { fromPlain, isSameJson } from "../values/plain.js";
import { show } from "../values/wire.js";
import type { CacheObject } from "./cache-object.js";
import { slotJson, valueJson } from "./rendering.js";
import type { Values } from "./types.js";

type Write = () => void;

/** What to do instead, if this property needs a call to the server. */
function adviceOn({ type, collection, calculated, many, readOnly }: Property): string | undefined {
  if (many) return "Use its add() and remove().";
  if (calculated) return readOnly ? undefined : "Use its set().";
  if (isStreamName(type) && !collection) return "Use the stream's write().";
  return undefined;
}

const needsCall = ({ subject }: Slot, advice: string) =>
  new UsageError("INVALID_ARGUMENT", `This needs a call, and assign() makes none. ${advice}`, subject);

const unclear = ({ subject }: Slot, advice: string) =>
  new UsageError("INVALID_ARGUMENT", `An edited element could take on the values of another. ${advice}`, subject);

/** With a property left out, at any depth, the element that was there would show through. */
function givesAll(part: ObjectState, values: Record<string, unknown>): boolean {
  return part.info.fields.every(({ key, type, collection, readOnly }) => {
    const value = values[key];
    const isMerged = type === "embedded" && !collection && isPlainObject(value);
    return isMerged ? givesAll(stateOf(part.slot(key).read() as object), value) : readOnly || value !== undefined;
  });
}

/** Null also stands for an object that is not saved yet, and there it must still clear the reference. */
const isUnchanged = (slot: Slot, value: unknown) =>
  isSameJson(slotJson(slot), value) && !(value === null && slot.targets().some(({ id }) => id === null));

/** The elements of a collection or a `%List`, by key or place. None if it is of another kind, or cannot be read. */
function elementsIn(slot: Slot): Map<unknown, unknown> {
  if (!slot.property.collection && slot.property.type !== "list") return new Map();
  try {
    return new Map((slot.read() as unknown[] | Map<string, unknown> | null)?.entries() as Iterable<[unknown, unknown]>);
  } catch (error) {
    if (error instanceof CacheError) return new Map();
    throw error;
  }
}

/** JSON does not tell all about an element, so one whose JSON is given again stays what it is, even if it has moved. */
function stageElements(slot: Slot, given: unknown[] | Map<unknown, unknown>): Write[] {
  const { property, subject } = slot;
  const left = new Map(Array.from(elementsIn(slot), ([key, item]) => [key, { item, json: valueJson(slot, item) }]));
  const elements = new Map<unknown, unknown>(given.entries());
  const fresh = new Map(elements);
  // An object that is given as itself cannot stand for some plain values too.
  const objects = new Set([...elements.values()].filter(findState));
  const count = left.size;
  let hasMoved = [...left].some(([key, { item }]) => objects.has(item) && elements.get(key) !== item);
  for (const [key, { item }] of left) if (objects.has(item)) left.delete(key);
  const keep = (key: unknown, from: unknown) => {
    hasMoved ||= key !== from;
    elements.set(key, left.get(from)?.item);
    fresh.delete(key);
    left.delete(from);
  };
  for (const [key, item] of fresh) if (left.has(key) && isSameJson(left.get(key)?.json, item)) keep(key, key);
  // Plain numbers and text are their own JSON, so there is nothing to look for.
  const opaque = [...left].filter(([, { item, json }]) => item !== json);
  for (const [key, item] of fresh) {
    const moved = opaque.find(([from, { json }]) => left.has(from) && isSameJson(json, item));
    if (moved) keep(key, moved[0]);
  }
  const merges = [...fresh].flatMap(([key, item]) => {
    if (property.type !== "embedded" || !isPlainObject(item)) return [];
    const part = findState(left.get(key)?.item);
    if (!part && !hasMoved) throw needsCall(slot, "Make each new element with create().");
    // JSON leaves out streams and private properties, so only its place tells which element an edited one is.
    if (!part || (Array.isArray(given) && (hasMoved || given.length < count)))
      throw unclear(slot, "Edit elements in one assign(), and move or remove them in another.");
    if (!givesAll(part, item)) throw unclear(slot, "Give all its properties, or make a new one with create().");
    keep(key, key);
    return stage(part, item);
  });
  const value = Array.isArray(given) ? [...elements.values()] : elements;
  return [...merges, slot.stage(sending(subject, () => fromPlain(property, value)))];
}

/** The types whose JSON can stand for more than one value. */
const AMBIGUOUS = ["embedded", "list", "status", "logical", "value"];

function stageProperty(slot: Slot, value: unknown): Write[] {
  const { property, subject } = slot;
  const { type, collection } = property;
  const advice = adviceOn(property);
  if (advice) throw needsCall(slot, advice);
  if (!isField(property)) return [slot.stage(value)];
  if (type === "embedded" && !collection && isPlainObject(value)) return stage(stateOf(slot.read() as object), value);
  if (isUnchanged(slot, value)) return [];
  if (collection ? AMBIGUOUS.includes(type) : type === "list") {
    if (Array.isArray(value) || value instanceof Map) return stageElements(slot, value);
    if (collection === "array" && isPlainObject(value)) return stageElements(slot, new Map(Object.entries(value)));
  }
  return [slot.stage(sending(subject, () => fromPlain(property, value)))];
}

/** Checks every value, and gives the assignments. */
function stage(state: ObjectState, values: unknown): Write[] {
  state.assertLive("assign");
  if (!isPlainObject(values))
    throw new MarshalError("INVALID_VALUE", `expected plain values, got ${show(values)}`, state.subject("assign"));
  return Object.entries(values).flatMap(([key, value]) => {
    if (value === undefined) return [];
    if (key !== "id" || !state.info.persistent) return stageProperty(state.slot(key), value);
    if (value === state.id) return [];
    const reason = `These values have the id ${show(value)}, and this object has ${show(state.id)}.`;
    throw new UsageError("INVALID_ARGUMENT", reason, state.subject("id"));
  });
}

/**
 * Edits several properties, with no call: all of them, or if one is refused, none. Plain values for an embedded object
 * are merged into it, and `undefined` is skipped, as is a value that `toJSON()` gives already. Gives the object.
 */
export function assign<T extends CacheObject>(object: T, values: NoInfer<Values<T>>): T {
  for (const write of stage(stateOf(object), values)) write();
  return object;
}
