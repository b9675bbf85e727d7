import { SqlError } from "../errors.js";
import type { CallKind } from "../session/call-events.js";
import { type CallSubject, observed } from "../session/observing.js";
import type { Session } from "../session/session.js";

/** An error that already has one came from another statement, such as one in a bulk call's source. */
export const withStatement = (error: unknown, statement: string | undefined): unknown =>
  error instanceof SqlError && statement && !error.statement ? Object.assign(error, { statement }) : error;

/** As `observed`, and an `SqlError` gets its statement. */
export async function observedSql<T>(
  session: Session,
  kind: CallKind,
  subject: CallSubject,
  work: () => Promise<T>,
): Promise<T> {
  try {
    return await observed(session, kind, subject, work);
  } catch (error) {
    throw withStatement(error, subject.sql);
  }
}
