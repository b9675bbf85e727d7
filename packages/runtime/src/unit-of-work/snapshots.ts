import type { Content, Snapshot } from "../drivers/driver.js";
import { Oref, textOf, type Wire } from "../values/wire.js";
import type { ObjectState } from "./object-state.js";
import type { Slot } from "./slot.js";

/** The keys and elements of a collection that was read whole. */
export function keyedElements(collection: "list" | "array", content: readonly Content[]): [string, Content][] {
  if (collection === "list") return content.map((item, index) => [String(index + 1), item]);
  return Array.from({ length: content.length / 2 }, (_, at) => [textOf(content[at * 2] as Wire), content[at * 2 + 1]]);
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
): Generator<[part: ObjectState, successor: Oref]> {
  let handles: Set<string> | undefined;
  for (const { oref, fields } of snapshots) {
    const owner = find(oref);
    for (const [index, { key, type }] of owner?.info.fields.entries() ?? []) {
      const slot = type === "embedded" ? owner?.slots.get(key) : undefined;
      for (const [part, successor] of slot ? successorsIn(slot, fields[index]) : []) {
        handles ??= new Set(named.map(({ handle }) => handle));
        if (handles.has(part.oref.handle) || part.owners.length > 1 || !(successor instanceof Oref)) continue;
        if (successor.className === part.className && !find(successor)) yield [part, successor];
      }
    }
  }
}
