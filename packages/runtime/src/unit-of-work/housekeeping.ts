import { UNTYPED } from "../classes/class-info.js";
import { type Batch, BEST_EFFORT } from "../drivers/batch.js";
import type { Operand } from "../drivers/driver.js";
import type { Entry } from "./object-state.js";

/** Steps that keep the server's memory in line with ours. They travel with the next batch, and cannot fail it. */
export type Chore = (batch: Batch) => void;

/** A lock that an open took, and that lasts as long as its object. */
export interface Lock {
  readonly concurrency: number;
  readonly className: string;
  readonly id: string;
}

interface Release {
  readonly entry: Entry;
  /** `force` also drops its unsaved changes. */
  readonly reload: "force" | "ifUnmodified" | undefined;
}

const DEFAULT_CONCURRENCY = 1n;
const EXCLUSIVE = 4;

/** For `%LockId` and `%UnlockId`. */
export const lockArguments = (id: Operand, concurrency: number): Operand[] => [id, BigInt(concurrency !== EXCLUSIVE)];

/**
 * The giving back of server objects. The server counts references and cannot collect a cycle, and any other reference
 * keeps an object's lock alive too. So a release first drops the object's links, by a reload, and its lock by hand.
 */
export class Housekeeping {
  readonly #releases = new Map<string, Release>();
  readonly #locks = new WeakMap<Entry, readonly Lock[]>();
  /** Objects whose copy on the server may have loaded links to others. */
  readonly #swizzled = new WeakSet<Entry>();
  #chores: Chore[] = [];
  #isUrgent = false;

  concurrencyOf(entry: Entry): number {
    return Math.max(0, ...(this.#locks.get(entry) ?? []).map((lock) => lock.concurrency));
  }

  addLock(entry: Entry, lock: Lock): void {
    this.#locks.set(entry, [...(this.#locks.get(entry) ?? []), lock]);
  }

  isSwizzled(entry: Entry): boolean {
    return this.#swizzled.has(entry);
  }

  markSwizzled(entry: Entry): void {
    this.#swizzled.add(entry);
  }

  addChore(chore: Chore): void {
    this.#chores.push(chore);
  }

  /** Keeps a driver from gathering the releases to send them later. */
  hurry(): void {
    this.#isUrgent = true;
  }

  release(entry: Entry, dropsEdits: boolean): void {
    const { id, info, status } = entry;
    const hasRow = status !== "deleted" && status !== "rolledBack" && (id !== null || info === UNTYPED);
    const reload = dropsEdits ? "force" : this.#swizzled.has(entry) ? "ifUnmodified" : undefined;
    this.#releases.set(entry.oref.handle, { entry, reload: hasRow ? reload : undefined });
    if (this.#locks.has(entry)) this.hurry();
  }

  /** Calls off the release of an object that a reply has named again, and gives its entry. */
  reclaim(handle: string): Entry | undefined {
    const entry = this.#releases.get(handle)?.entry;
    this.#releases.delete(handle);
    return entry;
  }

  /** Gives the function to call once the batch has been sent, or undefined if there is nothing to do. */
  addTo(batch: Batch): (() => void) | undefined {
    if (this.#releases.size + this.#chores.length === 0 && !this.#isUrgent) return undefined;
    const { renewsParts } = batch;
    const releases = [...this.#releases.values()];
    const choreCount = this.#chores.length;
    const now = this.#isUrgent;
    for (const { entry, reload } of releases) {
      if (reload) batch.add({ op: "refresh", target: entry.oref, force: reload === "force", ...BEST_EFFORT });
      const locks = this.#locks.get(entry) ?? [];
      for (const lock of locks)
        batch.call(lock.className, "%UnlockId", lockArguments(lock.id, lock.concurrency), BEST_EFFORT);
      if (locks.length > 0) batch.call(entry.oref, "%DowngradeConcurrency", [DEFAULT_CONCURRENCY], BEST_EFFORT);
    }
    for (const chore of this.#chores) chore(batch);
    batch.add({ op: "release", now, objects: releases.map(({ entry }) => entry.oref), ...BEST_EFFORT });
    batch.renewsParts = renewsParts;
    return () => {
      for (const { entry } of releases) this.#releases.delete(entry.oref.handle);
      this.#chores = this.#chores.slice(choreCount);
      if (now) this.#isUrgent = false;
    };
  }
}
