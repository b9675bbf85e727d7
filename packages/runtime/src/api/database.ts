import { inspect } from "node:util";
import { infoOf, UNTYPED, UNTYPED_PERSISTENT } from "../classes/class-info.js";
import type { OutputHandler, ServerInfo, SqlMode } from "../drivers/driver.js";
import { UNTYPED_ARGUMENTS } from "../objects/arguments.js";
import { assertName, callUntyped } from "../objects/calls.js";
import { createObject } from "../objects/creating.js";
import type { Id } from "../objects/ids.js";
import { type OpenOptions, openById } from "../objects/opening.js";
import { saveAll } from "../objects/save-all.js";
import { runClassQuery } from "../queries/class-queries.js";
import type { Row } from "../queries/columns.js";
import type { Rows } from "../queries/rows.js";
import { Sql, type SqlInput } from "../queries/sql.js";
import { type ExecuteResult, execute, prepare, query, type Statement } from "../queries/statements.js";
import type { BulkSource } from "../session/bulk.js";
import type { CallEvent } from "../session/call-events.js";
import { closeSession } from "../session/ending.js";
import { observed } from "../session/observing.js";
import { runTransaction, transactionLevel } from "../session/run-transaction.js";
import { assertSqlMode, type CallOptions, runInScope } from "../session/scope.js";
import { Session } from "../session/session.js";
import type { Turn } from "../session/turn.js";
import { onMovingUploads } from "../session/uploads.js";
import { createAll } from "../slots/create-all.js";
import { markAsOurs } from "../values/copies.js";
import { Status } from "../values/status.js";
import type { ClassOf, Persistent } from "./base-classes.js";
import type { CacheObject, UntypedArgument } from "./cache-object.js";
import { OBJECT_FACTORY } from "./object-factory.js";
import { type DriverOptions, openDriver } from "./open-driver.js";
import { checkOptions } from "./options.js";
import { sessionOf, sessions } from "./session-of.js";
import type { CacheInput, CacheValue, CreateOptions, Values } from "./types.js";

export interface ConnectOptions extends DriverOptions {
  /** Receives the text that server code WRITEs. Without it, that text is dropped. */
  onOutput?: OutputHandler;
  /** For `query`, `execute` and `prepare`. Default `"logical"`. See docs/sql.md. */
  sqlMode?: SqlMode;
  /** Told of each call when it ends, with no values. See docs/observing.md. */
  onCall?: (call: CallEvent) => unknown;
}

export const CONNECT_OPTIONS: string[] = Object.keys({
  ...{ user: 1, password: 1, namespace: 1, tls: 1, application: 1, charset: 1, trace: 1, timeout: 1, signal: 1 },
  ...{ bridge: 1, heartbeat: 1, onOutput: 1, sqlMode: 1, onCall: 1 },
} satisfies Record<keyof ConnectOptions, 1>);

const statementOf = (statement: Sql | string, values?: readonly SqlInput[]) =>
  Sql.is(statement) ? statement : new Sql(statement, values);

/** One connection, which is one process on the server. Calls on it take turns, in the order they were made. */
export class Database {
  readonly server: ServerInfo;

  /** For the runtime only: use `connect` or `createPool`. */
  constructor(session: Session) {
    sessions.set(this, session);
    this.server = session.driver.info;
  }

  /** Calls any class method, and gives its value. A `%Status` is not checked: see `status`. */
  async call(className: string, method: string, ...args: UntypedArgument[]): Promise<CacheValue> {
    assertName(className, "class");
    return (await callUntyped(sessionOf(this), className, method, args, true)) as CacheValue;
  }

  /** Calls any class method that returns nothing. */
  async callVoid(className: string, method: string, ...args: UntypedArgument[]): Promise<void> {
    assertName(className, "class");
    await callUntyped(sessionOf(this), className, method, args, false);
  }

  /** Runs any class query. */
  callQuery(className: string, name: string, ...args: (CacheInput | undefined)[]): Rows<Row> {
    assertName(className, "class");
    assertName(name, "query");
    return runClassQuery(sessionOf(this), { name: className }, { name, args: UNTYPED_ARGUMENTS }, args);
  }

  /** Opens an object of any persistent class. Throws `NotFoundError` if there is none. */
  async open(className: string, id: Id, options?: OpenOptions): Promise<CacheObject> {
    assertName(className, "class");
    return (await openById(sessionOf(this), UNTYPED_PERSISTENT, id, options, className)) as CacheObject;
  }

  /** Makes an object of any class. */
  async create(className: string, options?: CreateOptions): Promise<CacheObject> {
    assertName(className, "class");
    const session = sessionOf(this);
    const create = () => createObject(session, UNTYPED, {}, options, className);
    return (await observed(session, "create", { className, member: "create" }, create)) as CacheObject;
  }

  /**
   * Creates and saves an object for each of `values`, all or none, and gives their ids. The objects are not kept. An
   * async source is read inside a transaction, so only the source may use the connection meanwhile.
   */
  async createAll<T extends Persistent>(type: ClassOf<T>, values: BulkSource<NoInfer<Values<T>>>): Promise<string[]> {
    const [session, info] = [sessionOf(this), infoOf(type)];
    const subject = { className: info.name, member: "createAll" };
    return await observed(session, "bulk", subject, () => createAll(session, info, values));
  }

  /** Saves the objects, all or none, and gives their ids. A failure is a rollback of those saved before it. */
  async saveAll(objects: BulkSource<Persistent>): Promise<string[]> {
    const session = sessionOf(this);
    return await observed(session, "bulk", { member: "saveAll" }, () => saveAll(session, objects));
  }

  /** Decodes a `%Status` that an untyped call returned, with the server's text for it. */
  async status(value: CacheValue): Promise<Status> {
    const status = new Status(String(value ?? ""));
    if (status.ok) return status;
    const text = await this.call("%SYSTEM.Status", "GetErrorText", status.raw);
    return new Status(status.raw, String(text ?? ""), this.server.charset);
  }

  /** Runs SQL. `T` is the caller's own claim about the rows, which are decoded by the server's metadata. */
  query<T = Row>(statement: Sql): Rows<T>;
  query<T = Row>(text: string, values?: readonly SqlInput[]): Rows<T>;
  query(statement: Sql | string, values?: readonly SqlInput[]): Rows<Row> {
    return query(sessionOf(this), statementOf(statement, values));
  }

  /** Runs an INSERT, UPDATE, DELETE or other statement that gives no rows. */
  execute(statement: Sql): Promise<ExecuteResult>;
  execute(text: string, values?: readonly SqlInput[]): Promise<ExecuteResult>;
  async execute(statement: Sql | string, values?: readonly SqlInput[]): Promise<ExecuteResult> {
    return await execute(sessionOf(this), statementOf(statement, values));
  }

  /** Prepares SQL with `?` marks, and describes its columns and parameters. */
  prepare<T = Row>(text: string): Promise<Statement<T>> {
    return prepare(sessionOf(this), text);
  }

  /** Commits when `work` returns, and rolls back when it throws. Nests. */
  transaction<T>(work: () => T | PromiseLike<T>): Promise<T> {
    const session = sessionOf(this);
    return observed(session, "transaction", { member: "transaction" }, () => runTransaction(session, work));
  }

  /** The server's `$TLEVEL`. */
  transactionLevel(): Promise<number> {
    const session = sessionOf(this);
    return observed(session, "transaction", { member: "transactionLevel" }, () => transactionLevel(session));
  }

  /** Applies `options` to the calls on this connection that are made inside `work`. */
  async with<T>({ timeout, signal, onOutput, sqlMode }: CallOptions, work: () => T | PromiseLike<T>): Promise<T> {
    assertSqlMode(sqlMode);
    return await runInScope(sessionOf(this), { timeout, signal, onOutput, sqlMode }, async () => await work());
  }

  /** Sends all pending edits, then reads every object anew from the server's memory (not from disk). */
  async sync(): Promise<void> {
    const session = sessionOf(this);
    session.work.detectEdits();
    const read = async (turn: Turn) => {
      const states = turn.work.roots();
      const batch = turn.batch(states);
      // Server code may have reloaded any of them.
      batch.renewsParts = true;
      for (const state of states) state.addSnapshot(batch);
      await turn.run(batch);
    };
    const subject = { member: "sync" };
    await observed(session, "sync", subject, () => session.turn(subject, read, onMovingUploads));
  }

  /**
   * Waits for the calls already made, and for an open transaction while it keeps working. Then disconnects: the server
   * rolls back, unlocks and frees every object.
   */
  async close(): Promise<void> {
    await closeSession(sessionOf(this));
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }
}

markAsOurs(Database);

Object.defineProperty(Database.prototype, inspect.custom, {
  value(this: Database) {
    return `Database(${this.server.namespace}, ${this.server.route})`;
  },
});

/** Logs in to a server. See docs/connecting.md for the forms of `url`. */
export async function connect(url: string, options: ConnectOptions = {}): Promise<Database> {
  checkOptions("connect", options, CONNECT_OPTIONS);
  const { timeout, onOutput, sqlMode, onCall } = options;
  const driver = await openDriver(url, options);
  return new Database(new Session(driver, { timeout, onOutput, sqlMode, onCall }, OBJECT_FACTORY));
}
