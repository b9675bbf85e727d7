import { inspect } from "node:util";
import type { CacheObject } from "../api/cache-object.js";
import type { Link } from "../api/types.js";
import { UNTYPED_PERSISTENT } from "../classes/class-info.js";
import { findById } from "../objects/opening.js";
import { type ObjectState, stateOf } from "../unit-of-work/object-state.js";
import type { Slot } from "../unit-of-work/slot.js";

/** What a reference points at: a saved object's id, a loaded object, or both. */
export interface Pointer {
  readonly id: string | null;
  target: ObjectState | undefined;
}

export const idOf = ({ id, target }: Pointer): string | null => target?.id ?? id;

/** Notes that a save of `slot`'s object can reach `target`. */
export function noteLink({ state, property }: Slot, target: ObjectState): void {
  const { root } = state;
  root.handle.linked ||= root.info.persistent;
  // The server drops a relationship's members from memory as we pass them, and with them the way to this object.
  if (root.holders.size === 0 || property.inverse !== undefined) return;
  target.holders.set("", root);
  if (target.handle.touched) target.pin();
}

export const pointers = new WeakMap<object, Pointer>();

/** An element of a collection of references. */
export class ElementLink implements Link<CacheObject> {
  readonly #slot: Slot;
  readonly #pointer: Pointer;

  constructor(slot: Slot, pointer: Pointer) {
    this.#slot = slot;
    this.#pointer = pointer;
    pointers.set(this, pointer);
  }

  get id(): string | null {
    return idOf(this.#pointer);
  }

  async get(): Promise<CacheObject | null> {
    const { state, property } = this.#slot;
    const { id } = this;
    const known = this.#pointer.target;
    state.assertAlive(property.name);
    if (known && !known.ending) return known.object;
    if (id === null || property.class === undefined) return null;
    const catalog = state.info.generated?.catalog;
    const info = catalog?.has(property.class) ? await catalog.load(property.class) : UNTYPED_PERSISTENT;
    const object = await findById(state.session, info, id, {}, property.class);
    if (!object) return null;
    this.#pointer.target = stateOf(object);
    noteLink(this.#slot, this.#pointer.target);
    return object;
  }

  [inspect.custom](): string {
    return describeLink(this.#slot, this.#pointer);
  }
}

export function describeLink({ property }: Slot, pointer: Pointer): string {
  const id = idOf(pointer);
  return `[${property.class ?? "object"} ${id ?? (pointer.target ? "(unsaved)" : "(none)")}]`;
}
