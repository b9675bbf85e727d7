import { type Subject, UsageError } from "../errors.js";

/** Each state, and those that may follow it. `lost` means that the server has rolled back by itself. */
const NEXT_STATES = {
  starting: ["active", "rolledBack"],
  active: ["committing", "lost", "rolledBack"],
  committing: ["committed", "rolledBack"],
  lost: ["rolledBack"],
  committed: [],
  rolledBack: [],
} as const;

export type TransactionState = keyof typeof NEXT_STATES;

const transactionEnded = (subject: Subject): UsageError =>
  new UsageError(
    "TRANSACTION_ENDED",
    "The transaction has already ended, by a rollback here or on the server, so nothing more runs in it.",
    subject,
  );

/** One call of `db.transaction`. Its two endings are final. */
export class Transaction {
  readonly parent: Transaction | undefined;
  #state: TransactionState = "starting";
  /** The server's level inside it; 0 until it has begun there. */
  #level = 0;
  /** Settles when the rollback that ended it is complete. */
  #undone: Promise<void> | undefined;

  constructor(parent: Transaction | undefined) {
    this.parent = parent;
  }

  get state(): TransactionState {
    return this.#state;
  }

  get level(): number {
    return this.#level;
  }

  /** The transaction that its code is in now: what outlives a commit belongs to the one around it. */
  get current(): Transaction | undefined {
    return this.#state === "committed" ? this.parent?.current : this;
  }

  isWithin(outer: Transaction): boolean {
    return this === outer || this.parent?.isWithin(outer) === true;
  }

  assertUsable(subject: Subject): void {
    if (this.#state === "lost" || this.#state === "rolledBack") throw transactionEnded(subject);
  }

  begin(level: number): void {
    this.#become("active");
    this.#level = level;
  }

  /** Takes the server's level after a batch. */
  observe(level: number): void {
    if (this.#state === "active" && level < this.#level) this.#become("lost");
    this.parent?.observe(level);
  }

  startCommit(): void {
    this.#become("committing");
  }

  finishCommit(): void {
    this.#become("committed");
  }

  /**
   * Ends it at once, with those still open inside it, and then runs `undo`. If a transaction around it has already
   * ended it, there is only that one's rollback to wait for.
   */
  rollBack(innermost: Transaction | undefined, undo: () => Promise<void>): Promise<void> {
    if (this.#undone) return this.#undone;
    const ended: Transaction[] = [];
    for (let open = innermost; open?.isWithin(this); open = open.parent) if (!open.#undone) ended.push(open);
    for (const transaction of ended) transaction.#become("rolledBack");
    const undone = undo();
    for (const transaction of ended) transaction.#undone = undone;
    return undone;
  }

  #become(next: TransactionState): void {
    const allowed: readonly TransactionState[] = NEXT_STATES[this.#state];
    if (!allowed.includes(next)) throw transactionEnded({ member: "transaction" });
    this.#state = next;
  }
}
