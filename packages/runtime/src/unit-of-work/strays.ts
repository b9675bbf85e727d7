import { type Batch, BEST_EFFORT } from "../drivers/batch.js";
import { faultIn, type Reply } from "../drivers/driver.js";
import { isEmpty } from "../values/wire.js";
import { isSameObject } from "./moves.js";
import type { Vertex } from "./object-graph.js";
import type { ObjectState } from "./object-state.js";

/**
 * Disposed drafts that an owner may still store. A server remembers who has left a relationship, and may save them
 * with the owner. Only a reload makes it forget, and an edited owner cannot be reloaded. So until the owner has been
 * saved or reloaded, a stray that gains an id is deleted again at once.
 */
export class Strays {
  readonly #owners = new Map<ObjectState, readonly Vertex[]>();

  has(draft: ObjectState): boolean {
    return this.#owners.has(draft);
  }

  add(draft: ObjectState, owners: readonly Vertex[]): void {
    if (owners.length > 0) this.#owners.set(draft, owners);
  }

  forgetOwner(owner: Vertex): void {
    for (const [draft, owners] of this.#owners) {
      const others = owners.filter((other) => !isSameObject(other, owner));
      if (others.length > 0) this.#owners.set(draft, others);
      else this.#owners.delete(draft);
    }
  }

  /** Gives the function that takes the reply. */
  addDeletions(batch: Batch): ((reply: Reply) => void) | undefined {
    if (this.#owners.size === 0) return undefined;
    const checks = [...this.#owners.keys()].map((draft) => {
      const id = batch.call(draft.oref, "%Id", [], { tolerant: true, always: true });
      batch.call(draft.className, "%DeleteId", [id], { ...BEST_EFFORT, always: true });
      return { draft, step: id.step };
    });
    // Once only: the same id may later be a new object's.
    return ({ results }) => {
      for (const { draft, step } of checks)
        if (!faultIn(results[step]) && !isEmpty(results[step]?.[0])) this.#owners.delete(draft);
    };
  }
}
