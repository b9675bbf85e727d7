import type { CacheObject } from "../api/cache-object.js";
import type { ClassInfo } from "../classes/class-info.js";
import { UsageError } from "../errors.js";
import { canReloadAtOnce, reloadTheRest, takeOpened } from "../objects/opening.js";
import type { Session } from "../session/session.js";
import { readCursor } from "./cursor.js";
import { Rows } from "./rows.js";
import { Sql } from "./sql.js";
import { executeSteps } from "./statements.js";

const PAGE_SIZE = 200;

export function allObjects(session: Session, info: ClassInfo, clauses = new Sql("")): Rows<CacheObject> {
  const subject = { className: info.name, member: "all" };
  if (!Sql.is(clauses)) throw new UsageError("INVALID_ARGUMENT", "Write the clauses as sql`WHERE …`.", subject);
  if (!info.table) throw new UsageError("INVALID_ARGUMENT", "This class has no table of its own.", subject);
  const execute = executeSteps(
    session,
    new Sql(`SELECT %ID FROM ${info.table} ${clauses.text}`, clauses.values),
    subject,
  );
  return new Rows(() =>
    readCursor(session, {
      subject,
      prepare: () => session.classes.prepare(info),
      execute,
      fetch: (batch, target) =>
        batch.add({
          op: "fetchObjects",
          target,
          limit: PAGE_SIZE,
          className: info.name,
          refresh: canReloadAtOnce(session, info),
        }),
      async decode(rows, outcome, turn) {
        // A row deleted since the query saw it is passed over.
        const opened = rows.flatMap((row) => takeOpened(session, info, row, subject) ?? []);
        await reloadTheRest(turn, info, opened, outcome, false);
        return opened.map(({ state }) => state.object);
      },
    }),
  );
}
