import { inspect } from "node:util";
import type { CacheObject } from "../api/cache-object.js";
import type { Reference } from "../api/types.js";
import { resultForm } from "../classes/class-info.js";
import { type Batch, CHECKED, errorFrom } from "../drivers/batch.js";
import { type Content, Fault } from "../drivers/driver.js";
import { idText } from "../objects/ids.js";
import { incoming } from "../objects/incoming.js";
import { objectState } from "../objects/outgoing.js";
import { findState, type ObjectState } from "../unit-of-work/object-state.js";
import { type Edge, Slot } from "../unit-of-work/slot.js";
import { reading, sending } from "../values/marshalling.js";
import { Oref, textOf, type Wire } from "../values/wire.js";
import { describeLink, idOf, noteLink, type Pointer } from "./links.js";

const NOTHING: Pointer = { id: null, target: undefined };

/** A property that refers to one object, the one or parent side of a relationship included. */
export class ReferenceSlot extends Slot {
  #server: Pointer | undefined;
  #current = NOTHING;
  #fault: Fault | undefined;
  #reference: Reference<CacheObject> | undefined;

  read(): Reference<CacheObject> {
    this.#reference ??= new SlotReference(this);
    return this.#reference;
  }

  get pointer(): Pointer {
    this.state.assertAlive(this.property.name);
    if (this.#fault && !this.isPending) throw errorFrom(this.#fault, this.subject);
    return this.#current;
  }

  override write(value: unknown): void {
    this.assertEditable();
    const target =
      value === null
        ? undefined
        : sending(this.subject, () => objectState(this.state.session, this.property.class, value));
    this.#edit({ id: null, target });
  }

  writeId(id: unknown): void {
    this.assertEditable();
    this.#edit({ id: idText(this.state.session, id, this.subject), target: undefined });
  }

  async load(): Promise<CacheObject | null> {
    const { state, property } = this;
    const { session } = state;
    const known = this.pointer.target;
    session.assertUsable(this.subject);
    if (property.type === "reference" && known && !known.ending) return known.object;
    const catalog = state.info.generated?.catalog;
    return await session.turn(this.subject, async (turn) => {
      if (property.class && catalog?.has(property.class))
        await session.classes.prepare(await catalog.load(property.class));
      state.assertAlive(property.name);
      const batch = turn.batch();
      const read = batch.read(batch.get(state.oref, property.name, { quiet: true }), resultForm(property, catalog));
      const content = (await turn.run(batch)).content(read);
      const target = findState(
        reading(this.subject, () => incoming(session, { ...property, required: false }, content, catalog)),
      );
      if (target) this.pointAt(target);
      return target?.object ?? null;
    });
  }

  /** Records what the server is known to refer to. */
  pointAt(target: ObjectState): void {
    if (this.isPending) return;
    this.#current = { id: null, target };
    this.#server = this.#current;
    this.#link();
  }

  override receive(content: Content): boolean {
    this.#fault = content instanceof Fault ? content : undefined;
    if (this.#fault) return false;
    const before = this.#server;
    const id = content instanceof Oref ? null : textOf(content as Wire) || null;
    const stillThere = id !== null && before?.target?.id === id ? before.target : undefined;
    this.#server = { id, target: content instanceof Oref ? this.state.session.objects.adopt(content) : stillThere };
    if (this.isPending) return false;
    this.#current = this.#server;
    return before !== undefined && (idOf(before) !== id || (id === null && before.target !== this.#server.target));
  }

  override edges(): Edge[] {
    const { target } = this.#current;
    const swizzle = (batch: Batch) => batch.get(this.state.oref, this.property.name, { quiet: true, tolerant: true });
    return target ? [{ target, swizzle }] : [];
  }

  protected override addSteps(batch: Batch): () => void {
    const sent = this.#current;
    const { oref } = this.state;
    const id = idOf(sent);
    if (sent.target && sent.target.ending !== "disposed") sent.target.assertAlive();
    if (id !== null && (!sent.target || sent.target.ending))
      batch.call(oref, `${this.property.name}SetObjectId`, [id], CHECKED);
    else batch.add({ op: "set", target: oref, property: this.property.name, value: sent.target?.oref ?? "" });
    return () => {
      this.#server = sent;
      this.#fault = undefined;
    };
  }

  protected override revert(): void {
    this.#current = this.#server ?? NOTHING;
  }

  #edit(pointer: Pointer): void {
    this.#current = pointer;
    this.markEdited();
    // Both the owner that it leaves and the one that it joins are changed by this.
    const { inverse } = this.property;
    const noteMove = () => inverse !== undefined && this.state.session.objects.setMoved(this.state, true);
    noteMove();
    if (inverse !== undefined) this.state.holders.delete(inverse);
    this.#link();
    noteMove();
    this.state.root.pin();
  }

  #link(): void {
    const { target } = this.#current;
    if (!target) return;
    noteLink(this, target);
    if (this.property.inverse !== undefined) this.state.holders.set(this.property.inverse, target);
  }
}

class SlotReference implements Reference<CacheObject> {
  readonly #slot: ReferenceSlot;

  constructor(slot: ReferenceSlot) {
    this.#slot = slot;
  }

  get id(): string | null {
    return idOf(this.#slot.pointer);
  }

  get(): Promise<CacheObject | null> {
    return this.#slot.load();
  }

  set(target: CacheObject | null): void {
    this.#slot.write(target);
  }

  setId(id: string | number | bigint): void {
    this.#slot.writeId(id);
  }

  [inspect.custom](): string {
    return describeLink(this.#slot, this.#slot.pointer);
  }
}
