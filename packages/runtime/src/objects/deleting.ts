import { type Batch, CHECKED } from "../drivers/batch.js";
import { NotFoundError, StatusError } from "../errors.js";
import { reloadAll } from "../session/reloading.js";
import type { Session } from "../session/session.js";
import type { Turn } from "../session/turn.js";
import type { ObjectState } from "../unit-of-work/object-state.js";
import { idText } from "./ids.js";
import { refresh } from "./refreshing.js";

const NOT_FOUND_ON_DELETE = 5810;

export async function deleteById(session: Session, className: string, given: unknown): Promise<void> {
  const id = idText(session, given, { className, member: "delete" });
  const subject = { className, member: "delete", id };
  const addDeletion = (batch: Batch) => {
    batch.runsServerCode = true;
    batch.call(className, "%DeleteId", [id], CHECKED);
  };
  const remove = async (turn: Turn) => {
    const { work } = turn;
    const state = work.stateAt({ className, id });
    try {
      if (state && work.isDirty(state)) await dropEditsIfDeletable(turn, state, addDeletion);
      // Afterwards it cannot be reloaded, which is the only way to break its cycles.
      else if (state && work.isSwizzled(state)) await refresh(turn, [state]);
      const batch = turn.batch();
      addDeletion(batch);
      await turn.run(batch);
    } catch (error) {
      if (!(error instanceof StatusError && error.codes[0] === NOT_FOUND_ON_DELETE)) throw error;
      throw new NotFoundError("There is no such object.", subject);
    }
    if (state) work.markDeleted(state);
    await refresh(turn, work.markOwnerDeleted(state?.entry ?? { className, id }));
  };
  await session.turn(subject, remove, ({ owner }) => owner?.root.id === id);
}

/**
 * The server keeps a deleted object in memory, and if it is modified the next save that reaches it stores it again.
 * Only a reload drops its edits, and that needs the row. A refused delete must keep them, so it is tried first.
 */
async function dropEditsIfDeletable(turn: Turn, state: ObjectState, addDeletion: (batch: Batch) => void) {
  const trial = turn.batchWithoutEdits();
  trial.add({ op: "transaction", action: "begin" });
  addDeletion(trial);
  trial.add({ op: "transaction", action: "rollbackOne", always: true, tolerant: true });
  await turn.run(trial);
  await reloadAll(turn, [state]);
}
