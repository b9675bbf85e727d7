import type { Property } from "../classes/class-info.js";
import type { Batch } from "../drivers/batch.js";
import { type Content, Fault } from "../drivers/driver.js";
import { type Subject, UsageError } from "../errors.js";
import { Oref, textOf, type Wire } from "../values/wire.js";
import type { ObjectState } from "./object-state.js";

/** A way from one object to another, and the steps that make the server load it, so that a save follows it. */
export interface Edge {
  readonly target: ObjectState;
  readonly swizzle?: (batch: Batch) => void;
}

/** One property of one object. This base holds nothing, and serves those that only the server holds. */
export abstract class Slot {
  /** The clock's reading at the last edit that the server has not seen; 0 if there is none. */
  #editedAt = 0;

  constructor(
    readonly state: ObjectState,
    readonly property: Property,
  ) {}

  get subject(): Subject {
    return this.state.subject(this.property.name);
  }

  get isPending(): boolean {
    return this.#editedAt > 0;
  }

  abstract read(): unknown;

  write(_value: unknown): void {
    throw new UsageError("INVALID_ARGUMENT", "This property cannot be assigned.", this.subject);
  }

  /** Takes the server's value, unless an edit is pending. Tells whether that changed a value that we had. */
  receive(_content: Content): boolean {
    return false;
  }

  /** Adds the pending edit to a batch, and gives the function to call once the server has it. */
  send(batch: Batch): () => void {
    const editedAt = this.#editedAt;
    const sent = this.addSteps(batch);
    return () => {
      sent();
      if (this.#editedAt === editedAt) this.#settle();
    };
  }

  /** The server would not take the edit. Kept, it would fail every later call, so the old value comes back. */
  refused(): void {
    this.discard(Number.POSITIVE_INFINITY);
  }

  discard(until: number): void {
    this.detectEdits(until);
    if (!this.isPending || this.#editedAt > until) return;
    this.#settle();
    this.revert();
  }

  /** `at` dates an edit that is found, since its real time is unknown. */
  detectEdits(_at?: number): void {}

  /** The objects embedded here now. */
  embedded(): readonly ObjectState[] {
    return [];
  }

  /** The objects embedded here when the server last said. */
  lastEmbedded(): readonly ObjectState[] {
    return [];
  }

  edges(): Edge[] {
    return this.embedded().map((target) => ({ target }));
  }

  /** The server's value, for showing one that does not fit its type. */
  raw(): Content {
    return undefined;
  }

  protected addSteps(_batch: Batch): () => void {
    return () => {};
  }

  protected revert(): void {}

  protected assertEditable(): void {
    this.state.assertAlive(this.property.name);
    this.state.session.assertUsable(this.subject);
    if (this.property.readOnly) throw new UsageError("INVALID_ARGUMENT", "This property is read-only.", this.subject);
  }

  protected markEdited(at = Number.POSITIVE_INFINITY): void {
    const { objects } = this.state.session;
    this.#editedAt = Math.min(at, objects.tick());
    objects.pendingEdits.add(this);
    this.state.touch();
  }

  #settle(): void {
    this.#editedAt = 0;
    this.state.session.objects.pendingEdits.delete(this);
  }
}

/** By value, as M compares: 1 and "1" are the same. */
export function sameContent(a: Content, b: Content): boolean {
  if (a === b) return true;
  if (Array.isArray(a) || Array.isArray(b)) {
    return (
      Array.isArray(a) &&
      Array.isArray(b) &&
      a.length === b.length &&
      a.every((item, index) => sameContent(item, b[index]))
    );
  }
  if (a instanceof Fault || b instanceof Fault)
    return a instanceof Fault && b instanceof Fault && a.status === b.status;
  if (a instanceof Oref || b instanceof Oref) return a instanceof Oref && b instanceof Oref && a.handle === b.handle;
  return textOf(a as Wire) === textOf(b as Wire);
}
