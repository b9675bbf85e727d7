import type { Batch } from "../drivers/batch.js";
import type { SqlMode, StepResult } from "../drivers/driver.js";
import { verbOf } from "../drivers/sql-text.js";
import type { Subject } from "../errors.js";
import type { Session } from "../session/session.js";
import type { Wire } from "../values/wire.js";
import type { Row } from "./columns.js";
import { type CursorPlan, cursorSource } from "./cursor.js";
import type { DeclaredRow } from "./row-columns.js";
import { rowDecoder } from "./row-decoder.js";
import { Rows } from "./rows.js";

const PAGE_SIZE = 1000;

export interface RowQuery {
  readonly subject: Subject;
  readonly sql?: string;
  readonly mode: SqlMode;
  prepare?: CursorPlan<Row>["prepare"];
  execute(batch: Batch): StepResult;
  /** Whether the cursor is a dynamic statement's own, which may have `%GetRow`. */
  readonly packed: boolean;
  readonly declared?: DeclaredRow;
}

/** Rows, decoded by the column metadata that comes with the first page. */
export function queryRows(
  session: Session,
  { subject, sql, mode, prepare, execute, packed, declared }: RowQuery,
): Rows<Row> {
  return new Rows(
    cursorSource<Row>(session, () => {
      let metadata: StepResult | undefined;
      let decoder: ReturnType<typeof rowDecoder> | undefined;
      return {
        subject,
        sql: () => sql,
        isLockFree: sql !== undefined && verbOf(sql) === "SELECT",
        prepare,
        execute,
        fetch(batch, target, isFirst) {
          if (isFirst) metadata = batch.add({ op: "sqlColumns", target, mode });
          return batch.add({ op: "fetch", target, limit: PAGE_SIZE, packed });
        },
        decode(rows, outcome) {
          decoder ??= rowDecoder(session, subject, mode, outcome.content(metadata as StepResult) as Wire[][], declared);
          return rows.map(decoder);
        },
      };
    }),
  );
}
