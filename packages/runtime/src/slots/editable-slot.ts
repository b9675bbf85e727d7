import type { ValueType } from "../classes/descriptor.js";
import { UsageError } from "../errors.js";
import { fitted, objectState } from "../objects/outgoing.js";
import { type Session, sessionOfState } from "../session/session.js";
import { streamPlaces } from "../streams/stream-place.js";
import type { ObjectState } from "../unit-of-work/object-state.js";
import { Slot } from "../unit-of-work/slot.js";
import { copyPlain } from "../values/json.js";
import { sending } from "../values/marshalling.js";
import { encodeScalar } from "../values/type-table.js";
import { observeDeeply } from "./observe.js";

/** A property whose value the client keeps, and that the program can edit with no call. */
export abstract class EditableSlot extends Slot {
  get session(): Session {
    return sessionOfState(this.state);
  }

  protected get isPending(): boolean {
    return this.session.work.isPending(this);
  }

  protected assertEditable(): void {
    this.state.assertLive(this.property.name);
    this.session.assertEditable(this.subject);
    // A hot reload has given the property another type, and so another slot.
    if (this.state.slots.get(this.property.key) !== this) throw this.staleValue();
    if (this.property.readOnly) throw new UsageError("INVALID_ARGUMENT", "This property is read-only.", this.subject);
  }

  protected markEdited(): void {
    this.session.work.edit(this);
  }

  protected staleValue(): UsageError {
    return new UsageError("OBJECT_REPLACED", "The property has a new value since this one was read.", this.subject);
  }

  protected checkPart(value: unknown): ObjectState {
    return sending(this.subject, () => objectState(this.session, this.property.class, value));
  }

  /** The object to embed for one that the program gives: itself if it is free, and otherwise a copy. */
  protected partFor(value: unknown, isTaken: (part: ObjectState) => boolean = () => false): ObjectState {
    const part = this.checkPart(value);
    const isFree = part.owners.length === 0 && part.status === "live" && !this.state.isWithin(part) && !isTaken(part);
    return isFree ? part : copyPart(this.session, part);
  }

  /** A `%List` or JSON value that edits this property when it is changed. Other values are returned as they are. */
  protected observed(value: unknown, { type }: ValueType, isStale: () => boolean, onChange?: () => void): unknown {
    if (value instanceof Uint8Array) this.session.work.lendBytes(this.state);
    const holder = { type: type === "list" ? "list" : "jsonArray" } as const;
    return observeDeeply(value, {
      changing: (isInReplacedValue) => {
        this.assertEditable();
        if (isInReplacedValue || isStale()) throw this.staleValue();
      },
      checkKey: (key) => sending(this.subject, () => this.session.assertFits(key)),
      admit: (values, leaving) => {
        const moving = new Set(leaving);
        return Array.from(values, (item) => {
          if (item !== undefined && moving.delete(item)) return item;
          sending(this.subject, () => fitted(this.session, encodeScalar(holder, [item], this.session.codePage)));
          return copyPlain(item);
        });
      },
      changed: () => {
        onChange?.();
        this.markEdited();
      },
    });
  }
}

/** The server copies what it has. What it has not seen yet, and each embedded object, is then set in the copy. */
export function copyPart({ work }: Session, source: ObjectState): ObjectState {
  work.detectEdits([source]);
  const copy = work.startCopy(source);
  for (const [key, slot] of source.slots) {
    const own = copy.slots.get(key) as Slot;
    if (slot.parts().length > 0 || work.isPending(slot)) {
      if (!slot.property.readOnly) own.write(slot.read());
    } else if (slot.stored) own.receive(slot.raw());
    if (work.deferredEdits.has(slot)) streamPlaces.get(own.read() as object)?.emptyOnSave();
  }
  return copy;
}
