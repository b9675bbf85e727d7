import { type Batch, failedStatus, type Outcome } from "../drivers/batch.js";
import type { Content, Operand, StepResult } from "../drivers/driver.js";
import { SqlError, StatusError, type Subject } from "../errors.js";
import type { Session } from "../session/session.js";
import type { Turn } from "../session/turn.js";
import type { ObjectState } from "../unit-of-work/object-state.js";
import { isTrue, Oref, textOf, type Wire } from "../values/wire.js";

/** The errors whose parameters are an SQLCODE and its message. */
const SQL_STATUS_CODES: readonly unknown[] = [5540, 5521];

export function asSqlError(error: Error, subject: Subject): Error {
  const entry =
    error instanceof StatusError ? error.errors.find(({ code }) => SQL_STATUS_CODES.includes(code)) : undefined;
  const [sqlcode, message = ""] = entry?.parameters ?? [];
  return Number(sqlcode) < 0 ? new SqlError(Number(sqlcode), message, subject) : error;
}

/** How one kind of query starts, fetches and turns rows into values. */
export interface CursorPlan<T> {
  readonly subject: Subject;
  prepare?(): Promise<void>;
  /** Adds the steps whose last result is the cursor. */
  execute(batch: Batch): StepResult;
  fetch(batch: Batch, cursor: Operand, isFirst: boolean): StepResult;
  decode(rows: readonly Content[][], outcome: Outcome, turn: Turn): T[] | Promise<T[]>;
}

/** The server ends a failed fetch just as it ends a complete one; only the code and the status tell them apart. */
function fetchError([, , sqlcode, message, status]: readonly Content[], subject: Subject): Error | undefined {
  const failure = failedStatus(status);
  const code = Number(textOf(sqlcode as Wire));
  if (failure && !(code < 0 && failure.errors.length === 0))
    return asSqlError(new StatusError(failure, subject), subject);
  return code < 0 ? new SqlError(code, textOf(message as Wire), subject) : undefined;
}

export async function* readCursor<T>(session: Session, plan: CursorPlan<T>): AsyncGenerator<T[]> {
  const { subject } = plan;
  let cursor: ObjectState | undefined;
  let done = false;

  const nextPage = async (turn: Turn) => {
    if (!cursor) await plan.prepare?.();
    const batch = turn.batch();
    const executed = cursor ? undefined : plan.execute(batch);
    const { step } = plan.fetch(batch, executed ?? cursor?.oref, !cursor);
    const outcome = await turn.attempt(batch);
    const opened = executed && outcome.value(executed);
    if (opened instanceof Oref) cursor = session.objects.adopt(opened);
    if (outcome.error) throw asSqlError(outcome.error, subject);
    const result = outcome.results[step] ?? [];
    done = isTrue(result[1] as Wire);
    return { rows: await plan.decode(result[0] as Content[][], outcome, turn), error: fetchError(result, subject) };
  };

  try {
    while (!done) {
      const { rows, error } = await session.turn(subject, nextPage);
      yield rows;
      if (error) {
        Error.captureStackTrace(error);
        throw error;
      }
    }
  } finally {
    if (cursor) session.objects.retire(cursor, "disposed", !done);
    // A failure here has closed the connection, which frees the cursor too, and must not hide the loop's own error.
    if (cursor && !done && !session.ended)
      await session.cleanUp(subject, (turn) => turn.run(turn.batchWithoutEdits())).catch(() => {});
  }
}
