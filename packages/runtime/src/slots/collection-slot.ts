import type { ValueType } from "../classes/descriptor.js";
import { type Batch, CHECKED, errorFrom } from "../drivers/batch.js";
import { type Content, Fault, type Operand } from "../drivers/driver.js";
import { collectObjects } from "../drivers/reply-objects.js";
import { entriesOf, incoming } from "../objects/incoming.js";
import { arrayKey, objectState } from "../objects/outgoing.js";
import { findState, type ObjectState } from "../unit-of-work/object-state.js";
import { type Edge, Slot, sameContent } from "../unit-of-work/slot.js";
import { reading, sending } from "../values/marshalling.js";
import { expected, Misfit, Oref, textOf, type Wire } from "../values/wire.js";
import { ElementLink, idOf, noteLink, pointers } from "./links.js";
import { type Observer, observe, observeDeeply, observeMap } from "./observe.js";
import { toContent, toOperand } from "./value-slot.js";

/** An element as the server has it, with the JavaScript value that stands for it once there is one. */
interface Stored {
  readonly key: string;
  readonly content: Content;
  readonly object: ObjectState | undefined;
  value?: unknown;
}

/** A list property as an array, or a keyed array as a Map. The program's array or Map lasts through refreshes. */
export class CollectionSlot extends Slot {
  readonly #isList = this.property.collection === "list";
  readonly #element: ValueType = { ...this.property, collection: undefined, required: true };
  readonly #holdsLinks = this.property.type === "reference" || this.property.type === "object";
  #stored: Stored[] | undefined;
  #problem: Fault | Misfit | undefined;
  /** What the program sees, and the same without the watching. */
  #live: { view: unknown[] | Map<string, unknown>; items: unknown[] } | undefined;
  #mustRewrite = false;

  read(): unknown {
    if (!this.#live) this.#fill();
    const problem = this.isPending ? undefined : this.#problem;
    if (problem instanceof Fault) throw errorFrom(problem, this.subject);
    return reading(this.subject, () => {
      if (problem) throw problem;
      return this.#live?.view;
    });
  }

  override write(value: unknown): void {
    this.assertEditable();
    const entries = sending(this.subject, () => {
      if (value === null) return [];
      if (this.#isList ? !Array.isArray(value) : !(value instanceof Map))
        return expected(this.#isList ? "an array" : "a Map", value);
      return [...(value as unknown[] | Map<string, unknown>).entries()];
    });
    this.#show(entries.map(([key, item]) => [String(key), this.#admit(item, key)]));
    this.markEdited();
  }

  override receive(content: Content): boolean {
    this.detectEdits();
    const before = this.#stored;
    const { objects } = this.state.session;
    const unreadable = content instanceof Fault || !(Array.isArray(content) || textOf(content as Wire) === "");
    const entries = unreadable ? [] : entriesOf(this.#isList ? "list" : "array", content);
    const earlier = new Map(before?.map((element) => [element.key, element]));
    const stored = entries.map(([key, item]): Stored => {
      const known = earlier.get(key);
      if (known && sameContent(this.#contentNow(known), item)) return known;
      const [oref] = collectObjects(item);
      return { key, content: item, object: oref && objects.adopt(oref) };
    });
    const changed = stored.length !== before?.length || stored.some((element) => earlier.get(element.key) !== element);
    const recovered = this.#problem !== undefined;
    this.#stored = stored;
    if (this.property.type === "embedded") for (const { object } of stored) object?.embedIn(this.state);
    if (unreadable) this.#problem = content instanceof Fault ? content : new Misfit("the value is not a collection");
    else if (changed || recovered) this.#problem = undefined;
    if (this.isPending) return false;
    if (this.#live && !unreadable && (changed || recovered)) this.#fill();
    return changed && before !== undefined;
  }

  override refused(): void {
    if (this.#mustRewrite) super.refused();
    // The server may hold half of the edit by now, so the old elements go back to it with the next call.
    this.#mustRewrite = true;
    this.revert();
  }

  override detectEdits(at?: number): void {
    if (this.property.type !== "binary" || this.isPending || this.property.readOnly) return;
    const edited = ({ value, content }: Stored) => value !== undefined && !sameContent(this.#encode(value), content);
    if (this.#stored?.some(edited)) this.markEdited(at);
  }

  override embedded(): readonly ObjectState[] {
    if (this.property.type !== "embedded") return [];
    return this.isPending ? this.#entries().flatMap(([, item]) => findState(item) ?? []) : this.lastEmbedded();
  }

  override lastEmbedded(): readonly ObjectState[] {
    return this.#stored?.flatMap((element) => element.object ?? []) ?? [];
  }

  override edges(): Edge[] {
    if (!this.#holdsLinks) return super.edges();
    if (!this.#live) return this.lastEmbedded().map((target) => ({ target }));
    return this.#entries().flatMap(([key, link]) => {
      const target = pointers.get(link as object)?.target;
      const swizzle = (batch: Batch) =>
        batch.call(this.#collection(batch), "GetAt", [key], { quiet: true, tolerant: true });
      return target ? [{ target, swizzle }] : [];
    });
  }

  override raw(): Content {
    return this.#stored?.flatMap(({ key, content }) => (this.#isList ? [content] : [key, content]));
  }

  protected override addSteps(batch: Batch): () => void {
    const before = this.#mustRewrite || this.#problem ? undefined : this.#stored;
    const sent = this.#capture();
    const collection = this.#collection(batch);
    const earlier = new Map(before?.map((element) => [element.key, element]));
    const isKept = ({ key, content }: Stored) => {
      const known = earlier.get(key);
      return known !== undefined && sameContent(this.#contentNow(known), content);
    };
    // A list is patched only by adding to its end; any other change sends it whole.
    const patch =
      before && (!this.#isList || (sent.length >= before.length && sent.slice(0, before.length).every(isKept)));
    if (!patch) batch.call(collection, "Clear", [], { expect: "void", quiet: true });
    else if (!this.#isList) {
      const keys = new Set(sent.map((element) => element.key));
      for (const key of earlier.keys()) if (!keys.has(key)) batch.call(collection, "RemoveAt", [key], { quiet: true });
    }
    for (const element of sent) if (!patch || !isKept(element)) this.#put(batch, collection, element);
    return () => {
      this.#stored = sent;
      this.#problem = undefined;
      this.#mustRewrite = false;
    };
  }

  protected override revert(): void {
    for (const element of this.#stored ?? []) element.value = undefined;
    this.#fill();
  }

  #collection(batch: Batch): Operand {
    return batch.get(this.state.oref, this.property.name, { quiet: true });
  }

  #put(batch: Batch, collection: Operand, { key, content }: Stored): void {
    const byId = this.#holdsLinks && !(content instanceof Oref);
    const value = toOperand(batch, this.#element, content);
    if (this.#isList) batch.call(collection, byId ? "InsertObjectId" : "Insert", [value], CHECKED);
    else batch.call(collection, byId ? "SetObjectIdAt" : "SetAt", [value, key], CHECKED);
  }

  /** Follows an object that has been saved or given a new handle since the element was stored. */
  #contentNow({ content, object }: Stored): Content {
    return object ? ((this.property.type === "reference" ? object.id : null) ?? object.oref) : content;
  }

  #entries(): [string, unknown][] {
    const view = this.#live?.view;
    return view instanceof Map
      ? [...view]
      : Array.from(this.#live?.items ?? [], (item, index) => [String(index + 1), item]);
  }

  /** An element that was not edited goes back exactly as it came, even where decoding loses something. */
  #capture(): Stored[] {
    const originals = new Map<unknown, Content[]>();
    for (const { value, content } of this.#stored?.toReversed() ?? []) {
      if (value === undefined || typeof value === "object") continue;
      const same = originals.get(value);
      if (same) same.push(content);
      else originals.set(value, [content]);
    }
    return this.#entries().map(([key, value]) => {
      const content = originals.get(value)?.pop() ?? this.#encode(value);
      return {
        key,
        value,
        content,
        object: content instanceof Oref ? this.state.session.objects.adopt(content) : undefined,
      };
    });
  }

  #encode(value: unknown): Content {
    return sending(this.subject, () => {
      if (value === undefined || (value === null && this.property.type !== "value"))
        return expected("an element", value);
      const pointer = pointers.get(value as object);
      if (!pointer) return toContent(this.state.session, this.#element, value);
      const { target } = pointer;
      const id = this.property.type === "reference" && target?.ending !== "rolledBack" ? idOf(pointer) : null;
      return id ?? (target ? objectState(this.state.session, this.property.class, target.object).oref : "");
    });
  }

  #admit(value: unknown, key: unknown): unknown {
    const { session } = this.state;
    if (!this.#isList) sending(this.subject, () => arrayKey(session, key));
    const content = this.#encode(value);
    if (!this.#holdsLinks) {
      if (this.property.type === "embedded") findState(value)?.embedIn(this.state);
      // Whatever is accepted reads back as the declared type. An element that only moves stays itself.
      const moved = typeof value === "object" && (findState(value) || this.#own.has(value as object));
      if (moved || (this.property.type === "string" && typeof value === "string")) return value;
      return sending(this.subject, () => this.#decode(content, undefined));
    }
    const pointer = pointers.get(value as object);
    const target = pointer ? pointer.target : findState(value);
    if (target?.session === session) noteLink(this, target);
    if (pointer && this.#own.has(value as object)) return value;
    return this.#adopt(
      new ElementLink(this, {
        id: pointer ? idOf(pointer) : null,
        target: target?.session === session ? target : undefined,
      }),
    );
  }

  readonly #own = new WeakSet<object>();

  #adopt<T>(value: T): T {
    if (typeof value === "object" && value !== null) this.#own.add(value);
    return value;
  }

  #decode(content: Content, object: ObjectState | undefined): unknown {
    const { session, info } = this.state;
    if (!this.#holdsLinks) {
      const value = incoming(session, this.#element, object?.oref ?? content, info.generated?.catalog);
      return this.#adopt(
        observeDeeply(value, { changing: () => this.assertEditable(), changed: () => this.markEdited() }),
      );
    }
    const id = object ? null : textOf(content as Wire) || null;
    if (id !== null && this.property.type === "object") return expected("an object", content);
    return this.#adopt(new ElementLink(this, { id, target: object }));
  }

  #fill(): void {
    try {
      for (const element of this.#stored ?? []) element.value ??= this.#decode(element.content, element.object);
      this.#show(this.#stored?.map(({ key, value }) => [key, value]) ?? []);
    } catch (error) {
      if (!(error instanceof Misfit)) throw error;
      this.#problem = error;
    }
  }

  #show(entries: readonly (readonly [string, unknown])[]): void {
    if (!this.#live) {
      const observer: Required<Observer> = {
        changing: () => {
          this.assertEditable();
          this.read();
        },
        admit: (value, key) => this.#admit(value, key),
        changed: () => this.markEdited(),
      };
      const items: unknown[] = [];
      this.#live = { items, view: this.#isList ? observe(items, observer) : observeMap(observer) };
    }
    const { view, items } = this.#live;
    items.length = 0;
    if (view instanceof Map) Map.prototype.clear.call(view);
    for (const [key, value] of entries) {
      if (view instanceof Map) Map.prototype.set.call(view, key, value);
      else items.push(value);
    }
  }
}
