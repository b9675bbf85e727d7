import { type Batch, errorFrom } from "../drivers/batch.js";
import { faultIn, type Operand, type Reply } from "../drivers/driver.js";
import { ServerError } from "../errors.js";
import { Oref } from "../values/wire.js";
import type { Change, Clone, Edit, EditQueue } from "./edit-queue.js";
import type { ObjectState } from "./object-state.js";
import type { Element, Slot } from "./slot.js";

/** What became of each change. One that is in none of these was not reached, and stays due. */
export interface FlushResult {
  readonly accepted: { readonly edit: Edit; readonly elements: readonly Element[] }[];
  /** `isReported` when the refusal stopped the batch, so that its caller hears of it. */
  readonly refused: { readonly edit: Edit; readonly error: Error; readonly isReported: boolean }[];
  readonly cloned: { readonly clone: Clone; readonly oref: Oref | undefined }[];
  readonly dropped: Change[];
  error?: Error;
}

/** The due edits as the first steps of one batch. Only those of the objects that the call is about can stop it. */
export class Flush {
  readonly #queue: EditQueue;
  readonly #batch: Batch;
  readonly #ranges: { change: Change; from: number; to: number; stops: boolean }[] = [];
  readonly #sentSlots = new Set<Slot>();
  readonly #located = new Map<ObjectState, Operand>();
  readonly #result: FlushResult = { accepted: [], refused: [], cloned: [], dropped: [] };

  constructor(queue: EditQueue, batch: Batch, isInvolved: (edit: Edit) => boolean) {
    this.#queue = queue;
    this.#batch = batch;
    for (const change of queue.due) {
      if ("copy" in change) this.#addClone(change);
      else if (change.slot.state.hasEnded) this.#result.dropped.push(change);
      else this.#addEdit(change, isInvolved(change));
    }
  }

  /** The edits that could not even be turned into steps. */
  get unsendable(): FlushResult {
    return { accepted: [], cloned: [], refused: this.#result.refused.splice(0), dropped: [] };
  }

  settle({ results }: Reply): FlushResult {
    const result = this.#result;
    for (const { change, from, to, stops } of this.#ranges) {
      const own = results.slice(from, to);
      const fault = own.map(faultIn).find(Boolean);
      if (!fault && (own.includes(undefined) || result.error)) break;
      if ("copy" in change) {
        const made = own[0]?.[0];
        result.cloned.push({ clone: change, oref: made instanceof Oref ? made : undefined });
        if (fault) result.error = errorFrom(fault, change.source.subject("%ConstructClone"));
        else if (!(made instanceof Oref)) result.error = new ServerError("It gave no copy.", change.source.subject());
      } else if (!fault) result.accepted.push({ edit: change, elements: change.elements as readonly Element[] });
      else {
        const error = errorFrom(fault, change.slot.subject);
        result.refused.push({ edit: change, error, isReported: stops });
        if (stops) result.error = error;
      }
    }
    return result;
  }

  /** The server's own copy has the private properties too, which the client never sees. */
  #addClone(clone: Clone): void {
    if (clone.source.hasEnded) {
      this.#result.cloned.push({ clone, oref: undefined });
      return;
    }
    const made = this.#batch.call(clone.source.oref, "%ConstructClone", [0n]);
    this.#batch.standFor(clone.copy.oref, made);
    this.#ranges.push({ change: clone, from: made.step, to: made.step + 1, stops: true });
  }

  #addEdit(edit: Edit, stops: boolean): void {
    const { steps } = this.#batch;
    const { slot, elements } = edit;
    const target = this.#locate(slot.state);
    const from = steps.length;
    try {
      if (elements instanceof Error) throw elements;
      slot.send(this.#batch, target, elements, !edit.isRepair && !this.#sentSlots.has(slot));
    } catch (error) {
      steps.length = from;
      this.#result.refused.push({ edit, error: error as Error, isReported: false });
      return;
    }
    this.#sentSlots.add(slot);
    if (!stops) for (const step of steps.slice(from)) step.tolerant = true;
    this.#ranges.push({ change: edit, from, to: steps.length, stops });
  }

  /**
   * Server code may have reloaded an object without our knowing, which leaves the handles of its embedded objects
   * pointing at orphans. So a part is reached through its owner, where the way is certain.
   */
  #locate(state: ObjectState): Operand {
    const [slot] = state.owners;
    if (!slot || state.owners.length > 1 || slot.property.collection || this.#queue.isPending(slot)) return state.oref;
    const operand =
      this.#located.get(state) ??
      this.#batch.get(this.#locate(slot.state), slot.property.name, { quiet: true, tolerant: true });
    this.#located.set(state, operand);
    return operand;
  }
}
