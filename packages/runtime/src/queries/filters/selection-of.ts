import type { ClassInfo } from "../../classes/class-info.js";
import { UsageError } from "../../errors.js";
import type { Session } from "../../session/session.js";
import { assertNotFromOtherCopy } from "../../values/copies.js";
import { isPlainObject } from "../../values/json.js";
import { Execution } from "../execution.js";
import { byClauses, type Selection } from "../selection.js";
import { Sql } from "../sql.js";
import { captureFilter, countStatement, idStatement } from "./statements.js";

/** `given` is the second argument of `all`. */
export function selectionOf(session: Session, info: ClassInfo, given: unknown = new Sql("")): Selection {
  const subject = { className: info.name, member: "all" };
  assertNotFromOtherCopy(given, "value");
  if (!Sql.is(given) && !isPlainObject(given))
    throw new UsageError("INVALID_ARGUMENT", "Give { where: … }, or write the clauses as sql`WHERE …`.", subject);
  if (!info.table) throw new UsageError("INVALID_ARGUMENT", "This class has no table of its own.", subject);
  if (Sql.is(given)) return byClauses(session, info.table, given, subject);
  const filter = captureFilter(info, given, subject);
  const run = (statement: Sql) => new Execution(session, statement, subject, { mode: "logical", isEncoded: true });
  return {
    ids: async () => run(await idStatement(session, info, filter)),
    count: async () => run(await countStatement(session, info, filter)),
  };
}
