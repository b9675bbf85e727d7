import { ClassRegistry } from "../classes/class-registry.js";
import { abortedError, watchDeadline } from "../drivers/deadline.js";
import type { Driver } from "../drivers/driver.js";
import { parseEndpoint } from "../drivers/endpoint.js";
import { ConnectionError, UsageError } from "../errors.js";
import { Session } from "../session/session.js";
import { transactionLevel } from "../session/transaction.js";
import { type ConnectOptions, Database } from "./database.js";
import { openDriver } from "./open-driver.js";

export interface PoolOptions extends Omit<ConnectOptions, "signal"> {
  /** The most connections open at once; each takes a licence unit. Default 4. */
  max?: number;
  /** Milliseconds that `use` waits for a free connection. Default 30,000; 0 for no limit. */
  queueTimeout?: number;
}

interface Connection {
  readonly driver: Driver;
  readonly classes: ClassRegistry;
}

const LIVENESS_TIMEOUT = 5000;

const closedPool = () => new ConnectionError("CONNECTION_CLOSED", "The pool is closed.");

/** Takes away all that a borrower left: transaction, locks, objects. Tells whether the connection is fit to lend. */
async function reset(session: Session): Promise<boolean> {
  session.ended = "returned";
  try {
    return await session.cleanUp({ member: "pool" }, async (turn) => {
      const { objects } = session;
      if (objects.abandonedEdits) return false;
      objects.releaseAll();
      const batch = turn.batchWithoutEdits();
      batch.add({ op: "transaction", action: "rollback" });
      batch.add({ op: "transaction", action: "unlockAll" });
      await turn.run(batch);
      return true;
    });
  } catch {
    return false;
  }
}

/** A connection can die unnoticed while it is idle. Asking costs a round trip, and spares the task, which is never replayed. */
function isAlive({ driver, classes }: Connection, { timeout }: Pick<PoolOptions, "timeout">): Promise<boolean> {
  const session = new Session(driver, { timeout: Math.min(timeout || LIVENESS_TIMEOUT, LIVENESS_TIMEOUT) }, classes);
  return transactionLevel(session)
    .then(
      (level) => level === 0,
      () => false,
    )
    .finally(() => session.watchdog.dispose());
}

/** A bounded set of connections, lent one task at a time, first come first served. */
export class Pool {
  readonly #open: () => Promise<Driver>;
  readonly #options: Pick<PoolOptions, "timeout" | "onOutput">;
  readonly #max: number;
  readonly #queueTimeout: number;
  readonly #idle: Connection[] = [];
  readonly #waiting = new Set<(refusal?: Error) => void>();
  #busy = 0;
  #closing: Promise<void> | undefined;
  #onDrained: (() => void) | undefined;

  /** For the runtime only: use `createPool`. */
  constructor(url: string, options: PoolOptions) {
    const { max = 4, queueTimeout = 30_000, timeout, onOutput } = options;
    if (!Number.isInteger(max) || max < 1)
      throw new UsageError("INVALID_ARGUMENT", "max must be a whole number, 1 or more.");
    parseEndpoint(url, options);
    this.#open = () => openDriver(url, options);
    this.#options = { timeout, onOutput };
    this.#max = max;
    this.#queueTimeout = queueTimeout;
  }

  get stats(): { busy: number; idle: number; waiting: number } {
    return { busy: this.#busy, idle: this.#idle.length, waiting: this.#waiting.size };
  }

  /** Lends a connection until `work` ends. Its objects end with it. `signal` aborts the wait and the calls. */
  async use<T>(work: (db: Database) => T | PromiseLike<T>, { signal }: { signal?: AbortSignal } = {}): Promise<T> {
    await this.#enter(signal);
    try {
      const connection = await this.#connection();
      const session = new Session(connection.driver, this.#options, connection.classes);
      const db = new Database(session);
      try {
        return await (signal ? db.with({ signal }, () => work(db)) : work(db));
      } finally {
        if ((await reset(session)) && !this.#closing) this.#idle.push(connection);
        else await connection.driver.close();
      }
    } finally {
      this.#leave();
    }
  }

  /** Refuses new and waiting tasks, lets running ones finish, and disconnects. */
  close(): Promise<void> {
    this.#closing ??= (async () => {
      for (const admit of this.#waiting) admit(closedPool());
      const drained = this.#busy > 0 && new Promise<void>((resolve) => (this.#onDrained = resolve));
      await Promise.all([drained, ...this.#idle.splice(0).map(({ driver }) => driver.close())]);
    })();
    return this.#closing;
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  async #connection(): Promise<Connection> {
    for (let idle = this.#idle.pop(); idle; idle = this.#idle.pop()) {
      if (await isAlive(idle, this.#options)) return idle;
      await idle.driver.close();
    }
    return { driver: await this.#open(), classes: new ClassRegistry() };
  }

  async #enter(signal: AbortSignal | undefined): Promise<void> {
    if (this.#closing) throw closedPool();
    if (signal?.aborted) throw abortedError(signal);
    if (this.#busy < this.#max) {
      this.#busy++;
      return;
    }
    await new Promise<void>((resolve, reject) => {
      const admit = (refusal?: Error) => {
        stop();
        this.#waiting.delete(admit);
        if (refusal) reject(refusal);
        else resolve();
      };
      const exhausted = `None of the pool's ${this.#max} connections came free within ${this.#queueTimeout} ms.`;
      const stop = watchDeadline({ timeout: this.#queueTimeout, signal }, (error) =>
        admit(error.code === "TIMEOUT" ? new ConnectionError("POOL_TIMEOUT", exhausted) : error),
      );
      this.#waiting.add(admit);
    });
  }

  /** The place passes straight to the next in line, so that a newcomer cannot take it first. */
  #leave(): void {
    const [next] = this.#waiting;
    if (next) next();
    else if (--this.#busy === 0) this.#onDrained?.();
  }
}

/** Makes a pool. It connects as tasks need it. */
export const createPool = (url: string, options: PoolOptions = {}): Pool => new Pool(url, options);
