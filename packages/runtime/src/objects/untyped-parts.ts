// An object that the untyped `get` gives may be a part of its holder, such as an embedded object or a collection.
// A reload of the holder then leaves it behind, and an edit of it would go nowhere.
import type { Turn } from "../session/turn.js";
import { type ObjectState, refusalOf } from "../unit-of-work/object-state.js";
import { isEmpty, Oref } from "../values/wire.js";

interface Holding {
  readonly holder: ObjectState;
  readonly property: string;
  /** The reloads of its holders when it was last seen there. */
  readonly reloads: number;
}

const holdings = new WeakMap<ObjectState, Holding>();

export const holderOf = (state: ObjectState): ObjectState | undefined => holdings.get(state)?.holder;

/** The object, and those that an edit of it may change too. */
export function withHolders(state: ObjectState): ObjectState[] {
  const holder = holderOf(state);
  return holder && !holder.hasEnded ? [state, ...withHolders(holder)] : [state];
}

function reloadsOf(holder: ObjectState): number {
  const outer = holderOf(holder);
  return holder.root.entry.reloads + (outer ? reloadsOf(outer) : 0);
}

export function noteHolder(state: ObjectState, holder: ObjectState, property: string): void {
  if (state.info.generated || state.info.persistent || state.owners.length > 0) return;
  for (let outer: ObjectState | undefined = holder; outer; outer = holderOf(outer)) if (outer === state) return;
  holdings.set(state, { holder, property, reloads: reloadsOf(holder) });
}

/** Asks the server only if the holder has been reloaded since. */
export async function assertStillHeld(turn: Turn, state: ObjectState, member: string): Promise<void> {
  const { holder, property = "", reloads } = holdings.get(state) ?? {};
  if (!holder || reloads === reloadsOf(holder)) return;
  const batch = turn.batch();
  const id = batch.call(state.oref, "%Id", [], { tolerant: true });
  const now = holder.hasEnded ? undefined : batch.get(holder.oref, property, { tolerant: true });
  const outcome = await turn.run(batch);
  // A stored object stands on its own.
  if (!isEmpty(outcome.value(id))) return void holdings.delete(state);
  await assertStillHeld(turn, holder, member);
  const held = now && outcome.value(now);
  if (!(held instanceof Oref && held.handle === state.oref.handle)) throw refusalOf("replaced", state.subject(member));
  noteHolder(state, holder, property);
}
