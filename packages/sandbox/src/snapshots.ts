import type { Namespace } from "./engine/namespace.js";
import type { StoreImage } from "./storage/store.js";

/** A sandbox's stored data at one moment. Its only use is `restore` on the same sandbox. */
export interface Snapshot {
  readonly [Symbol.toStringTag]: "Snapshot";
}

/** The snapshots of one sandbox. */
export class Snapshots {
  readonly #namespace: Namespace;
  readonly #images = new WeakMap<Snapshot, StoreImage>();

  constructor(namespace: Namespace) {
    this.#namespace = namespace;
  }

  take(): Snapshot {
    this.#requireNoTransaction("take a snapshot", "it would hold data that is not committed");
    const snapshot: Snapshot = Object.freeze({ [Symbol.toStringTag]: "Snapshot" as const });
    this.#images.set(snapshot, this.#namespace.store.image());
    return snapshot;
  }

  restore(snapshot: Snapshot): void {
    const image = this.#images.get(snapshot);
    if (!image)
      throw new TypeError(
        snapshot?.[Symbol.toStringTag] === "Snapshot"
          ? "This snapshot is of another sandbox. A sandbox restores only its own."
          : "restore() takes what snapshot() returned.",
      );
    this.#requireNoTransaction("restore a snapshot", "its ending would change the restored data");
    this.#namespace.store.restore(image);
    for (const process of this.#namespace.processes) process.detachObjects();
  }

  #requireNoTransaction(action: string, reason: string): void {
    if ([...this.#namespace.processes].some((process) => process.level > 0))
      throw new Error(
        `The sandbox cannot ${action} while a transaction is open: ${reason}. Await every transaction and save first.`,
      );
  }
}
