import { ClassRegistry } from "../classes/class-registry.js";
import { abortedError, DEFAULT_TIMEOUT, Watchdog } from "../drivers/deadline.js";
import type { Driver, SqlMode } from "../drivers/driver.js";
import { CacheError, ConnectionError, type Subject, UsageError } from "../errors.js";
import type { ObjectFactory } from "../unit-of-work/identity-map.js";
import type { Host, ObjectState } from "../unit-of-work/object-state.js";
import { UnitOfWork } from "../unit-of-work/unit-of-work.js";
import { type CodePage, requireCodePage } from "../values/code-page.js";
import { Misfit } from "../values/wire.js";
import type { CallHandler } from "./call-events.js";
import { type CallOptions, runInScope, type Scope, scopeOf } from "./scope.js";
import { Transaction } from "./transaction.js";
import { type Connection, Turn, type TurnSettings } from "./turn.js";
import { type Place, TurnQueue } from "./turn-queue.js";
import { type Dependence, type Upload, Uploads } from "./uploads.js";

/** While it is `closing` or `returning` to the pool, a session finishes the calls already made and takes no more. */
type SessionState = "open" | "closing" | "closed" | "returning" | "returned";

export interface SessionOptions extends CallOptions {
  readonly onCall?: CallHandler | undefined;
  readonly isPooled?: boolean;
}

type Work<T> = (turn: Turn) => Promise<T>;

/** One owner's use of a connection: its objects, its transaction, and whose turn it is. A pool makes one per task. */
export class Session implements Host, Connection {
  readonly work: UnitOfWork;
  readonly watchdog: Watchdog;
  /** Undefined on a Unicode server. */
  readonly codePage: CodePage | undefined;
  readonly onCall: CallHandler | undefined;
  readonly isPooled: boolean;
  readonly #queue = new TurnQueue(this);
  readonly #defaults: CallOptions;
  readonly #uploads = new Uploads();
  #state: SessionState = "open";
  #transaction: Transaction | undefined;
  #serverLevel = 0;
  #onSettled: (() => void) | undefined;
  #isEditingInTurn = false;

  constructor(
    readonly driver: Driver,
    { timeout, onOutput, sqlMode, onCall, isPooled = false }: SessionOptions,
    factory: ObjectFactory,
    readonly classes = new ClassRegistry(),
  ) {
    this.onCall = onCall;
    this.isPooled = isPooled;
    this.#defaults = { timeout, onOutput, sqlMode };
    this.codePage = driver.info.charset === undefined ? undefined : requireCodePage(driver.info.charset);
    this.work = new UnitOfWork(this, factory);
    // A call that is with the server cannot be taken back, so running out of time closes the connection.
    this.watchdog = new Watchdog(driver, (error) => void driver.close(error));
  }

  get state(): SessionState {
    return this.#state;
  }

  get isReturned(): boolean {
    return this.#state === "returned";
  }

  get transaction(): Transaction | undefined {
    return this.#transaction;
  }

  /** As of the last batch; it is only followed while a transaction is open. */
  get serverLevel(): number {
    return this.#serverLevel;
  }

  get timeout(): number {
    return scopeOf(this)?.timeout ?? this.#defaults.timeout ?? DEFAULT_TIMEOUT;
  }

  get sqlMode(): SqlMode {
    return scopeOf(this)?.sqlMode ?? this.#defaults.sqlMode ?? "logical";
  }

  observeLevel(level: number): void {
    this.#serverLevel = level;
    this.#transaction?.observe(level);
  }

  assertNotReturned(subject: Subject): void {
    if (this.#state !== "returning" && this.#state !== "returned") return;
    throw new UsageError(
      "CONNECTION_RETURNED",
      "Its connection has gone back to the pool. Finish with objects inside pool.use(), and return plain data such as toJSON().",
      subject,
    );
  }

  /** Throws unless the calling code may use the connection now. Gives the transaction that it is in. */
  assertUsable(subject: Subject, scope: Scope | undefined = scopeOf(this)): Transaction | undefined {
    const own = scope?.transaction?.current;
    const isFinishing = this.#state === "closing" && (own || this.#uploads.has(scope?.upload));
    if (!isFinishing) this.#assertOpen(subject);
    own?.assertUsable(subject);
    if (own === this.#transaction?.current) return own;
    throw new UsageError(
      "OUTSIDE_TRANSACTION",
      "This connection is in a transaction that the calling code is not part of. " +
        "Give concurrent work its own connection, with createPool().",
      subject,
    );
  }

  assertEditable(subject: Subject): void {
    if (!this.#isEditingInTurn) this.assertUsable(subject);
  }

  /** Refuses text that the server could not hold. */
  assertFits(text: string): void {
    const { maxStringLength } = this.driver.info;
    if (text.length > maxStringLength) {
      throw new Misfit(
        `the value is ${text.length} characters long, over this server's string limit of ${maxStringLength}`,
      );
    }
    this.codePage?.encode(text);
  }

  /** Waits for the connection, then gives `work` the sole use of it. Call it before any `await`, to keep the caller's order. */
  turn<T>(subject: Subject, work: Work<T>, dependsOn?: Dependence): Promise<T> {
    const scope = scopeOf(this);
    const transaction = this.assertUsable(subject, scope);
    const onOutput = scope?.onOutput ?? this.#defaults.onOutput;
    const settings = { transaction, timeout: this.timeout, onOutput, signal: scope?.signal };
    const unlessEnded = (turn: Turn) => {
      if (this.hasEnded) this.#assertOpen(subject);
      return work(turn);
    };
    return this.#take(subject, unlessEnded, settings, settings.timeout, dependsOn);
  }

  /**
   * A turn for cleaning up. No transaction refuses it, no signal stops it, and it waits out the calls before it.
   * Gives undefined if the session has ended by then, since the connection may be another's.
   */
  cleanUp<T>(subject: Subject, work: Work<T>, dependsOn?: Dependence): Promise<T | undefined> {
    const scope = scopeOf(this);
    const settings = { transaction: undefined, timeout: this.timeout, onOutput: undefined, hurry: scope?.signal };
    const unlessEnded = async (turn: Turn) => (this.hasEnded ? undefined : await work(turn));
    return this.#take(subject, unlessEnded, settings, 0, dependsOn);
  }

  /** Edits as the call whose turn it is, which was admitted when it was made. */
  editInTurn(edit: () => void): void {
    this.#isEditingInTurn = true;
    try {
      this.work.editInTurn(edit);
    } finally {
      this.#isEditingInTurn = false;
    }
  }

  async upload<T>(subject: Subject, upload: Upload, work: () => Promise<T>): Promise<T> {
    this.#uploads.add(upload, this.assertUsable(subject));
    try {
      return await runInScope(this, { upload }, work);
    } finally {
      this.#uploads.delete(upload);
      this.#queue.admitNext();
      this.#onSettled?.();
    }
  }

  /** From now until `leaveTransaction`, only code inside the new transaction may use the connection. */
  enterTransaction(subject: Subject): Transaction {
    this.#transaction = new Transaction(this.assertUsable(subject));
    return this.#transaction;
  }

  leaveTransaction(transaction: Transaction): void {
    // Work that outlived the callback may have opened another by now. Only a rollback ends that too.
    const isInnermost = this.#transaction === transaction;
    if (isInnermost || (transaction.state === "rolledBack" && this.#transaction?.isWithin(transaction)))
      this.#transaction = transaction.parent?.current;
    this.#onSettled?.();
  }

  /** Takes no more calls. While closing, `onSettled` is told each time a transaction or an upload has ended. */
  stopTakingCalls(state: "closing" | "returning", onSettled?: () => void): void {
    this.#state = state;
    this.#onSettled = onSettled;
  }

  get isUploading(): boolean {
    return !this.#uploads.isEmpty;
  }

  /** An upload's source has given a chunk. */
  noteChunk(): void {
    this.#uploads.heardAt = performance.now();
  }

  /** When the server, or an upload's source, was last heard. */
  get heardAt(): number {
    return Math.max(this.driver.heardAt, this.#uploads.heardAt);
  }

  get isBusy(): boolean {
    return this.#queue.isBusy;
  }

  get isSettled(): boolean {
    return !this.#transaction && !this.isUploading;
  }

  /** Runs `work` after the calls already made, as the session's last turn. */
  end<T>(subject: Subject, work: Work<T>): Promise<T> {
    const ending = this.#state === "returning" ? "returned" : "closed";
    const hurry = scopeOf(this)?.signal;
    const last = (turn: Turn) => {
      this.#state = ending;
      return work(turn);
    };
    // An upload that has not ended by now never will, and must not hold up those who wait for it.
    this.#uploads.clear();
    return this.#take(subject, last, { transaction: undefined, timeout: this.timeout, onOutput: undefined, hurry }, 0);
  }

  get hasEnded(): boolean {
    return this.#state === "closed" || this.#state === "returned";
  }

  #assertOpen(subject: Subject): void {
    if (this.#state === "open") return;
    this.assertNotReturned(subject);
    throw new ConnectionError("CONNECTION_CLOSED", "The connection is closed.", subject);
  }

  #placeOf(ticket: number, dependsOn: Dependence | undefined): Place {
    if (this.#uploads.isEmpty) return {};
    const scope = scopeOf(this);
    const earlier = this.#uploads.before(scope?.upload, scope?.transaction?.current);
    const isReady = (hasStalled: boolean) => {
      // What it depends on follows from the edits before it.
      this.work.startTurn(ticket);
      return !earlier.some((upload) => this.#uploads.has(upload) && dependsOn?.(upload, hasStalled));
    };
    return { overtakes: this.#uploads.has(scope?.upload), isReady: dependsOn && isReady };
  }

  async #take<T>(
    subject: Subject,
    work: Work<T>,
    settings: TurnSettings,
    patience: number,
    dependsOn?: Dependence,
  ): Promise<T> {
    const { signal } = settings;
    const call = scopeOf(this)?.call;
    let entered = false;
    let roundTripsBefore = 0;
    try {
      if (signal?.aborted) throw abortedError(signal);
      const ticket = this.work.seal();
      const waiting = this.#queue.enter({ timeout: patience, signal }, this.#placeOf(ticket, dependsOn));
      if (waiting) await waiting;
      entered = true;
      roundTripsBefore = this.driver.roundTrips;
      // Much may have happened while the call waited.
      const transaction = settings.transaction?.current;
      transaction?.assertUsable(subject);
      this.work.startTurn(ticket);
      const turn = new Turn(
        this,
        subject,
        transaction === settings.transaction ? settings : { ...settings, transaction },
      );
      // A setter may roll back, and the rest of its batch would then be stored for good. So it goes first, alone.
      if (transaction && this.work.hasDueSetters) await turn.run(turn.batch());
      const result = await work(turn);
      turn.finish();
      return result;
    } catch (error) {
      // Taken here, the stack runs through the caller's awaits and not through a socket's callback.
      if (error instanceof CacheError) Error.captureStackTrace(error, this.#take);
      throw error;
    } finally {
      if (entered && call) call.roundTrips += this.driver.roundTrips - roundTripsBefore;
      if (entered && this.hasEnded) this.watchdog.dispose();
      if (entered) this.#queue.leave();
    }
  }
}

/** Every object's host is its session. */
export const sessionOfState = (state: ObjectState): Session => state.host as Session;
