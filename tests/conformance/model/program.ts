import { CacheGenTestNode as Node } from "../generated/index.js";
import { Violation } from "./cell.js";
import { compare } from "./compare.js";
import { itemsOf, LINKS } from "./record.js";

export const resultOf = (promise) =>
  promise.then(
    (value) => ({ value }),
    (error) => ({ error }),
  );

/**
 * A program at work on one family of nodes. It makes calls without waiting for them, and notes each as an event.
 * `settle` waits, tells the oracle of the events in order, and compares.
 */
export class Program {
  db;
  /** The objects that steps can use, by label. It runs ahead of the oracle's view while calls are in flight. */
  hand = new Map();
  /** An element of some node's `Places`, kept from an earlier step. */
  part;
  /** Functions that each let an abandoned transaction go on. */
  stragglers = [];
  #events = [];
  #disposed = new WeakSet();
  #mayHaveDisposedDraft = false;
  #written = 0;

  constructor(oracle, disk, tally) {
    Object.assign(this, { oracle, disk, tally });
  }

  /** A value that this history has not written before. */
  fresh() {
    return String(++this.#written);
  }

  record(n) {
    return this.oracle.records[n % this.oracle.records.length];
  }

  /** Each node as `{ record, node }`, opened if need be. Undefined if one has no row, or cannot be opened. */
  async holdAll(records) {
    for (const record of records) {
      if (this.hand.has(record.label) || record.id === null) continue;
      this.open("open", record);
      await this.settle();
    }
    const held = records.map((record) => ({ record, node: this.hand.get(record.label) }));
    return held.every(({ node }) => node) ? held : undefined;
  }

  open(name, record, options, expectations = {}) {
    this.call(name, [record], Node.find(this.db, record.id, options), {
      ...expectations,
      reads: true,
      resolved: (node) => {
        expectations.resolved?.();
        this.oracle.sawRow(record, node !== null);
        if (node) this.take(record, node);
      },
    });
  }

  /** For use in an event. An object may have been disposed while the call that gave it was in flight. */
  take(record, node) {
    if (this.#disposed.has(node)) return;
    this.oracle.acquired(record, node);
    this.hand.set(record.label, node);
  }

  letGo(record, { disposed = false } = {}) {
    if (disposed) this.#disposed.add(this.hand.get(record.label));
    this.#mayHaveDisposedDraft ||= disposed && record.madeInTask;
    if (this.part?.owner === record) this.part = undefined;
    this.hand.delete(record.label);
    this.note(() => {
      this.hand.delete(record.label);
      record.object = undefined;
    });
  }

  /** `save()` refuses such a link, but server code would store the draft. That is a limit in docs/objects.md. */
  async refersToDisposedDraft() {
    if (!this.#mayHaveDisposedDraft) return false;
    await this.settle();
    const { records } = this.oracle;
    const isDisposed = (label) => this.oracle.find(label).endings.includes("OBJECT_DISPOSED");
    return records.some(({ cells }) =>
      LINKS.some((field) => cells[field].may(({ shown }) => itemsOf(shown).some(isDisposed))),
    );
  }

  note(happened) {
    this.#events.push({ result: {}, replay: happened });
  }

  /**
   * Notes a call about `records`. An error fails the history unless the oracle or `mayFail` knows a reason for it.
   * A rollback may reload what a call was about, unless it only `reads`.
   */
  call(name, records, promise, { resolved, rejected, mayFail, saves, reads } = {}) {
    const { oracle } = this;
    this.disk.mayHaveChanged ||= name !== "edit";
    const event = { result: resultOf(promise), cutOffBy: [] };
    event.replay = ({ value, error }) => {
      this.tally(`${name}: ${error ? (error.code ?? "threw") : "ok"}`);
      if (!reads) oracle.involved(records);
      if (!error) return resolved?.(value);
      if (error instanceof Violation) throw error;
      const isExplained =
        event.cutOffBy.includes(error.code) || mayFail?.(error) || oracle.explains(error, records, { saves });
      if (!isExplained) throw new Violation(`${name} failed for no reason, with ${error.code}`, error.stack);
      oracle.failed(error);
      rejected?.();
    };
    this.#events.push(event);
  }

  /** Makes an edit now. `change` gives the property's whole new value. */
  edit(record, field, change, mayFail) {
    const resolved = (value) => this.oracle.edited(record, field, value);
    this.call("edit", [record], (async () => change())(), { resolved, mayFail, reads: true });
  }

  /** The calls in flight may now fail with this code. */
  cutOff(code) {
    for (const event of this.#events) event.cutOffBy?.push(code);
  }

  async settle() {
    for (const { result, replay } of this.#events.splice(0)) {
      replay(await result);
      this.oracle.timePassed();
    }
    // Once the server may have rolled back, nothing is promised until transaction() settles.
    if (!this.oracle.mayBeLost) await compare(this.oracle, this.disk);
  }
}
