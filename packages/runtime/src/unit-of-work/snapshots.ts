import type { ClassInfo } from "../classes/class-info.js";
import type { Outline } from "../classes/outlines.js";
import { type Content, Fault, type Snapshot } from "../drivers/driver.js";
import { isEmpty, narrowInteger, Oref, textOf, type Wire } from "../values/wire.js";
import type { ObjectState } from "./object-state.js";
import type { Slot } from "./slot.js";

/** The keys and elements of a collection that was read whole. */
export function keyedElements(collection: "list" | "array", content: readonly Content[]): [string, Content][] {
  if (collection === "list") return content.map((item, index) => [String(index + 1), item]);
  return Array.from({ length: content.length / 2 }, (_, at) => [textOf(content[at * 2] as Wire), content[at * 2 + 1]]);
}

/** The logical value of each of an outline's properties, by name. A reference gives its id. */
export function outlinedValues(
  { fields }: Outline,
  snapshot: Snapshot,
  objectOf: (oref: Oref) => object,
): Map<string, unknown> {
  const entries = fields.map(({ property, collection, read }, index): [string, unknown] => {
    const decode = (content: Content): unknown => {
      if (Array.isArray(content)) return decode(content[0]);
      if (content instanceof Oref) return objectOf(content);
      if (content instanceof Fault || isEmpty(content)) return null;
      if (read === "json") return JSON.parse(textOf(content as Wire));
      if (read === "reference") return textOf(content as Wire);
      return typeof content === "bigint" ? narrowInteger(content) : content;
    };
    const content = snapshot.fields[index];
    if (!collection || !Array.isArray(content)) return [property, decode(content)];
    const elements = keyedElements(collection, content).map(([key, item]) => [key, decode(item)] as const);
    return [property, collection === "list" ? elements.map(([, item]) => item) : new Map(elements)];
  });
  return new Map(entries);
}

/** What a snapshot has for each embedded object of a slot: the one under the same key, if the places still match. */
function* successorsIn({ property, stored = [] }: Slot, content: Content): Generator<[ObjectState, Content]> {
  const { collection } = property;
  const isKeyed = collection && Array.isArray(content);
  const after = new Map(isKeyed ? keyedElements(collection, content) : [["", content]]);
  if (collection === "list" && after.size !== stored.length) return;
  for (const { key, object } of stored) if (object) yield [object, after.get(key)];
}

/**
 * The embedded objects whose handle a reply has changed, each with its new one. Owners come before their parts in a
 * reply, so the caller must move each part to its handle before it asks for the next.
 */
export function* renewedParts(
  snapshots: readonly Snapshot[],
  named: readonly Oref[],
  find: (oref: Oref) => ObjectState | undefined,
  infoOf: (snapshot: Snapshot) => ClassInfo | undefined,
): Generator<[part: ObjectState, successor: Oref]> {
  let handles: Set<string> | undefined;
  for (const snapshot of snapshots) {
    const { oref, fields } = snapshot;
    const owner = find(oref);
    // After a hot reload, the owner's own class may have its fields in another order.
    for (const [index, { key, type }] of (owner && infoOf(snapshot)?.fields.entries()) ?? []) {
      const slot = type === "embedded" ? owner?.slots.get(key) : undefined;
      for (const [part, successor] of slot ? successorsIn(slot, fields[index]) : []) {
        handles ??= new Set(named.map(({ handle }) => handle));
        if (handles.has(part.oref.handle) || part.owners.length > 1 || !(successor instanceof Oref)) continue;
        if (successor.className === part.className && !find(successor)) yield [part, successor];
      }
    }
  }
}
