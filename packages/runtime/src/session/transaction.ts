import type { Batch } from "../drivers/batch.js";
import type { StepResult } from "../drivers/driver.js";
import { UsageError } from "../errors.js";
import type { ObjectState } from "../unit-of-work/object-state.js";
import { textOf } from "../values/wire.js";
import { runInScope, type Transaction } from "./scope.js";
import type { Session } from "./session.js";
import type { Turn } from "./turn.js";

const SUBJECT = { member: "transaction" };

async function levelAfter(turn: Turn, batch: Batch): Promise<number> {
  const level = batch.add({ op: "transaction", action: "level" });
  return Number(textOf((await turn.run(batch)).value(level)));
}

export const transactionLevel = async (session: Session): Promise<number> =>
  await session.turn(SUBJECT, (turn) => levelAfter(turn, turn.batchWithoutEdits()));

export async function runTransaction<T>(session: Session, work: () => T | PromiseLike<T>): Promise<T> {
  const transaction: Transaction = { parent: session.assertUsable(SUBJECT), level: 0, state: "open" };
  session.transaction = transaction;
  let startedAt = 0;
  try {
    return await runInScope(session, { transaction }, async () => {
      await session.turn(SUBJECT, async (turn) => {
        const batch = turn.batch();
        batch.add({ op: "transaction", action: "begin" });
        transaction.level = await levelAfter(turn, batch);
        startedAt = session.objects.tick();
      });
      const result = await work();
      await session.turn({ member: "commit" }, (turn) => commit(turn, transaction));
      return result;
    });
  } catch (error) {
    for (
      let inner: Transaction | undefined = session.transaction;
      inner && inner !== transaction.parent;
      inner = inner.parent
    ) {
      inner.state = "rolledBack";
    }
    transaction.state = "rolledBack";
    if (startedAt && !session.ended) {
      // If even the rollback fails, closing is the one sure way to undo the work.
      await session
        .cleanUp({ member: "rollback" }, (turn) => rollBack(turn, transaction, startedAt))
        .catch(() => session.driver.close());
    }
    throw error;
  } finally {
    while (session.transaction?.state === "committed" || session.transaction?.state === "rolledBack") {
      session.transaction = session.transaction.parent;
    }
  }
}

async function commit(turn: Turn, transaction: Transaction): Promise<void> {
  const level = await levelAfter(turn, turn.batchWithoutEdits());
  if (level !== transaction.level) {
    throw new UsageError(
      "TRANSACTION_ENDED",
      `Server code left the transaction at level ${level}, not ${transaction.level}, so it was not committed.`,
    );
  }
  const batch = turn.batchWithoutEdits();
  batch.add({ op: "transaction", action: "commit" });
  // No level check on this batch: the level is meant to drop.
  transaction.level = 0;
  await turn.run(batch).finally(() => {
    transaction.level = level;
  });
  transaction.state = "committed";
}

async function rollBack(turn: Turn, transaction: Transaction, startedAt: number): Promise<void> {
  const { objects } = turn.session;
  let level = await levelAfter(turn, turn.batchWithoutEdits());
  const batch = turn.batchWithoutEdits();
  for (; level >= transaction.level; level--) batch.add({ op: "transaction", action: "rollbackOne" });

  // A rollback leaves objects in memory as they were. A method may have saved any of them, touched by us or not.
  const reloads = new Map<ObjectState, StepResult>();
  for (const state of objects.live()) {
    const touched = state.usedAt > startedAt;
    const mayBeStale = objects.lastSideEffectAt > startedAt && state.id !== null && !state.isEdited;
    if (state.owner || !(touched || mayBeStale)) continue;
    if (state.savedAt > startedAt) {
      objects.retire(state, "rolledBack");
      continue;
    }
    if (touched && state.id !== null) state.discardEdits();
    reloads.set(state, batch.add({ op: "refresh", target: state.oref, force: touched, tolerant: true }));
  }
  for (const state of reloads.keys()) batch.snapshot(state);
  const outcome = await turn.run(batch);
  for (const [state, reload] of reloads) {
    if (outcome.fault(reload)?.status !== undefined) objects.retire(state, "rolledBack");
  }
}
