import { CacheObject } from "../api/cache-object.js";
import type { Step } from "../drivers/driver.js";
import type { Session } from "../session/session.js";
import type { Oref } from "../values/wire.js";
import { type Ending, type Handle, ObjectState } from "./object-state.js";
import type { Slot } from "./slot.js";

interface Entry {
  readonly handle: Handle;
  readonly state: WeakRef<ObjectState>;
}

const DEFAULT_CONCURRENCY = 1n;
const BEST_EFFORT = { quiet: true, tolerant: true };

/** One JavaScript object for each server object, and the release of those that are no longer wanted. */
export class ObjectTable {
  /** Held strongly, which is what keeps an edited object from being collected. */
  readonly pendingEdits = new Set<Slot>();
  /** The clock's reading at the last method call or change of relationship, which can change any object. */
  lastSideEffectAt = 0;
  /** An edited object was collected, and may live on in a cycle on the server. */
  abandonedEdits = false;
  readonly #session: Session;
  readonly #entries = new Map<string, Entry>();
  readonly #releases = new Map<string, { handle: Handle; discard: boolean }>();
  /** Objects that have joined or left a relationship since they were last saved. */
  readonly #moved = new Set<Handle>();
  readonly #collected = new FinalizationRegistry<Entry>((entry) => this.#onCollected(entry));
  #releaseNow = false;
  #clock = 0;

  constructor(session: Session) {
    this.#session = session;
  }

  tick(): number {
    return ++this.#clock;
  }

  find(oref: Oref): ObjectState | undefined {
    return this.#entries.get(oref.handle)?.state.deref();
  }

  /** The state of an object that a reply named, made if need be. */
  adopt(oref: Oref): ObjectState {
    const known = this.find(oref);
    if (known) return known;
    const earlier = (this.#entries.get(oref.handle) ?? this.#releases.get(oref.handle))?.handle;
    const handle = earlier ?? { oref, lock: 0, linked: false, touched: false };
    const state = new ObjectState(this.#session, handle, Object.create(CacheObject.prototype));
    this.#enter(state);
    return state;
  }

  /** Moves a JavaScript object to the server object that has taken the place of its own. */
  rebind(state: ObjectState, oref: Oref): void {
    this.#drop(state.handle, false);
    state.handle = { ...state.handle, oref };
    this.#enter(state);
  }

  live(): ObjectState[] {
    return [...this.#entries.values()].flatMap((entry) => entry.state.deref() ?? []);
  }

  get anyMoved(): boolean {
    return this.#moved.size > 0;
  }

  hasMoved(state: ObjectState): boolean {
    return this.#moved.has(state.handle);
  }

  setMoved(state: ObjectState, moved: boolean): void {
    if (!moved) this.#moved.delete(state.handle);
    else {
      this.#moved.add(state.handle);
      this.lastSideEffectAt = this.tick();
      for (const holder of state.holders.values()) holder.usedAt = this.lastSideEffectAt;
    }
  }

  /** Ends the use of an object and its parts. The server hears of it with the next batch. */
  retire(state: ObjectState, ending: Ending, now = false): void {
    this.#releaseNow ||= now;
    if (state.ending) return;
    for (const part of state.parts()) {
      if (part !== state && part.shared) continue;
      for (const slot of part.slots.values()) this.pendingEdits.delete(slot);
      part.ending = ending;
      this.#drop(part.handle, true);
    }
    for (const holder of state.holders.values()) holder.held.delete(state);
  }

  /** Lets go of everything, discarding unsaved changes. */
  releaseAll(): void {
    this.pendingEdits.clear();
    for (const { handle } of [...this.#entries.values()]) this.#drop(handle, true);
    this.#releaseNow = true;
  }

  takeReleases(): Step[] {
    if (this.#releases.size === 0 && !this.#releaseNow) return [];
    const steps: Step[] = [];
    const objects: Oref[] = [];
    for (const { handle, discard } of this.#releases.values()) {
      const target = handle.oref;
      objects.push(target);
      // Other references may keep the object in memory, so its lock and its links are let go of by hand.
      if (handle.linked || (discard && handle.touched))
        steps.push({ op: "refresh", target, force: discard, ...BEST_EFFORT });
      if (handle.lock) {
        steps.push({
          op: "method",
          target,
          method: "%DowngradeConcurrency",
          expect: "value",
          args: [DEFAULT_CONCURRENCY],
          ...BEST_EFFORT,
        });
        this.#releaseNow = true;
      }
    }
    steps.push({ op: "release", now: this.#releaseNow, objects, ...BEST_EFFORT });
    this.#releases.clear();
    this.#releaseNow = false;
    return steps;
  }

  #enter(state: ObjectState): void {
    const entry = { handle: state.handle, state: new WeakRef(state) };
    this.#releases.delete(state.oref.handle);
    this.#entries.set(state.oref.handle, entry);
    this.#collected.register(state, entry);
  }

  #drop(handle: Handle, discard: boolean): void {
    if (this.#entries.get(handle.oref.handle)?.handle !== handle) return;
    this.#entries.delete(handle.oref.handle);
    this.#moved.delete(handle);
    this.#releases.set(handle.oref.handle, { handle, discard });
  }

  #onCollected(entry: Entry): void {
    if (this.#entries.get(entry.handle.oref.handle) !== entry) return;
    this.abandonedEdits ||= entry.handle.touched;
    this.#drop(entry.handle, false);
  }
}
