import { ClassRegistry } from "../classes/class-registry.js";
import { abortedError, DEFAULT_TIMEOUT, Watchdog } from "../drivers/deadline.js";
import type { Driver } from "../drivers/driver.js";
import { CacheError, ConnectionError, type Subject, UsageError } from "../errors.js";
import { ObjectTable } from "../unit-of-work/identity-map.js";
import { isWide, Misfit } from "../values/wire.js";
import { type CallOptions, type Scope, scopeOf, type Transaction } from "./scope.js";
import { Turn, type TurnSettings, transactionEnded } from "./turn.js";
import { TurnQueue } from "./turn-queue.js";

/** One owner's use of a connection: its objects, its transaction, and whose turn it is. A pool makes one per lease. */
export class Session {
  readonly objects = new ObjectTable(this);
  /** A call that is with the server cannot be taken back, so running out of time closes the connection. */
  readonly watchdog: Watchdog;
  /** The innermost transaction. */
  transaction: Transaction | undefined;
  ended: "closed" | "returned" | undefined;
  readonly #queue = new TurnQueue();
  readonly #defaults: CallOptions;

  constructor(
    readonly driver: Driver,
    { timeout, onOutput }: CallOptions,
    readonly classes = new ClassRegistry(),
  ) {
    this.#defaults = { timeout, onOutput };
    this.watchdog = new Watchdog(driver, (error) => void driver.close(error));
  }

  assertNotReturned(subject: Subject): void {
    if (this.ended !== "returned") return;
    throw new UsageError(
      "CONNECTION_RETURNED",
      "Its connection has gone back to the pool. Finish with objects inside pool.use(), and return plain data such as toJSON().",
      subject,
    );
  }

  /** Throws unless the calling code may use the connection now. Gives the transaction that it is in. */
  assertUsable(subject: Subject, scope: Scope | undefined = scopeOf(this)): Transaction | undefined {
    this.assertNotReturned(subject);
    if (this.ended) throw new ConnectionError("CONNECTION_CLOSED", "The connection is closed.", subject);
    let own = scope?.transaction;
    while (own?.state === "committed") own = own.parent;
    if (own && own.state !== "open") throw transactionEnded(subject);
    if (own === this.transaction) return own;
    throw new UsageError(
      "OUTSIDE_TRANSACTION",
      "This connection is in a transaction that the calling code is not part of. " +
        "Give concurrent work its own connection, with createPool().",
      subject,
    );
  }

  /** Refuses text that the server could not hold. */
  assertFits(text: string): void {
    const { maxStringLength, unicode } = this.driver.info;
    if (text.length > maxStringLength) {
      throw new Misfit(
        `the value is ${text.length} characters long, over this server's string limit of ${maxStringLength}`,
      );
    }
    if (!unicode && isWide(text))
      throw new Misfit("the text has characters above 255, which this 8-bit server cannot hold");
  }

  /** Waits for the connection, then gives `work` the sole use of it. Call it before any `await`, to keep the caller's order. */
  turn<T>(subject: Subject, work: (turn: Turn) => Promise<T>): Promise<T> {
    const scope = scopeOf(this);
    return this.#take(subject, work, {
      transaction: this.assertUsable(subject, scope),
      timeout: scope?.timeout ?? this.#defaults.timeout ?? DEFAULT_TIMEOUT,
      onOutput: scope?.onOutput ?? this.#defaults.onOutput,
      signal: scope?.signal,
    });
  }

  /** A turn for cleaning up. No rule refuses it, no signal aborts it, and it waits out the calls before it. */
  cleanUp<T>(subject: Subject, work: (turn: Turn) => Promise<T>): Promise<T> {
    const timeout = scopeOf(this)?.timeout ?? this.#defaults.timeout ?? DEFAULT_TIMEOUT;
    return this.#take(subject, work, { transaction: undefined, timeout, onOutput: undefined }, 0);
  }

  async #take<T>(
    subject: Subject,
    work: (turn: Turn) => Promise<T>,
    settings: TurnSettings,
    patience = settings.timeout,
  ): Promise<T> {
    let entered = false;
    try {
      if (settings.signal?.aborted) throw abortedError(settings.signal);
      const waiting = this.#queue.enter({ timeout: patience, signal: settings.signal, server: this.driver });
      if (waiting) await waiting;
      entered = true;
      const turn = new Turn(this, subject, settings);
      const result = await work(turn);
      turn.finish();
      return result;
    } catch (error) {
      // Taken here, the stack runs through the caller's awaits and not through a socket's callback.
      if (error instanceof CacheError) Error.captureStackTrace(error, this.#take);
      throw error;
    } finally {
      if (entered && this.ended) this.watchdog.dispose();
      if (entered) this.#queue.leave();
    }
  }
}
