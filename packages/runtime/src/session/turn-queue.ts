import { type Deadline, watchDeadline } from "../drivers/deadline.js";
import { ConnectionError } from "../errors.js";

/** What sets a caller apart from plain first come, first served. */
export interface Place {
  /** False while it waits for an upload. Those behind it wait too, unless the uploads have stalled. */
  readonly isReady?: ((hasStalled: boolean) => boolean) | undefined;
  /** It may pass a caller that is not ready, because that one is waiting for it. */
  readonly overtakes?: boolean;
}

type Waiter = Place & { admit(): void };

/** A source that is silent for this long may itself be waiting for a call further back in the queue. */
const STALL_TIME = 250;

/** Lets one caller at a time use a connection, in the order they came. */
export class TurnQueue {
  readonly #waiting = new Set<Waiter>();
  readonly #activity: Deadline["server"];
  #busy = false;
  #hasStalled = false;
  #stopWatching: (() => void) | undefined;

  /** `activity` tells when the server or an upload's source was last heard. */
  constructor(activity: Deadline["server"]) {
    this.#activity = activity;
  }

  get isBusy(): boolean {
    return this.#busy;
  }

  /** Undefined when the turn is granted at once. Giving up while waiting harms nothing. */
  enter({ timeout, signal }: Deadline, place: Place): Promise<void> | undefined {
    if (!this.#busy && this.#waiting.size === 0 && (place.isReady?.(false) ?? true)) {
      this.#busy = true;
      return undefined;
    }
    return new Promise((resolve, reject) => {
      const waiter: Waiter = {
        ...place,
        admit() {
          stop();
          resolve();
        },
      };
      const stop = watchDeadline({ timeout, signal, server: this.#activity }, (error) => {
        stop();
        this.#waiting.delete(waiter);
        const forSource = `It waited for a stream write whose source gave nothing for ${timeout} ms.`;
        reject(error.code === "TIMEOUT" && !this.#busy ? new ConnectionError("TIMEOUT", forSource) : error);
        this.admitNext();
      });
      this.#waiting.add(waiter);
      this.admitNext();
    });
  }

  leave(): void {
    this.#busy = false;
    this.admitNext();
  }

  /** Call it whenever a waiter may have become ready. */
  admitNext(): void {
    if (this.#busy) return;
    this.#stopWatching?.();
    this.#stopWatching = undefined;
    let isFirst = true;
    for (const waiter of this.#waiting) {
      if ((isFirst || waiter.overtakes || this.#hasStalled) && (waiter.isReady?.(this.#hasStalled) ?? true)) {
        this.#busy = true;
        if (isFirst) this.#hasStalled = false;
        this.#waiting.delete(waiter);
        waiter.admit();
        return;
      }
      isFirst = false;
    }
    if (this.#waiting.size === 0) this.#hasStalled = false;
    else if (!this.#hasStalled) {
      this.#stopWatching = watchDeadline({ timeout: STALL_TIME, server: this.#activity }, () => {
        this.#hasStalled = true;
        this.admitNext();
      });
    }
  }
}
