import type { ValueType } from "../classes/descriptor.js";
import { type Batch, errorFrom } from "../drivers/batch.js";
import { type Content, Fault, type Operand } from "../drivers/driver.js";
import { UsageError } from "../errors.js";
import { incoming } from "../objects/incoming.js";
import { fitted, fromJson, objectState, untypedScalar } from "../objects/outgoing.js";
import type { Session } from "../session/session.js";
import { findState, type ObjectState } from "../unit-of-work/object-state.js";
import { Slot, sameContent } from "../unit-of-work/slot.js";
import { reading, sending } from "../values/marshalling.js";
import { Status } from "../values/status.js";
import { encodeScalar, isJsonName, isScalarName, type ScalarType } from "../values/type-table.js";
import { expected, Oref, type Scalar } from "../values/wire.js";
import { observeDeeply } from "./observe.js";

/** A value for a property, in the form that a snapshot would give it back. Throws `Misfit`. */
export function toContent(session: Session, declared: ValueType, value: unknown): Content {
  const { type } = declared;
  if (value === undefined) return expected("a value or null", value);
  if (value instanceof Status && !value.ok && type === "status") return [new Fault(value.text, value.raw)];
  if (isScalarName(type)) return fitted(session, encodeScalar(declared as ScalarType, value));
  if (type === "value" && !findState(value)) return fitted(session, untypedScalar(value));
  return objectState(session, declared.class, value).oref;
}

export function toOperand(batch: Batch, { type }: ValueType, content: Content): Operand {
  if (Array.isArray(content)) return (content[0] as Fault).status;
  return isJsonName(type) ? fromJson(batch, content as Scalar) : ((content as Operand) ?? "");
}

/** A value with the objects in it, which it keeps from being collected and follows if their handles change. */
interface Held {
  readonly content: Content;
  readonly object: ObjectState | undefined;
}

/** A literal value or an embedded object. It is decoded when first read, so a misfit harms nothing else. */
export class ValueSlot extends Slot {
  #server: Held | undefined;
  #current: Held = { content: undefined, object: undefined };
  #decoded: { value: unknown; edited: boolean } | undefined;

  read(): unknown {
    if (this.#decoded) return this.#decoded.value;
    const content = contentOf(this.#current);
    if (content instanceof Fault) throw errorFrom(content, this.subject);
    const { session, info } = this.state;
    this.#current.object?.assertAlive();
    const declared = this.property.type === "embedded" ? { ...this.property, required: true } : this.property;
    const value = reading(this.subject, () => incoming(session, declared, content, info.generated?.catalog));
    const decoded = { value, edited: false };
    decoded.value = observeDeeply(value, {
      changing: () => {
        this.assertEditable();
        if (this.#decoded === decoded) return;
        throw new UsageError("OBJECT_REPLACED", "The property has a new value since this one was read.", this.subject);
      },
      changed: () => {
        decoded.edited = true;
        this.markEdited();
      },
    });
    this.#decoded = decoded;
    return decoded.value;
  }

  override write(value: unknown): void {
    this.assertEditable();
    this.#current = this.#encode(value);
    if (value !== this.#decoded?.value) this.#decoded = undefined;
    this.markEdited();
  }

  override receive(content: Content): boolean {
    this.detectEdits();
    const before = this.#server;
    this.#server = this.#hold(content);
    const changed = before !== undefined && !this.#same(contentOf(before), content);
    if (this.isPending) return false;
    if (before === undefined || changed) this.#decoded = undefined;
    this.#current = this.#server;
    return changed;
  }

  override detectEdits(at?: number): void {
    const bytes = this.#decoded?.value;
    if (!(bytes instanceof Uint8Array) || this.property.readOnly) return;
    const now = this.#encode(bytes);
    if (sameContent(now.content, this.#current.content)) return;
    this.#current = now;
    this.markEdited(at);
  }

  override embedded(): readonly ObjectState[] {
    return this.#partOf(this.#current);
  }

  override lastEmbedded(): readonly ObjectState[] {
    return this.#partOf(this.#server);
  }

  override raw(): Content {
    return this.#current.content;
  }

  protected override addSteps(batch: Batch): () => void {
    if (this.#decoded?.edited) {
      this.#current = this.#encode(this.#decoded.value);
      this.#decoded.edited = false;
    }
    const sent = this.#current;
    sent.object?.assertAlive();
    const value = toOperand(batch, this.property, contentOf(sent));
    batch.add({ op: "set", target: this.state.oref, property: this.property.name, value });
    return () => {
      this.#server = sent;
    };
  }

  protected override revert(): void {
    if (this.#server) this.#current = this.#server;
    this.#decoded = undefined;
  }

  #encode(value: unknown): Held {
    return this.#hold(sending(this.subject, () => toContent(this.state.session, this.property, value)));
  }

  #hold(content: Content): Held {
    const object = content instanceof Oref ? this.state.session.objects.adopt(content) : undefined;
    if (this.property.type === "embedded") object?.embedIn(this.state);
    return { content, object };
  }

  #partOf(held: Held | undefined): ObjectState[] {
    return this.property.type === "embedded" && held?.object ? [held.object] : [];
  }

  /** The server may space and escape JSON its own way. */
  #same(a: Content, b: Content): boolean {
    if (sameContent(a, b)) return true;
    if (!isJsonName(this.property.type) || typeof a !== "string" || typeof b !== "string") return false;
    try {
      return a === JSON.stringify(JSON.parse(b));
    } catch {
      return false;
    }
  }
}

const contentOf = ({ content, object }: Held): Content => object?.oref ?? content;
