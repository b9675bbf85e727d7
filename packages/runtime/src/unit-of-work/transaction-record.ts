import type { Side } from "./moves.js";
import type { Vertex } from "./object-graph.js";
import type { Entry } from "./object-state.js";

/** What a draft's side of a relationship held when the transaction first changed it. */
export interface Departure {
  readonly side: Side;
  readonly from: Vertex | undefined;
}

/** What one transaction did to objects in memory, which a rollback on the server leaves as they are. */
export class TransactionRecord {
  /** Server code may have saved any object at all. */
  ranServerCode = false;
  /** Edited, saved, deleted, or given to a method. */
  readonly changed = new Set<Entry>();
  /** First saved. */
  readonly inserted = new Set<Entry>();
  /** First read. Server code may have made them. */
  readonly seen = new Set<Entry>();
  /** Drafts cannot be reloaded, so their changes of owner are taken back one by one. */
  readonly moved = new Map<Entry, Departure[]>();

  addMove(member: Entry, departure: Departure): void {
    const known = this.moved.get(member) ?? [];
    if (!known.some(({ side }) => side.name === departure.side.name)) this.moved.set(member, [...known, departure]);
  }

  /** Takes over the record of an inner transaction. */
  include(inner: TransactionRecord): void {
    this.ranServerCode ||= inner.ranServerCode;
    for (const entry of inner.changed) this.changed.add(entry);
    for (const entry of inner.inserted) this.inserted.add(entry);
    for (const entry of inner.seen) this.seen.add(entry);
    for (const [member, departures] of inner.moved) for (const departure of departures) this.addMove(member, departure);
  }

  forget(entry: Entry): void {
    this.changed.delete(entry);
    this.inserted.delete(entry);
    this.seen.delete(entry);
    this.moved.delete(entry);
  }
}
