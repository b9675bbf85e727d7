import type { CacheObject } from "../api/cache-object.js";
import { type ClassInfo, UNTYPED } from "../classes/class-info.js";
import { type Subject, UsageError } from "../errors.js";
import type { Session } from "../session/session.js";
import type { Oref } from "../values/wire.js";
import type { Slot } from "./slot.js";

/** What must be known to release a server object once its JavaScript object has been collected. */
export interface Handle {
  readonly oref: Oref;
  /** The concurrency (3 or 4) of a lock that it keeps. */
  lock: number;
  /** It may refer to objects that refer back, and on the server a cycle keeps itself alive. */
  linked: boolean;
  /** It has changes that are not saved. */
  touched: boolean;
}

const ENDINGS = {
  disposed: ["OBJECT_DISPOSED", "This object has been disposed. Open it again."],
  rolledBack: [
    "OBJECT_ROLLED_BACK",
    "This object was first saved in a transaction that was rolled back. Create it again.",
  ],
  replaced: ["OBJECT_REPLACED", "A reload of its owner replaced this embedded object. Read it from the owner again."],
} as const;

export type Ending = keyof typeof ENDINGS;

const states = new WeakMap<object, ObjectState>();

export const findState = (value: unknown): ObjectState | undefined => states.get(value as object);

export function stateOf(object: object): ObjectState {
  const state = states.get(object);
  if (state) return state;
  throw new UsageError("INVALID_ARGUMENT", "This is not a server object. Get one from create() or open().");
}

/** All that the client knows of one server object. It lives apart from the object, where no member can shadow it. */
export class ObjectState {
  info: ClassInfo = UNTYPED;
  slots = new Map<string, Slot>();
  id: string | null = null;
  ending: Ending | undefined;
  /** The object that this one is embedded in. */
  owner: ObjectState | undefined;
  /** It has been embedded in more than one place. */
  shared = false;
  /** Readings of the table's clock: when it was first read, last used, and first saved. */
  firstReadAt = 0;
  usedAt = 0;
  savedAt = 0;
  /** The objects that this one was reached from through a relationship, by their property. */
  readonly holders = new Map<string, ObjectState>();
  /** The reverse, for edited objects only: the server forgets the path, and saving this one must reach them. */
  readonly held = new Map<ObjectState, string>();

  constructor(
    readonly session: Session,
    public handle: Handle,
    readonly object: CacheObject,
  ) {
    states.set(object, this);
  }

  get oref(): Oref {
    return this.handle.oref;
  }

  get className(): string {
    return this.oref.className;
  }

  /** Whether there is anything to read in a snapshot. */
  get isTracked(): boolean {
    return this.info !== UNTYPED && !this.ending;
  }

  /** The object that this one is saved with. */
  get root(): ObjectState {
    return this.owner?.root ?? this;
  }

  get hasPendingEdits(): boolean {
    for (const part of this.parts()) for (const slot of part.slots.values()) if (slot.isPending) return true;
    return false;
  }

  /** It has changes, here or on the server, that a reload would lose. */
  get isEdited(): boolean {
    return this.handle.touched || [...this.held.keys()].some((member) => this.session.objects.hasMoved(member));
  }

  subject(member?: string): Subject {
    return { className: this.className, id: this.id ?? undefined, member };
  }

  assertAlive(member?: string): void {
    const ending = this.ending ?? this.root.ending;
    if (ending) throw new UsageError(ENDINGS[ending][0], ENDINGS[ending][1], this.subject(member));
    if (this.session.ended) this.session.assertNotReturned(this.subject(member));
  }

  slot(key: string): Slot {
    this.assertAlive(key);
    const slot = this.slots.get(key);
    if (slot) return slot;
    throw new UsageError("INVALID_ARGUMENT", "There is no such property.", this.subject(key));
  }

  slotNamed(name: string | undefined): Slot | undefined {
    return [...this.slots.values()].find((slot) => slot.property.name === name);
  }

  /** This object and those embedded in it, at any depth. */
  parts(): Set<ObjectState> {
    const parts = new Set<ObjectState>([this]);
    for (const part of parts)
      for (const slot of part.slots.values()) for (const inner of slot.embedded()) parts.add(inner);
    return parts;
  }

  embedIn(owner: ObjectState): void {
    if (this.owner && this.owner !== owner) this.shared = true;
    for (let outer: ObjectState | undefined = owner; outer; outer = outer.owner) if (outer === this) return;
    this.owner = owner;
  }

  /** Notes an unsaved change. */
  touch(): void {
    const { root } = this;
    root.usedAt = this.session.objects.tick();
    root.handle.touched = root.info.persistent || !root.info.generated;
    root.pin();
  }

  pin(): void {
    for (const [property, holder] of this.holders) {
      if (holder.held.has(this)) continue;
      holder.held.set(this, property);
      holder.root.pin();
    }
  }

  unpin(): void {
    if (this.handle.touched || this.held.size > 0) return;
    for (const holder of this.holders.values()) if (holder.held.delete(this)) holder.unpin();
  }

  /** Finds changes made inside byte arrays, which cannot report them. */
  detectEdits(): void {
    for (const part of this.parts()) for (const slot of part.slots.values()) slot.detectEdits();
  }

  /** Forgets the edits that are still on the client, if made no later than `until`. */
  discardEdits(until = Number.POSITIVE_INFINITY): void {
    // Twice, because forgetting that a part was assigned brings back the old part, with edits of its own.
    for (let pass = 0; pass < 2; pass++) {
      for (const part of this.parts()) for (const slot of part.slots.values()) slot.discard(until);
    }
    this.held.clear();
  }
}
