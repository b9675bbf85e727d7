import { type ClassInfo, UNTYPED } from "../classes/class-info.js";
import type { Batch } from "../drivers/batch.js";
import { type Subject, UsageError } from "../errors.js";
import { assertNotFromOtherCopy } from "../values/copies.js";
import type { Oref } from "../values/wire.js";
import type { Slot } from "./slot.js";

const REFUSALS = {
  deleted: ["OBJECT_DELETED", "This object has been deleted."],
  replaced: [
    "OBJECT_REPLACED",
    "A reload or a method of its owner replaced this object. Read it from the owner again.",
  ],
  disposed: ["OBJECT_DISPOSED", "This object has been disposed. Open it again."],
  rolledBack: [
    "OBJECT_ROLLED_BACK",
    "This object was first saved in a transaction that was rolled back. Create it again.",
  ],
} as const;

/** `deleted` and `replaced` objects can be read but not edited. `disposed` and `rolledBack` ones have ended. */
export type Status = "live" | keyof typeof REFUSALS;

export const hasEnded = (status: Status): boolean => status === "disposed" || status === "rolledBack";

export const refusalOf = (status: keyof typeof REFUSALS, subject: Subject): UsageError =>
  new UsageError(REFUSALS[status][0], REFUSALS[status][1], subject);

/** A server object's line in the identity map. It outlives the JavaScript object, so that it can be released. */
export interface Entry {
  readonly oref: Oref;
  readonly info: ClassInfo;
  readonly id: string | null;
  readonly status: Status;
  /** How often it has been reloaded. */
  readonly reloads: number;
  readonly state: WeakRef<ObjectState> | undefined;
}

export const isOfClass = ({ oref, info }: Entry, className: string): boolean =>
  oref.className === className || info.lineage.has(className);

/** The session that an object belongs to, as far as this layer needs it. */
export interface Host {
  assertNotReturned(subject: Subject): void;
  readonly isReturned: boolean;
}

const states = new WeakMap<object, ObjectState>();

export const findState = (value: unknown): ObjectState | undefined => states.get(value as object);

export function stateOf(object: object): ObjectState {
  const state = states.get(object);
  if (state) return state;
  assertNotFromOtherCopy(object, "object");
  throw new UsageError("INVALID_ARGUMENT", "This is not a server object. Get one from create() or open().");
}

/**
 * All that the client knows of one server object. It lives apart from the object, where no member can shadow it.
 * Only the unit of work changes it.
 */
export class ObjectState {
  readonly info: ClassInfo = UNTYPED;
  readonly slots: ReadonlyMap<string, Slot> = new Map();
  /** The properties that it is embedded in. Only server code can put it in more than one. */
  readonly owners: readonly Slot[] = [];
  /** An untyped object's values as last read, if its class has an `Outline`. They are only for showing. */
  readonly outlined: ReadonlyMap<string, unknown> | undefined;

  constructor(
    readonly host: Host,
    readonly entry: Entry,
    readonly object: object,
  ) {
    states.set(object, this);
  }

  get oref(): Oref {
    return this.entry.oref;
  }

  get className(): string {
    return this.entry.oref.className;
  }

  get id(): string | null {
    return this.entry.id;
  }

  /** An embedded object shares the fate of its owner. */
  get status(): Status {
    return hasEnded(this.entry.status) ? this.entry.status : this.root.entry.status;
  }

  get hasEnded(): boolean {
    return hasEnded(this.status);
  }

  /** The object that this one is saved with. */
  get root(): ObjectState {
    return this.owners[0]?.state.root ?? this;
  }

  /** As `root`, through every owner. */
  get roots(): ObjectState[] {
    return this.owners.length === 0 ? [this] : this.owners.flatMap((slot) => slot.state.roots);
  }

  isWithin(outer: ObjectState): boolean {
    return this === outer || this.owners.some((slot) => slot.state.isWithin(outer));
  }

  subject(member?: string): Subject {
    return { className: this.className, id: this.id ?? undefined, member };
  }

  assertReadable(member?: string): void {
    const { status } = this;
    if (status === "disposed" || status === "rolledBack") throw refusalOf(status, this.subject(member));
    if (this.host.isReturned) this.host.assertNotReturned(this.subject(member));
  }

  assertLive(member?: string): void {
    const { status } = this;
    if (status !== "live") throw refusalOf(status, this.subject(member));
    this.assertReadable(member);
  }

  slot(key: string): Slot {
    this.assertReadable(key);
    const slot = this.slots.get(key);
    if (slot) return slot;
    throw new UsageError("INVALID_ARGUMENT", "There is no such property.", this.subject(key));
  }

  slotNamed(name: string | undefined): Slot | undefined {
    for (const slot of this.slots.values()) if (slot.property.name === name) return slot;
    return undefined;
  }

  /** This object and those embedded in it, at any depth. */
  parts(): Set<ObjectState> {
    const parts = new Set<ObjectState>([this]);
    for (const part of parts)
      for (const slot of part.slots.values()) for (const inner of slot.parts()) parts.add(inner);
    return parts;
  }

  /** The slots of `parts()`. */
  allSlots(): Slot[] {
    return [...this.parts()].flatMap((part) => [...part.slots.values()]);
  }

  /** Has the object read anew when the batch ends, even if a step fails. */
  addSnapshot(batch: Batch): void {
    if ((this.info === UNTYPED && !this.outlined) || this.hasEnded) return;
    batch.read(this.oref, { read: "object", shape: this.info.name }, { always: true, tolerant: true, quiet: true });
  }
}

/** Lifts `readonly`, for the unit of work alone. */
export const writable = <T extends ObjectState | Entry>(value: T) => value as { -readonly [K in keyof T]: T[K] };
