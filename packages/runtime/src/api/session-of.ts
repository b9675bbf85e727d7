import { UsageError } from "../errors.js";
import type { Session } from "../session/session.js";
import { assertNotFromOtherCopy } from "../values/copies.js";
import { show } from "../values/wire.js";

/** Each `Database`'s session, kept out of the sight of completion and `console.log`. */
export const sessions = new WeakMap<object, Session>();

export function sessionOf(db: unknown): Session {
  const session = sessions.get(db as object);
  if (session) return session;
  assertNotFromOtherCopy(db, "connection");
  const got = typeof db === "string" ? "a string" : show(db);
  throw new UsageError(
    "INVALID_ARGUMENT",
    `The first argument must be a connection from connect() or pool.use(); got ${got}.`,
  );
}
