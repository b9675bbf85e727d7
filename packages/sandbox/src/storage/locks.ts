export type LockMode = "shared" | "exclusive";

export interface LockOwner {
  /** Its transaction level. */
  readonly level: number;
  readonly lockSeconds: number;
}

interface Hold {
  readonly owner: LockOwner;
  readonly name: string;
  readonly mode: LockMode;
  /** Let go of inside a transaction, and so kept until that ends. */
  deferred: boolean;
}

interface Waiter {
  readonly hold: Hold;
  finish(granted: boolean): void;
}

/** Gives a lock back; `immediate` does so even inside a transaction. It does nothing the second time. */
export type Unlock = (immediate?: boolean) => void;

export class LockTable {
  readonly #holds = new Map<string, Set<Hold>>();
  readonly #waiters = new Set<Waiter>();

  /** The number of names that are locked. */
  get size(): number {
    return this.#holds.size;
  }

  /** Waits its turn, for the owner's time-out at most. Undefined if that runs out. */
  async acquire(owner: LockOwner, name: string, mode: LockMode): Promise<Unlock | undefined> {
    const hold: Hold = { owner, name, mode, deferred: false };
    if (!this.#tryGrant(hold) && !(await this.#wait(hold))) return undefined;
    return (immediate) => {
      hold.deferred = true;
      if (immediate || owner.level === 0) this.#remove([hold]);
    };
  }

  releaseDeferred(owner: LockOwner): void {
    this.#remove(this.#holdsOf(owner).filter((hold) => hold.deferred));
  }

  releaseAll(owner: LockOwner): void {
    for (const hold of this.#holdsOf(owner)) hold.deferred = true;
    if (owner.level === 0) this.releaseDeferred(owner);
  }

  abandonWaits(owner: LockOwner): void {
    for (const waiter of this.#waiters) if (waiter.hold.owner === owner) waiter.finish(false);
  }

  #holdsOf(owner: LockOwner): Hold[] {
    return [...this.#holds.values()].flatMap((holds) => [...holds].filter((hold) => hold.owner === owner));
  }

  #tryGrant(hold: Hold): boolean {
    const holds = this.#holds.get(hold.name) ?? new Set();
    for (const other of holds) {
      if (other.owner !== hold.owner && (other.mode === "exclusive" || hold.mode === "exclusive")) return false;
    }
    this.#holds.set(hold.name, holds.add(hold));
    return true;
  }

  #wait(hold: Hold): Promise<boolean> {
    return new Promise((resolve) => {
      const timer = setTimeout(() => waiter.finish(false), hold.owner.lockSeconds * 1000);
      const waiter: Waiter = {
        hold,
        finish: (granted) => {
          clearTimeout(timer);
          this.#waiters.delete(waiter);
          resolve(granted);
        },
      };
      this.#waiters.add(waiter);
    });
  }

  #remove(released: readonly Hold[]): void {
    for (const hold of released) {
      const holds = this.#holds.get(hold.name);
      if (holds?.delete(hold) && holds.size === 0) this.#holds.delete(hold.name);
    }
    for (const waiter of this.#waiters) if (this.#tryGrant(waiter.hold)) waiter.finish(true);
  }
}
