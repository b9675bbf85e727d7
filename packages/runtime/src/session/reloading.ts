import type { Batch, Outcome } from "../drivers/batch.js";
import type { Fault, StepResult } from "../drivers/driver.js";
import { setOwner } from "../unit-of-work/chores.js";
import { isSameObject } from "../unit-of-work/moves.js";
import type { ObjectState } from "../unit-of-work/object-state.js";
import type { UnitOfWork } from "../unit-of-work/unit-of-work.js";
import { isTrue } from "../values/wire.js";

/** Takes back the changes that were made to an owner's relationships through it. */
export function undoMoves(work: UnitOfWork, batch: Batch, owner: ObjectState): void {
  for (const { member, side, undo } of work.movesOfOwner(owner)) {
    if (!undo || !isSameObject(undo.by, owner.entry)) continue;
    setOwner(batch, member.oref, side, undo.backTo);
    member.addSnapshot(batch);
  }
}

/**
 * Adds the steps that read objects from disk again, dropping their edits. Gives the function that takes the outcome,
 * and gives the failure of each object that could not be read.
 */
export function addReloads(
  work: UnitOfWork,
  batch: Batch,
  states: readonly ObjectState[],
): (outcome: Outcome) => Map<ObjectState, Fault> {
  for (const state of states) undoMoves(work, batch, state);
  const reloads = states.map((state): [ObjectState, StepResult] => [
    state,
    batch.add({ op: "refresh", target: state.oref, force: true, tolerant: true }),
  ]);
  for (const state of states) state.addSnapshot(batch);
  return (outcome) => {
    const failures = new Map<ObjectState, Fault>();
    for (const [state, reload] of reloads) {
      const fault = outcome.fault(reload);
      if (fault) failures.set(state, fault);
      else if (isTrue(outcome.value(reload))) work.markReloaded(state, true);
    }
    return failures;
  };
}
