import { type Batch, CHECKED } from "../drivers/batch.js";
import type { Operand, StepResult } from "../drivers/driver.js";
import { MarshalError, SqlError, type Subject } from "../errors.js";
import { dispose } from "../objects/disposing.js";
import { fitted, operandOf, untypedScalar } from "../objects/outgoing.js";
import { type Session, sessionOfState } from "../session/session.js";
import type { ObjectState } from "../unit-of-work/object-state.js";
import { sending } from "../values/marshalling.js";
import { SQL_EMPTY } from "../values/type-table.js";
import { type Oref, textOf } from "../values/wire.js";
import {
  type ColumnInfo,
  columnOf,
  detailsOf,
  METADATA_SHAPES,
  metadataFields,
  type ParameterInfo,
  type Row,
  readMetadata,
} from "./columns.js";
import { asSqlError } from "./cursor.js";
import { queryRows } from "./row-queries.js";
import type { Rows } from "./rows.js";
import { countParameters, Sql, type SqlInput } from "./sql.js";

/** What an INSERT, UPDATE or DELETE did. */
export interface ExecuteResult {
  readonly rowCount: number;
  /** The id of the last row written. */
  readonly rowId: string | null;
}

const SUBJECT = { member: "SQL" };
const LOGICAL_MODE = 0n;

/** Any other statement may write, and its triggers may save objects. */
const READS_ONLY = /^[\s(]*(SELECT|WITH)\b/i;

function prepareSteps(batch: Batch, text: string, quiet: boolean): StepResult {
  const statement = batch.call("%SQL.Statement", "%New", [LOGICAL_MODE], { quiet });
  batch.call(statement, "%Prepare", [text], CHECKED);
  return statement;
}

/** Checks the values now, and gives the function that adds the steps to run the statement. */
export function executeSteps(session: Session, { text, values }: Sql, subject: Subject, prepared?: ObjectState) {
  sending(subject, () => session.assertFits(text));
  const wanted = countParameters(text);
  if (wanted !== values.length) {
    throw new MarshalError(
      "INVALID_VALUE",
      `the statement has ${wanted} parameters, and ${values.length} values were given`,
      subject,
    );
  }
  const args = values.map((value, index) =>
    sending({ ...subject, argument: String(index + 1) }, () =>
      value === "" ? SQL_EMPTY : fitted(session, untypedScalar(value)),
    ),
  );
  return (batch: Batch, quiet = false): StepResult => {
    batch.runsServerCode ||= !READS_ONLY.test(text);
    const statement: Operand = prepared ? operandOf(prepared, batch) : prepareSteps(batch, text, true);
    return batch.call(statement, "%Execute", args, { quiet });
  };
}

export const query = (session: Session, statement: Sql, prepared?: ObjectState): Rows<Row> =>
  queryRows(session, { subject: SUBJECT, execute: executeSteps(session, statement, SUBJECT, prepared), packed: true });

export async function execute(session: Session, statement: Sql, prepared?: ObjectState): Promise<ExecuteResult> {
  const addSteps = executeSteps(session, statement, SUBJECT, prepared);
  return await session.turn(SUBJECT, async (turn) => {
    const batch = turn.batch();
    const result = addSteps(batch, true);
    const reads = ["%SQLCODE", "%Message", "%ROWCOUNT", "%ROWID"].map((property) => batch.get(result, property));
    const outcome = await turn.attempt(batch);
    if (outcome.error) throw asSqlError(outcome.error, SUBJECT);
    const [sqlcode, message = "", rowCount, rowId] = reads.map((read) => textOf(outcome.value(read)));
    if (Number(sqlcode) < 0) throw new SqlError(Number(sqlcode), message, SUBJECT);
    return { rowCount: Number(rowCount), rowId: rowId || null };
  });
}

/** A statement that is prepared once and run many times. */
export class Statement<T = Row> {
  readonly #state: ObjectState;

  /** For the runtime only. */
  constructor(
    state: ObjectState,
    readonly text: string,
    readonly columns: readonly ColumnInfo[],
    readonly parameters: readonly ParameterInfo[],
  ) {
    this.#state = state;
  }

  query(values?: readonly SqlInput[]): Rows<T> {
    return query(sessionOfState(this.#state), new Sql(this.text, values), this.#state) as Rows<unknown> as Rows<T>;
  }

  async execute(values?: readonly SqlInput[]): Promise<ExecuteResult> {
    return await execute(sessionOfState(this.#state), new Sql(this.text, values), this.#state);
  }

  dispose(): Promise<void> {
    return dispose(this.#state);
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.dispose();
  }
}

export async function prepare<T>(session: Session, source: string): Promise<Statement<T>> {
  const { text } = new Sql(source);
  sending(SUBJECT, () => session.assertFits(text));
  return await session.turn(SUBJECT, async (turn) => {
    const batch = turn.batch();
    const statement = prepareSteps(batch, text, false);
    const metadata = batch.get(statement, "%Metadata", { quiet: true });
    const columns = readMetadata(batch, metadata, "columns", METADATA_SHAPES.detailedColumn);
    const parameters = readMetadata(batch, metadata, "parameters", METADATA_SHAPES.parameter);
    const outcome = await turn.attempt(batch);
    if (outcome.error) throw asSqlError(outcome.error, SUBJECT);
    return new Statement<T>(
      turn.work.adopt(outcome.value(statement) as Oref),
      text,
      metadataFields(session, outcome, columns).map((fields) => ({
        ...columnOf(fields),
        ...detailsOf(fields.slice(3)),
      })),
      metadataFields(session, outcome, parameters).map(detailsOf),
    );
  });
}
