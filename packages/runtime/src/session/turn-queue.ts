import { type Deadline, watchDeadline } from "../drivers/deadline.js";

/** What sets a caller apart from plain first come, first served. */
export interface Place {
  /** False while it waits for something other than its turn. Those behind it wait too. */
  readonly isReady?: (() => boolean) | undefined;
  /** It may pass a caller that is not ready, because that one may be waiting for it. */
  readonly overtakes?: boolean;
}

type Waiter = Place & { admit(): void };

const isReady = (place: Place) => place.isReady?.() ?? true;

/** Lets one caller at a time use a connection, in the order they came. */
export class TurnQueue {
  readonly #waiting = new Set<Waiter>();
  #busy = false;

  get isBusy(): boolean {
    return this.#busy;
  }

  /** Undefined when the turn is granted at once. Giving up while waiting harms nothing. */
  enter(deadline: Deadline, place: Place): Promise<void> | undefined {
    if (!this.#busy && this.#waiting.size === 0 && isReady(place)) {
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
      const stop = watchDeadline(deadline, (error) => {
        stop();
        this.#waiting.delete(waiter);
        reject(error);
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
    let isFirst = true;
    for (const waiter of this.#waiting) {
      if ((isFirst || waiter.overtakes) && isReady(waiter)) {
        this.#busy = true;
        this.#waiting.delete(waiter);
        waiter.admit();
        return;
      }
      isFirst = false;
    }
  }
}
