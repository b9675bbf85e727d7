import { ConnectionError } from "../errors.js";
import type { Driver } from "./driver.js";

export const DEFAULT_TIMEOUT = 60_000;

export interface Deadline {
  /** Milliseconds; 0 or Infinity for no limit. */
  readonly timeout: number;
  readonly signal?: AbortSignal | undefined;
  /** With this, the time runs from when the server was last heard. */
  readonly server?: Pick<Driver, "heardAt">;
}

const MAX_TIMER = 2 ** 31 - 1;

/** Whether a timer can be set for it. Otherwise it means no limit. */
export const isLimit = (timeout: number): boolean => timeout > 0 && timeout <= MAX_TIMER;

const timeoutError = (timeout: number) =>
  new ConnectionError("TIMEOUT", `The server did not answer within ${timeout} ms.`);

export const abortedError = (signal: AbortSignal): ConnectionError =>
  new ConnectionError("ABORTED", "The call was aborted.", {}, { cause: signal.reason });

const timeLeft = (timeout: number, server: Deadline["server"]) =>
  server ? server.heardAt + timeout - performance.now() : 0;

/** Calls `expire` when time runs out or the signal fires, until the returned function is called. */
export function watchDeadline(
  { timeout, signal, server }: Deadline,
  expire: (error: ConnectionError) => void,
  firstCheck = timeout,
): () => void {
  const check = () => {
    const left = timeLeft(timeout, server);
    if (left > 0) timer = setTimeout(check, left);
    else expire(timeoutError(timeout));
  };
  let timer = isLimit(timeout) ? setTimeout(check, firstCheck) : undefined;
  if (!signal) return () => clearTimeout(timer);
  const onAbort = () => expire(abortedError(signal));
  signal.addEventListener("abort", onAbort, { once: true });
  return () => {
    clearTimeout(timer);
    signal.removeEventListener("abort", onAbort);
  };
}

/** As `watchDeadline`, for one batch after another. It reuses its timer, which is a good part of a short call's cost. */
export class Watchdog {
  readonly #server: Pick<Driver, "heardAt">;
  readonly #expire: (error: ConnectionError) => void;
  #timer: { readonly timeout: number; readonly handle: NodeJS.Timeout } | undefined;
  #stopSignal: (() => void) | undefined;
  #stopOvertime: (() => void) | undefined;
  #isTiming = false;

  constructor(server: Pick<Driver, "heardAt">, expire: (error: ConnectionError) => void) {
    this.#server = server;
    this.#expire = expire;
  }

  start(timeout: number, signal: AbortSignal | undefined): void {
    this.#stopSignal = signal && watchDeadline({ timeout: 0, signal }, this.#expire);
    this.#isTiming = isLimit(timeout);
    if (this.#timer?.timeout === timeout) this.#timer.handle.refresh();
    else if (this.#isTiming) {
      clearTimeout(this.#timer?.handle);
      // The socket keeps the process alive while a call is in flight, so the timer need not.
      this.#timer = { timeout, handle: setTimeout(() => this.#goIntoOvertime(timeout), timeout).unref() };
    }
  }

  /** Gives the batch under way a lower limit, counted from now. */
  shorten(timeout: number): void {
    this.#isTiming = false;
    this.#stopOvertime?.();
    this.#stopOvertime = watchDeadline({ timeout, server: this.#server }, this.#expire);
  }

  stop(): void {
    this.#isTiming = false;
    this.#stopSignal?.();
    this.#stopOvertime?.();
  }

  /** Lets go of the timer, which would otherwise keep its owner in memory until it fired. */
  dispose(): void {
    clearTimeout(this.#timer?.handle);
    this.#timer = undefined;
  }

  /** A batch may take many exchanges, and outlast the limit while the server keeps answering. */
  #goIntoOvertime(timeout: number): void {
    if (this.#isTiming) this.#stopOvertime = watchDeadline({ timeout, server: this.#server }, this.#expire, 0);
  }
}

/** Stops waiting for `work`, which goes on, if the signal fires from now on. */
export function abortable<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (!signal) return work;
  return new Promise((resolve, reject) => {
    const stop = watchDeadline({ timeout: 0, signal }, reject);
    work.then(resolve, reject).finally(stop).catch(reject);
  });
}

/** Runs `work` with a signal whose reason is the `ConnectionError` to report. */
export async function withinDeadline<T>(deadline: Deadline, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  if (deadline.signal?.aborted) throw abortedError(deadline.signal);
  const controller = new AbortController();
  const stop = watchDeadline(deadline, (error) => controller.abort(error));
  try {
    return await work(controller.signal);
  } catch (error) {
    throw controller.signal.aborted ? controller.signal.reason : error;
  } finally {
    stop();
  }
}

/** A source whose waits end when the signal fires. */
export async function* untilAborted(source: AsyncIterable<unknown>, signal: AbortSignal): AsyncGenerator<unknown> {
  const chunks = source[Symbol.asyncIterator]();
  let abort = () => {};
  const onAbort = () => abort();
  signal.addEventListener("abort", onAbort);
  try {
    while (!signal.aborted) {
      const next = await new Promise<IteratorResult<unknown> | undefined>((resolve, reject) => {
        abort = () => resolve(undefined);
        chunks.next().then(resolve, reject);
      });
      if (next?.done) return;
      if (next) yield next.value;
    }
    throw abortedError(signal);
  } finally {
    signal.removeEventListener("abort", onAbort);
    // Not awaited: a source that has stalled would not answer this either.
    chunks.return?.().catch(() => {});
  }
}
