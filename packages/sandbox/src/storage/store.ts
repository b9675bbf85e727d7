import { type Row, type StreamKey, streamKeysIn } from "./rows.js";

type Extent = Map<string, Row>;

/** Gives a row's key in one index, or undefined if the index does not hold the row. */
export type KeyOf = (row: Row) => string | undefined;

/** All that a store held at one moment. */
export interface StoreImage {
  readonly extents: ReadonlyMap<string, Extent>;
  readonly counters: ReadonlyMap<string, bigint>;
}

/** The disk: rows by extent and id. Every process sees a write at once, committed or not, as on a server. */
export class Store {
  /** Told of each extent that changes. */
  onWrite: ((extent: string) => void) | undefined;
  readonly #extents = new Map<string, Extent>();
  /** Extents that an image holds too. Each is copied before it is written. */
  readonly #shared = new WeakSet<Extent>();
  readonly #derived = new Map<string, Extent>();
  readonly #derive: (extent: string) => Extent | undefined;
  readonly #streamHomes = new WeakMap<StreamKey, { extent: string; id: string }>();
  readonly #counters = new Map<string, bigint>();
  readonly #indexes = new Map<string, Map<string, { keyOf: KeyOf; ids: Map<string, string> }>>();

  /** `derive` gives the rows of an extent that follows from the classes, such as a dictionary table. */
  constructor(derive: (extent: string) => Extent | undefined) {
    this.#derive = derive;
  }

  rows(extent: string): ReadonlyMap<string, Row> {
    return this.#extent(extent);
  }

  read(extent: string, id: string): Row | undefined {
    return this.#extent(extent).get(id);
  }

  write(extent: string, id: string, row: Row | undefined): void {
    if (this.#shared.has(this.#extent(extent))) this.#extents.set(extent, new Map(this.#extent(extent)));
    const rows = this.#extent(extent);
    const old = rows.get(id);
    for (const { keyOf, ids } of this.#indexes.get(extent)?.values() ?? []) {
      const [before, after] = [old && keyOf(old), row && keyOf(row)];
      if (before !== undefined && ids.get(before) === id) ids.delete(before);
      if (after !== undefined) ids.set(after, id);
    }
    if (row) rows.set(id, row);
    else rows.delete(id);
    if (row) this.#houseStreams(extent, id, row);
    this.onWrite?.(extent);
  }

  image(): StoreImage {
    for (const rows of this.#extents.values()) this.#shared.add(rows);
    return { extents: new Map(this.#extents), counters: new Map(this.#counters) };
  }

  /** Only the extents that differ from the image cost anything. */
  restore({ extents, counters }: StoreImage): void {
    for (const extent of new Set([...this.#extents.keys(), ...extents.keys()])) {
      const rows = extents.get(extent) ?? new Map<string, Row>();
      if (rows === this.#extents.get(extent)) continue;
      this.#extents.set(extent, rows);
      this.#indexes.delete(extent);
      for (const [id, row] of rows) this.#houseStreams(extent, id, row);
      this.onWrite?.(extent);
    }
    this.#counters.clear();
    for (const [counter, value] of counters) this.#counters.set(counter, value);
  }

  /** The row that a stream was last stored in. */
  homeOf(key: StreamKey): { extent: string; id: string } | undefined {
    return this.#streamHomes.get(key);
  }

  /** No rollback winds a counter back. */
  increment(counter: string): bigint {
    const next = (this.#counters.get(counter) ?? 0n) + 1n;
    this.#counters.set(counter, next);
    return next;
  }

  /** Makes a counter go on from a number that a user gave, unless it is past that. */
  advance(counter: string, to: bigint): void {
    if (to > (this.#counters.get(counter) ?? 0n)) this.#counters.set(counter, to);
  }

  /** The id with this key in a unique index, which is built when first asked. */
  lookUp(extent: string, index: string, keyOf: KeyOf, key: string): string | undefined {
    const indexes = this.#indexes.get(extent) ?? new Map();
    this.#indexes.set(extent, indexes);
    if (!indexes.has(index))
      indexes.set(index, { keyOf, ids: new Map([...this.#extent(extent)].map(([id, row]) => [keyOf(row), id])) });
    return indexes.get(index).ids.get(key);
  }

  /** Whether the rows of a derived extent have been worked out, and not forgotten since. */
  isDerived(extent: string): boolean {
    return this.#derived.has(extent);
  }

  forgetDerivedData(): void {
    this.#derived.clear();
    this.#indexes.clear();
  }

  #houseStreams(extent: string, id: string, row: Row): void {
    for (const key of streamKeysIn(row.values)) this.#streamHomes.set(key, { extent, id });
  }

  #extent(name: string): Extent {
    const known = this.#extents.get(name) ?? this.#derived.get(name);
    if (known) return known;
    const derived = this.#derive(name);
    const extent = derived ?? new Map();
    (derived ? this.#derived : this.#extents).set(name, extent);
    return extent;
  }
}
