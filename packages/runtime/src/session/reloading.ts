import type { Batch } from "../drivers/batch.js";
import type { Fault } from "../drivers/driver.js";
import { setOwner } from "../unit-of-work/chores.js";
import { isSameObject } from "../unit-of-work/moves.js";
import type { ObjectState } from "../unit-of-work/object-state.js";
import type { UnitOfWork } from "../unit-of-work/unit-of-work.js";
import { isTrue } from "../values/wire.js";
import { findSavedMoves } from "./saved-moves.js";
import type { Turn } from "./turn.js";

const movesMadeBy = (work: UnitOfWork, owner: ObjectState) =>
  work.movesOfOwner(owner).filter(({ undo }) => isSameObject(undo?.by, owner.entry));

/** Starts a batch that takes back the unsaved changes that were made to these owners' relationships through them. */
export async function batchUndoingMoves(
  turn: Turn,
  owners: readonly ObjectState[],
  keepsJoins = false,
): Promise<Batch> {
  const moves = () =>
    owners.flatMap((owner) => movesMadeBy(turn.work, owner)).filter((move) => !(keepsJoins && move.owner));
  await findSavedMoves(turn, moves);
  const batch = turn.batch();
  for (const { member, side, undo } of moves()) {
    setOwner(batch, member.oref, side, undo?.backTo);
    member.addSnapshot(batch);
  }
  return batch;
}

interface ReloadOptions {
  /** Members that were added to these objects stay, since each shows its new owner and can be saved by itself. */
  readonly keepsJoins?: boolean;
  readonly addOtherSteps?: (batch: Batch) => void;
}

/** Reads objects from disk again, dropping their edits. Gives the failure of each one that could not be read. */
export async function reloadAll(
  turn: Turn,
  states: readonly ObjectState[],
  { keepsJoins, addOtherSteps }: ReloadOptions = {},
): Promise<Map<ObjectState, Fault>> {
  const batch = await batchUndoingMoves(turn, states, keepsJoins);
  addOtherSteps?.(batch);
  const reloads = states.map((state) => {
    state.addSnapshot(batch);
    return { state, step: batch.add({ op: "refresh", target: state.oref, force: true, tolerant: true }) };
  });
  const outcome = await turn.run(batch);
  const failures = new Map<ObjectState, Fault>();
  for (const { state, step } of reloads) {
    const fault = outcome.fault(step);
    if (fault) failures.set(state, fault);
    else if (isTrue(outcome.value(step))) turn.work.markReloaded(state, true);
  }
  return failures;
}
