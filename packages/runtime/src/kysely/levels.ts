import { UsageError } from "../errors.js";
import { observed } from "../session/observing.js";
import { runTransaction } from "../session/run-transaction.js";
import { runInScope, scopeOf } from "../session/scope.js";
import type { Session } from "../session/session.js";
import type { Transaction } from "../session/transaction.js";
import { show } from "../values/wire.js";

/** A `db.transaction` whose callback waits to be told how to end. */
interface Level {
  /** Undefined for the transaction itself. */
  readonly savepoint: string | undefined;
  readonly transaction: Transaction | undefined;
  commit(): Promise<void>;
  rollBack(): Promise<void>;
}

const ROLLBACK = Symbol("rollback");

function openLevel(session: Session, savepoint: string | undefined): Promise<Level> {
  return new Promise((resolve, reject) => {
    const hold = () =>
      new Promise<void>((succeed, fail) =>
        resolve({
          savepoint,
          transaction: scopeOf(session)?.transaction,
          commit() {
            succeed();
            return ended;
          },
          rollBack() {
            fail(ROLLBACK);
            return ended.catch(() => {});
          },
        }),
      );
    // A rollback that was asked for is no failure.
    const run = () =>
      runTransaction(session, hold).catch((error) => (error === ROLLBACK ? undefined : Promise.reject(error)));
    const ended: Promise<void> = observed(session, "transaction", { member: "transaction" }, run);
    ended.catch(reject);
  });
}

/** Kysely's transaction and its savepoints, as nested `db.transaction`s, so that all their promises hold. */
export class Levels {
  readonly #session: Session;
  readonly #open: Level[] = [];

  constructor(session: Session) {
    this.#session = session;
  }

  get isEmpty(): boolean {
    return this.#open.length === 0;
  }

  /** The innermost level's. With none, a statement is in its caller's own transaction. */
  get transaction(): Transaction | undefined {
    return this.#open.at(-1)?.transaction;
  }

  async begin(savepoint?: string): Promise<void> {
    const { transaction } = this;
    this.#open.push(await runInScope(this.#session, { transaction }, () => openLevel(this.#session, savepoint)));
  }

  savepoint(name: string): Promise<void> {
    return this.begin(String(name));
  }

  async commit(): Promise<void> {
    if (this.isEmpty) throw new UsageError("TRANSACTION_ENDED", "The transaction has already ended.");
    const start = this.#start;
    try {
      await this.#end(start, "commit");
    } finally {
      await this.#end(start, "rollBack");
    }
  }

  rollBack(): Promise<void> {
    return this.#end(this.#start, "rollBack");
  }

  async release(name: string): Promise<void> {
    await this.#end(this.#placeOf(name), "commit");
  }

  /** As in SQL, the savepoint stays. */
  async rollBackTo(name: string): Promise<void> {
    await this.#end(this.#placeOf(name), "rollBack");
    await this.savepoint(name);
  }

  get #start(): number {
    return Math.max(
      0,
      this.#open.findLastIndex(({ savepoint }) => savepoint === undefined),
    );
  }

  #placeOf(name: string): number {
    const place = this.#open.findLastIndex(({ savepoint }) => savepoint === name);
    if (place > this.#start) return place;
    throw new UsageError("INVALID_ARGUMENT", `The transaction has no savepoint ${show(name)}.`);
  }

  async #end(place: number, ending: "commit" | "rollBack"): Promise<void> {
    while (this.#open.length > place)
      await this.#open
        .at(-1)
        ?.[ending]()
        .finally(() => this.#open.pop());
  }
}
