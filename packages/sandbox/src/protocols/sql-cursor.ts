import type { Scalar } from "cache-gen/internal";
import { packValues } from "../basics/vectors.js";

/** IRIS was seen to send about this much at first, and then for each fetch. */
const FIRST_PAGE_BYTES = 4096;
const PAGE_BYTES = 96 * 1024;

export type CellWriter = (value: Scalar) => Scalar;

/** A result that is sent a page at a time. A page ends at any item, so a row may be split between two. */
export class Cursor {
  readonly #rows: Iterator<readonly Scalar[]>;
  readonly #writers: readonly CellWriter[];
  #rowsLeft: number;
  #row: readonly Scalar[] = [];
  #column = 0;
  #pageBytes = FIRST_PAGE_BYTES;
  #failure: unknown;

  /** `maxRows` of 0 is no limit. */
  constructor(rows: Iterator<readonly Scalar[]>, writers: readonly CellWriter[], maxRows: number) {
    this.#rows = rows;
    this.#writers = writers;
    this.#rowsLeft = maxRows > 0 ? maxRows : Number.POSITIVE_INFINITY;
  }

  /** If a row fails, the rows before it are given first, and the next call throws. */
  nextPage(): { body: string; isLast: boolean } {
    if (this.#failure) throw this.#failure;
    const limit = this.#pageBytes;
    this.#pageBytes = PAGE_BYTES;
    let body = "";
    try {
      while (this.#column < this.#row.length || this.#advance()) {
        if (body.length >= limit) return { body, isLast: false };
        body += packValues([this.#row[this.#column++]]);
      }
    } catch (error) {
      if (body === "") throw error;
      this.#failure = error;
    }
    return { body, isLast: !this.#failure };
  }

  #advance(): boolean {
    if (this.#rowsLeft-- <= 0) return false;
    const { done, value } = this.#rows.next();
    if (done) return false;
    this.#row = this.#writers.map((write, at) => write(value[at] ?? ""));
    this.#column = 0;
    return true;
  }
}
