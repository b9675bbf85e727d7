import type { ArgumentDescriptor } from "../classes/descriptor.js";
import type { Batch } from "../drivers/batch.js";
import type { Argument } from "../drivers/driver.js";
import { MarshalError, type Subject } from "../errors.js";
import type { Session } from "../session/session.js";
import { findState, type ObjectState } from "../unit-of-work/object-state.js";
import { ByRef } from "../values/list-format.js";
import { sending } from "../values/marshalling.js";
import { Ref } from "../values/variable.js";
import { expected } from "../values/wire.js";
import { type Outgoing, operandOf, outgoing } from "./outgoing.js";

/** The signature of a call that has none: any number of values, any of them by reference. */
export const UNTYPED_ARGUMENTS: readonly ArgumentDescriptor[] = [{ name: "", type: "value", variadic: true }];

/** A call's arguments, checked and captured when the call is made. */
export class Arguments {
  /** The by-reference ones, in order. */
  readonly outputs: { variable: Ref<unknown>; declared: ArgumentDescriptor; subject: Subject }[] = [];
  /** The objects among them, which the call may change. */
  readonly objects: ObjectState[] = [];
  readonly #values: (Outgoing | ByRef<Outgoing | undefined> | undefined)[] = [];

  constructor(session: Session, call: Subject, signature: readonly ArgumentDescriptor[], args: readonly unknown[]) {
    const count = args.findLastIndex((arg) => arg !== undefined) + 1;
    const rest = signature.at(-1)?.variadic ? signature.at(-1) : undefined;
    for (let index = 0; index < count; index++) {
      const declared = signature[index] ?? rest;
      if (!declared)
        throw new MarshalError("INVALID_VALUE", `it takes ${signature.length} arguments, not ${count}`, call);
      const subject = {
        className: call.className,
        id: call.id,
        member: call.member,
        argument: declared.name || String(index + 1),
      };
      this.#values.push(sending(subject, () => this.#capture(session, declared, args[index], subject)));
    }
  }

  addTo(batch: Batch): Argument[] {
    const operand = (value: Outgoing | undefined) => (value === undefined ? undefined : operandOf(value, batch));
    return this.#values.map((value) => (value instanceof ByRef ? new ByRef(operand(value.value)) : operand(value)));
  }

  #capture(session: Session, declared: ArgumentDescriptor, arg: unknown, subject: Subject) {
    if (arg === undefined) return undefined;
    const encode = (value: unknown) => {
      const items = declared.collection && (Array.isArray(value) || value instanceof Map) ? value.values() : [value];
      for (const item of items) {
        const state = typeof item === "object" ? findState(item) : undefined;
        if (state) this.objects.push(state);
      }
      return outgoing(session, declared, value);
    };
    if (!(arg instanceof Ref)) return declared.byRef ? expected("a variable from ref()", arg) : encode(arg);
    if (!declared.byRef && declared.type !== "value") return expected("a value, as the argument is not ByRef", arg);
    this.outputs.push({ variable: arg, declared, subject });
    return new ByRef(Ref.isUndefined(arg) ? undefined : encode(arg.value));
  }
}
