import { Batch, errorFrom, Outcome } from "../drivers/batch.js";
import { abortedError, type Deadline } from "../drivers/deadline.js";
import { faultIn, type OutputHandler, type Reply, type Step } from "../drivers/driver.js";
import { objectsIn } from "../drivers/reply-objects.js";
import { ConnectionError, type Subject, UsageError } from "../errors.js";
import type { ObjectState } from "../unit-of-work/object-state.js";
import type { Slot } from "../unit-of-work/slot.js";
import { absorb } from "../unit-of-work/snapshots.js";
import { textOf, type Wire } from "../values/wire.js";
import { withPrelude } from "./prelude.js";
import type { Transaction } from "./scope.js";
import type { Session } from "./session.js";

export interface TurnSettings extends Deadline {
  readonly onOutput: OutputHandler | undefined;
  readonly transaction: Transaction | undefined;
}

interface SentEdit {
  readonly slot: Slot;
  readonly from: number;
  readonly to: number;
  readonly acknowledge: () => void;
}

export const transactionEnded = (subject: Subject): UsageError =>
  new UsageError(
    "TRANSACTION_ENDED",
    "The transaction has already ended, by a rollback here or on the server, so nothing more runs in it.",
    subject,
  );

/** One caller's sole use of a connection, for one batch or several. */
export class Turn {
  readonly session: Session;
  readonly #subject: Subject;
  readonly #settings: TurnSettings;
  #edits: SentEdit[] = [];
  #outputFailure: { error: unknown } | undefined;

  constructor(session: Session, subject: Subject, settings: TurnSettings) {
    this.session = session;
    this.#subject = subject;
    this.#settings = settings;
  }

  /** Starts a batch with all pending edits, so that the server observes them. */
  batch(): Batch {
    const batch = this.batchWithoutEdits();
    for (const slot of this.session.objects.pendingEdits) {
      const from = batch.steps.length;
      try {
        const acknowledge = slot.send(batch);
        this.#edits.push({ slot, from, to: batch.steps.length, acknowledge });
      } catch (error) {
        // Kept, an edit that cannot be sent would fail every later call on the connection.
        slot.discard(Number.POSITIVE_INFINITY);
        throw error;
      }
    }
    return batch;
  }

  batchWithoutEdits(): Batch {
    this.#edits = [];
    return new Batch();
  }

  async run(batch: Batch): Promise<Outcome> {
    return (await this.attempt(batch)).check();
  }

  /** As `run`, but a failed step is left in the outcome. `onOutput` takes this batch's output from the user's. */
  async attempt(batch: Batch, onOutput?: OutputHandler): Promise<Outcome> {
    const { objects, classes } = this.session;
    const { transaction } = this.#settings;
    if (transaction?.state === "lost") throw transactionEnded(this.#subject);
    const level = transaction?.level ? batch.add({ op: "transaction", action: "level", always: true }) : undefined;

    const reply = await this.#send(batch.steps, batch, onOutput);
    if (level) noteLevel(transaction, Number(textOf(reply.results[level.step]?.[0] as Wire)));
    const error = this.#settleEdits(batch.steps, reply);

    let states: ObjectState[] = [];
    let { snapshots } = reply;
    const named = objectsIn(reply);
    if (named.length > 0) {
      const isTyped = (oref: (typeof named)[number]) => objects.find(oref)?.info.generated !== undefined;
      snapshots = await classes.complete(reply, isTyped, async (steps) => {
        const more = await this.#send(steps);
        for (const oref of objectsIn(more)) named.push(oref);
        return more;
      });
      states = absorb(this.session, named, snapshots, batch.reloads);
    }
    return new Outcome(reply.results, snapshots, error, states);
  }

  /** An error thrown by the user's `onOutput` waits until the call has been dealt with in full. */
  finish(): void {
    if (this.#outputFailure) throw this.#outputFailure.error;
  }

  #settleEdits(steps: readonly Step[], { results }: Reply): Error | undefined {
    const stoppedAt = results.findIndex((result, index) => !steps[index]?.tolerant && faultIn(result));
    const fault = faultIn(results[stoppedAt]);
    let subject = this.#subject;
    for (const { slot, from, to, acknowledge } of this.#edits) {
      if (!fault || to <= stoppedAt) acknowledge();
      else if (from <= stoppedAt) {
        slot.refused();
        subject = slot.subject;
      }
    }
    return fault && errorFrom(fault, subject);
  }

  /**
   * Definitions and releases ride along. Releases only join a turn's own batch: during the follow-ups, an
   * object in the first reply has no owner yet.
   */
  async #send(steps: Step[], batch?: Batch, onOutput = this.#settings.onOutput): Promise<Reply> {
    const { driver, classes, objects, watchdog } = this.session;
    const { signal, timeout } = this.#settings;
    if (driver.closed)
      throw new ConnectionError("CONNECTION_LOST", "The connection was lost earlier. Connect again.", this.#subject);
    if (batch && signal?.aborted) throw abortedError(signal);

    const definitions = classes.undelivered;
    const definitionCount = definitions.length;
    const before = batch ? objects.takeReleases() : [];
    const all = before.length + definitionCount > 0 ? withPrelude([...definitions, ...before], steps) : steps;
    watchdog.start(timeout && timeout + (batch?.grace ?? 0), signal);
    try {
      const reply = await driver.run(all, (text) => this.#output(text, onOutput));
      classes.delivered(definitionCount);
      return all === steps ? reply : { ...reply, results: reply.results.slice(all.length - steps.length) };
    } catch (error) {
      await driver.close(error as Error);
      throw error instanceof ConnectionError ? this.#interrupted(error, steps) : error;
    } finally {
      watchdog.stop();
    }
  }

  #output(text: string, handler: OutputHandler | undefined): void {
    try {
      handler?.(text);
    } catch (error) {
      this.#outputFailure ??= { error };
    }
  }

  #interrupted(cause: ConnectionError, steps: readonly Step[]): ConnectionError {
    const commits = steps.some((step) => step.op === "transaction" && step.action === "commit");
    const outcomeUnknown = commits || !this.#settings.transaction;
    const consequence = outcomeUnknown
      ? "The outcome is unknown: the server may or may not have carried out the call, and it was not sent again."
      : "The server rolls back the open transaction.";
    const message = `${cause.message} The connection is now closed. ${consequence}`;
    return new ConnectionError(cause.code, message, this.#subject, { cause: cause.cause, outcomeUnknown });
  }
}

function noteLevel(innermost: Transaction | undefined, level: number): void {
  for (let transaction = innermost; transaction; transaction = transaction.parent) {
    if (level < transaction.level && transaction.state === "open") transaction.state = "lost";
  }
}
