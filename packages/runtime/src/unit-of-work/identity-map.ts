import { type ClassInfo, type Property, UNTYPED } from "../classes/class-info.js";
import { holdsTheSame } from "../classes/versions.js";
import type { Oref } from "../values/wire.js";
import { MultiMap } from "./multi-map.js";
import { type Entry, type Host, isOfClass, ObjectState, writable } from "./object-state.js";
import type { Slot } from "./slot.js";

/** Makes the things that the layers above define. */
export interface ObjectFactory {
  createObject(): object;
  createSlot(state: ObjectState, property: Property): Slot;
}

export const newEntry = (oref: Oref): Entry => ({
  oref,
  info: UNTYPED,
  id: null,
  status: "live",
  reloads: 0,
  state: undefined,
});

/** One JavaScript object for each server object. It holds them weakly. */
export class IdentityMap {
  readonly #host: Host;
  readonly #factory: ObjectFactory;
  readonly #byHandle = new Map<string, Entry>();
  readonly #byId = new MultiMap<string, Entry>();
  readonly #finalizers: FinalizationRegistry<Entry>;

  constructor(host: Host, factory: ObjectFactory, onCollected: (entry: Entry) => void) {
    this.#host = host;
    this.#factory = factory;
    // A reply may name the object again before its finalizer runs, and the entry then has a new state.
    this.#finalizers = new FinalizationRegistry((entry) => entry.state?.deref() || onCollected(entry));
  }

  get size(): number {
    return this.#byHandle.size;
  }

  entryOf({ handle }: Oref): Entry | undefined {
    return this.#byHandle.get(handle);
  }

  entries(): Entry[] {
    return [...this.#byHandle.values()];
  }

  /** A deleted object gives way to one that has since been saved under its id. */
  entryOfRow(className: string, id: string): Entry | undefined {
    const entries = [...this.#byId.get(id)].filter((entry) => isOfClass(entry, className));
    return entries.find((entry) => entry.status === "live") ?? entries[0];
  }

  createState(entry: Entry): ObjectState {
    return new ObjectState(this.#host, entry, this.#factory.createObject());
  }

  /** Makes `state` the one object for `entry`. */
  add(state: ObjectState, entry: Entry): void {
    writable(state).entry = entry;
    writable(entry).state = new WeakRef(state);
    this.#byHandle.set(entry.oref.handle, entry);
    if (entry.id !== null) this.#byId.add(entry.id, entry);
    this.#finalizers.register(state, entry);
  }

  /** Tells whether the entry was there. */
  remove(entry: Entry): boolean {
    if (this.#byHandle.get(entry.oref.handle) !== entry) return false;
    if (entry.id !== null) this.#byId.delete(entry.id, entry);
    return this.#byHandle.delete(entry.oref.handle);
  }

  setId(entry: Entry, id: string | null): void {
    if (entry.id === id) return;
    if (entry.id !== null) this.#byId.delete(entry.id, entry);
    writable(entry).id = id;
    if (id !== null) this.#byId.add(id, entry);
  }

  /** An object takes on its generated class, or a newer version of it, in place, so that it stays one object. */
  setClass(state: ObjectState, info: ClassInfo): void {
    if (state.info === info || (state.info.generated && !info.generated)) return;
    const slots = new Map<string, Slot>();
    for (const [key, property] of info.properties) {
      const slot = state.slots.get(key);
      slots.set(key, slot && holdsTheSame(slot.property, property) ? slot : this.#factory.createSlot(state, property));
    }
    // The accessor of a property that is gone stays, and throws, so that an assignment is not lost in silence.
    for (const [key, accessor] of Object.entries(state.info.generated?.ownProperties ?? {}))
      if (!info.generated?.ownProperties[key])
        Object.defineProperty(state.object, key, { ...accessor, enumerable: false });
    Object.assign(writable(state), { info, slots });
    writable(state.entry).info = info;
    if (!info.generated) return;
    Object.setPrototypeOf(state.object, info.generated.prototype);
    Object.defineProperties(state.object, info.generated.ownProperties);
  }
}
