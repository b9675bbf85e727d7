import { ClassRegistry } from "../classes/class-registry.js";
import { abortable, abortedError, watchDeadline } from "../drivers/deadline.js";
import type { Driver } from "../drivers/driver.js";
import { parseEndpoint } from "../drivers/endpoint.js";
import { ConnectionError, UsageError } from "../errors.js";
import { resetSession } from "../session/ending.js";
import { runInScope } from "../session/scope.js";
import { Session, type SessionOptions } from "../session/session.js";
import { markAsOurs } from "../values/copies.js";
import { CONNECT_OPTIONS, type ConnectOptions, Database } from "./database.js";
import { type Connection, IdleConnections } from "./idle-connections.js";
import { OBJECT_FACTORY } from "./object-factory.js";
import { DEFAULT_HEARTBEAT, openDriver } from "./open-driver.js";
import { assertMilliseconds, checkOptions } from "./options.js";

export interface PoolOptions extends Omit<ConnectOptions, "signal"> {
  /** The most connections open at once; each takes a licence unit. Default 4. */
  max?: number;
  /** Milliseconds that `use` waits for a free connection. Default 30,000; 0 for no limit. */
  queueTimeout?: number;
  /** Milliseconds after which an idle connection is closed, to free its licence unit. Default 0: never. */
  idleTimeout?: number;
}

const POOL_OPTIONS = [...CONNECT_OPTIONS.filter((name) => name !== "signal"), "max", "queueTimeout", "idleTimeout"];

const closedPool = () => new ConnectionError("CONNECTION_CLOSED", "The pool is closed.");

/** A bounded set of connections, lent one task at a time, first come first served. */
export class Pool {
  readonly #open: (signal: AbortSignal) => Promise<Driver>;
  readonly #options: SessionOptions;
  readonly #max: number;
  readonly #queueTimeout: number;
  readonly #idle: IdleConnections;
  /** For each running task, the way to cut off its login or its connection. */
  readonly #running = new Set<AbortController>();
  readonly #waiting = new Set<(refusal?: Error) => void>();
  /** Connections that are being closed, which on the web route takes a request. */
  readonly #discarded = new Set<Promise<void>>();
  #busy = 0;
  #hasWarned = false;
  #closing: Promise<void> | undefined;
  #onDrained: (() => void) | undefined;

  /** For the runtime only: use `createPool`. */
  constructor(url: string, options: PoolOptions) {
    const { max = 4, queueTimeout = 30_000, idleTimeout = 0, heartbeat = DEFAULT_HEARTBEAT } = options;
    const { timeout, onOutput, sqlMode, onCall } = options;
    checkOptions("createPool", options, POOL_OPTIONS);
    assertMilliseconds("idleTimeout", idleTimeout);
    if (!Number.isInteger(max) || max < 1)
      throw new UsageError("INVALID_ARGUMENT", "max must be a whole number, 1 or more.");
    parseEndpoint(url, options);
    this.#open = (signal) => openDriver(url, { ...options, signal });
    this.#options = { timeout, onOutput, sqlMode, onCall, isPooled: true };
    this.#idle = new IdleConnections({ timeout, heartbeat, idleTimeout }, (connection) => this.#discard(connection));
    this.#max = max;
    this.#queueTimeout = queueTimeout;
  }

  get stats(): { busy: number; idle: number; waiting: number } {
    return { busy: this.#busy, idle: this.#idle.size, waiting: this.#waiting.size };
  }

  /** Lends a connection until `work` ends. Its objects end with it. `signal` aborts the wait and the calls. */
  async use<T>(work: (db: Database) => T | PromiseLike<T>, { signal }: { signal?: AbortSignal } = {}): Promise<T> {
    await this.#enter(signal);
    const cutOff = new AbortController();
    this.#running.add(cutOff);
    try {
      const connection = await this.#connection(signal, cutOff.signal);
      const cut = () => this.#discard(connection, cutOff.signal.reason);
      if (cutOff.signal.aborted) cut();
      else cutOff.signal.addEventListener("abort", cut);
      const session = new Session(connection.driver, this.#options, OBJECT_FACTORY, connection.classes);
      const lend = async () => {
        try {
          return await work(new Database(session));
        } finally {
          const wasLost = connection.driver.closed;
          this.#warnIfDenied(await resetSession(session));
          if (wasLost) this.#idle.doubtAll();
          if (!connection.driver.closed && !this.#closing) this.#idle.add(connection);
          else {
            this.#discard(connection);
            await this.#licencesFreed(signal);
          }
        }
      };
      return await (signal ? runInScope(session, { signal }, lend) : lend());
    } finally {
      this.#running.delete(cutOff);
      this.#leave();
    }
  }

  /**
   * Refuses new and waiting tasks, lets running ones finish, and disconnects. After `timeout` milliseconds it cuts off
   * those still running: their calls fail, and the server rolls back their transactions.
   */
  async close({ timeout }: { timeout?: number } = {}): Promise<void> {
    if (timeout !== undefined) assertMilliseconds("timeout", timeout);
    this.#closing ??= (async () => {
      for (const admit of this.#waiting) admit(closedPool());
      const drained = this.#busy > 0 && new Promise<void>((resolve) => (this.#onDrained = resolve));
      this.#idle.clear();
      await drained;
      await this.#licencesFreed();
    })();
    const overdue = new AbortController();
    const stop = watchDeadline({ timeout: timeout === undefined ? 0 : timeout || 1 }, () => {
      const reason = new ConnectionError("CONNECTION_CLOSED", `The pool was closed, and waited only ${timeout} ms.`);
      for (const cutOff of this.#running) cutOff.abort(reason);
      this.#onDrained?.();
      // On the web route, a silent server would hold up the logouts too. They go on by themselves.
      overdue.abort();
    });
    await abortable(this.#closing, overdue.signal).catch(() => {});
    stop();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  async #connection(signal: AbortSignal | undefined, cutOff: AbortSignal): Promise<Connection> {
    const idle = await this.#idle.take(signal);
    if (idle) return idle;
    const either = signal ? AbortSignal.any([signal, cutOff]) : cutOff;
    await this.#licencesFreed(either);
    try {
      return { driver: await this.#open(either), classes: new ClassRegistry() };
    } catch (error) {
      throw cutOff.aborted ? cutOff.reason : error;
    }
  }

  /** The task itself has done its work, so this is no error of its own. */
  #warnIfDenied(error: unknown): void {
    if (this.#hasWarned || !(error instanceof ConnectionError && error.code === "ACCESS_DENIED")) return;
    this.#hasWarned = true;
    process.emitWarning(`cache-gen ${error.message} Until then each task needs a new connection.`, {
      code: error.code,
    });
  }

  #discard({ driver }: Connection, reason?: Error): void {
    const closed = driver.close(reason).finally(() => this.#discarded.delete(closed));
    this.#discarded.add(closed);
  }

  /** Waits for the connections that are being closed, unless the signal fires. */
  async #licencesFreed(signal?: AbortSignal): Promise<void> {
    if (!signal?.aborted) await abortable(Promise.all(this.#discarded), signal).catch(() => {});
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

markAsOurs(Pool);

/** Makes a pool. It connects as tasks need it. */
export const createPool = (url: string, options: PoolOptions = {}): Pool => new Pool(url, options);
