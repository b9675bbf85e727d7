import type { Snapshot } from "../drivers/driver.js";
import type { DeferredEdit } from "./edit-queue.js";
import type { Entry, ObjectState } from "./object-state.js";
import type { Slot } from "./slot.js";

/** The persistent objects that differ from the disk, and what their next save must know. */
export class DirtySet {
  /** Held strongly, so that no edit is lost to garbage collection. */
  readonly #saved = new Set<ObjectState>();
  /** Objects with no id. Nothing can open one again, so they need not be held. */
  readonly #drafts = new Set<Entry>();
  /** Objects that the server calls modified although nobody edited them, as after `%OnOpen`. */
  readonly #falseAlarms = new WeakSet<Entry>();
  readonly #refusals = new Map<Slot, { readonly error: Error; readonly roots: readonly ObjectState[] }>();
  readonly #deferred = new Map<Slot, DeferredEdit>();

  has(state: ObjectState): boolean {
    return this.#saved.has(state) || this.#drafts.has(state.entry);
  }

  get size(): number {
    return this.#saved.size + this.#drafts.size;
  }

  entries(): Entry[] {
    return [...this.#drafts, ...Array.from(this.#saved, (state) => state.entry)];
  }

  hasFalseAlarm(entry: Entry): boolean {
    return this.#falseAlarms.has(entry);
  }

  add(state: ObjectState): void {
    if (!state.info.persistent || state.entry.status !== "live") return;
    if (state.id === null) this.#drafts.add(state.entry);
    else this.#saved.add(state);
  }

  /** Goes by the server's flag, unless that is a false alarm: then only a change that we made or saw counts. */
  update(state: ObjectState, snapshot: Snapshot, seen: { mayBeFromOpening: boolean; differs: boolean }): void {
    const { entry } = state;
    if (snapshot.modifiedByReading || (snapshot.modified && seen.mayBeFromOpening)) this.#falseAlarms.add(entry);
    else if (!snapshot.modified) this.#falseAlarms.delete(entry);
    const isEdited = !this.#falseAlarms.has(entry) || this.has(state) || seen.differs;
    this.#drafts.delete(entry);
    if (state.id === null || (snapshot.modified && isEdited) || this.awaitsSave(state)) this.add(state);
    else this.#saved.delete(state);
  }

  /** Its edits have been dropped. */
  remove(state: ObjectState): void {
    this.#saved.delete(state);
    this.#drafts.delete(state.entry);
    for (const [slot, { roots }] of this.#refusals) if (roots.includes(state)) this.#refusals.delete(slot);
    for (const slot of this.#deferred.keys()) if (slot.state.root === state) this.#deferred.delete(slot);
  }

  removeCollected(entry: Entry): void {
    this.#drafts.delete(entry);
  }

  /** Keeps the error of a refused edit for the next call that is about its object. */
  refuse(slot: Slot, roots: readonly ObjectState[], error: Error): void {
    this.#refusals.set(slot, { error, roots });
    for (const root of roots) this.add(root);
  }

  forgetRefusal(slot: Slot): void {
    this.#refusals.delete(slot);
  }

  takeRefusal(isInvolved: (root: ObjectState) => boolean): Error | undefined {
    for (const [slot, { error, roots }] of this.#refusals) {
      if (!roots.some(isInvolved) && !isInvolved(slot.state.root)) continue;
      this.#refusals.delete(slot);
      return error;
    }
    return undefined;
  }

  get deferred(): ReadonlyMap<Slot, DeferredEdit> {
    return this.#deferred;
  }

  setDeferred(slot: Slot, edit: DeferredEdit | undefined): void {
    if (edit) this.#deferred.set(slot, edit);
    else this.#deferred.delete(slot);
  }

  /** Whether the client holds something for its next save that the server's flag cannot show. */
  awaitsSave(state: ObjectState): boolean {
    for (const { roots } of this.#refusals.values()) if (roots.includes(state)) return true;
    for (const slot of this.#deferred.keys()) if (slot.state.root === state) return true;
    return false;
  }
}
