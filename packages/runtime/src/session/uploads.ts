import type { ObjectState } from "../unit-of-work/object-state.js";
import type { Transaction } from "./transaction.js";

/**
 * A call that sends the chunks of a source. It cannot keep its turn while it waits for one, since the source may need
 * the same connection. So other calls go on meanwhile, and only those that depend on it wait for its end.
 */
export interface Upload {
  /** The stream that it writes. */
  stream?: object;
  /** The object that it changes. */
  owner?: ObjectState | undefined;
}

/** Whether a call must wait for an upload that was started before it. */
export type Dependence = (upload: Upload, hasStalled: boolean) => boolean;

export const onEveryUpload: Dependence = () => true;

/** For a call that does not need their results, and that a source may be waiting for. */
export const onMovingUploads: Dependence = (_upload, hasStalled) => !hasStalled;

export const onUploadsTo =
  (objects: readonly ObjectState[]): Dependence =>
  ({ owner }) =>
    objects.some((state) => state.root === owner?.root);

/** The uploads of one session that are under way. */
export class Uploads {
  /** Oldest first, each with the transaction that it is in. */
  readonly #transactions = new Map<Upload, Transaction | undefined>();
  /** When a source last gave a chunk. */
  heardAt = 0;

  add(upload: Upload, transaction: Transaction | undefined): void {
    this.#transactions.set(upload, transaction);
  }

  delete(upload: Upload): void {
    this.#transactions.delete(upload);
  }

  clear(): void {
    this.#transactions.clear();
  }

  has(upload: Upload | undefined): boolean {
    return (
      !!upload && this.#transactions.has(upload) && this.#transactions.get(upload)?.current?.state !== "rolledBack"
    );
  }

  get isEmpty(): boolean {
    return this.#transactions.size === 0 || ![...this.#transactions.keys()].some((upload) => this.has(upload));
  }

  /** Those that a call may wait for. One from outside its transaction could not end before that does. */
  before(own: Upload | undefined, transaction: Transaction | undefined): Upload[] {
    const earlier: Upload[] = [];
    for (const [upload, startedIn] of this.#transactions) {
      if (upload === own) break;
      if (startedIn?.current === transaction) earlier.push(upload);
    }
    return earlier;
  }
}
