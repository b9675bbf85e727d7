import type { ClassInfo } from "../classes/class-info.js";
import type { Snapshot } from "../drivers/driver.js";
import { collectObjects } from "../drivers/reply-objects.js";
import type { Session } from "../session/session.js";
import { createSlot } from "../slots/create-slot.js";
import type { Oref } from "../values/wire.js";
import type { ObjectState } from "./object-state.js";

/** An object first met untyped takes on its generated class in place, so that it stays one object. */
function assignClass(state: ObjectState, info: ClassInfo): void {
  if (state.info === info || (state.info.generated && !info.generated)) return;
  state.info = info;
  state.slots = new Map(
    [...info.properties].map(([key, property]) => [key, state.slots.get(key) ?? createSlot(state, property)]),
  );
  if (info.generated) Object.setPrototypeOf(state.object, info.generated.prototype);
}

/**
 * A reload gives embedded objects new handles. The JavaScript objects that the program holds move to those,
 * or else later edits to them would go nowhere. Owners come before their parts in a reply, so one pass does it.
 */
function rebindParts(session: Session, named: readonly Oref[], snapshots: readonly Snapshot[]): void {
  const { objects } = session;
  const current = new Set(named.map((oref) => oref.handle));
  for (const { oref, fields } of snapshots) {
    const owner = objects.find(oref);
    for (const [index, { key, type }] of owner?.info.fields.entries() ?? []) {
      if (type !== "embedded") continue;
      const before = owner?.slots.get(key)?.lastEmbedded() ?? [];
      const after = collectObjects(fields[index]);
      for (const [position, part] of before.entries()) {
        if (current.has(part.oref.handle) || part.shared) continue;
        const successor = before.length === after.length ? after[position] : undefined;
        if (successor?.className === part.className && !objects.find(successor)) objects.rebind(part, successor);
        else if (!part.hasPendingEdits) objects.retire(part, "replaced");
      }
    }
  }
}

/** Takes a reply's objects into the session, and brings those that were read up to date. */
export function absorb(
  session: Session,
  named: readonly Oref[],
  snapshots: readonly Snapshot[],
  reloaded: boolean,
): ObjectState[] {
  const { objects, classes } = session;
  if (reloaded) rebindParts(session, named, snapshots);
  const now = objects.tick();
  const states = named.map((oref) => objects.adopt(oref));
  for (const state of states) state.usedAt = now;

  const read = snapshots.flatMap((snapshot) => {
    const info = classes.infoOfShape(snapshot.shape);
    if (!info) return [];
    const state = objects.adopt(snapshot.oref);
    const wasNew = state.info.persistent && state.id === null;
    assignClass(state, info);
    state.firstReadAt ||= now;
    state.id = snapshot.id || null;
    if (wasNew && state.id !== null) state.savedAt = now;
    return [{ state, info, snapshot }];
  });

  const changed = read.filter(({ state, info, snapshot }) =>
    info.fields.map(({ key }, index) => state.slots.get(key)?.receive(snapshot.fields[index])).includes(true),
  );
  const changedRoots = new Set(changed.map(({ state }) => state.root));
  for (const { state, snapshot } of read) {
    state.root.usedAt = now;
    if (!state.info.persistent) continue;
    // The server's flag alone can be a false alarm; it counts when we made or saw a change.
    state.handle.touched =
      (snapshot.modified && (state.handle.touched || changedRoots.has(state))) || state.hasPendingEdits;
    if (state.handle.touched) state.pin();
    else {
      objects.setMoved(state, false);
      state.unpin();
    }
  }
  return states;
}
