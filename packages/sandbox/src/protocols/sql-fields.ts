// The fields of a request among the SQL messages.
import { Oref, readList, type Scalar, textOf, type Wire } from "cache-gen/internal";
import type { LiteralKind } from "../sql/syntax/tokens.js";

const PARAMETER = 63;
const LITERAL = 99;
const LITERAL_KINDS: Record<number, LiteralKind | undefined> = { 10: "integer", 11: "decimal" };

export interface StatementText {
  readonly sql: string;
  /** One for each parameter: the kind of literal that it stands for, or undefined for a `?`. */
  readonly literals: readonly (LiteralKind | undefined)[];
  /** In a batch of statements nothing is declared or described, and every value is a literal's text. */
  readonly isUndeclared?: boolean;
}

/** Reads items in order. A request that breaks its layout throws, which cuts the connection. */
export class Fields {
  readonly #items: readonly Wire[];
  #at = 0;

  constructor(body: Buffer) {
    this.#items = readList(body);
  }

  value(): Scalar {
    const item = this.#items[this.#at];
    if (this.#at++ >= this.#items.length || item instanceof Oref) throw new Error("An SQL message lacks a field.");
    return item ?? "";
  }

  text(): string {
    return textOf(this.value());
  }

  integer(): number {
    const text = this.text();
    if (!/^-?\d+$/.test(text)) throw new Error("An SQL message has text where a number belongs.");
    return Number(text);
  }

  /** A count, and then that many. */
  counted<T>(read: () => T, count = this.integer()): T[] {
    if (count < 0 || count > this.#items.length) throw new Error("An SQL message has a wrong count.");
    return Array.from({ length: count }, read);
  }

  sql(): string {
    return this.counted(() => this.text()).join("");
  }

  statement(): StatementText {
    return { sql: this.sql(), literals: this.counted(() => this.#declaration()) };
  }

  /** One set of parameter values for each execution. */
  valueSets(): Scalar[][] {
    const [sets, size] = [this.integer(), this.integer()];
    return this.counted(() => this.counted(() => this.value(), size), sets);
  }

  #declaration(): LiteralKind | undefined {
    const [kind, format] = [this.integer(), this.integer()];
    if (kind !== PARAMETER && kind !== LITERAL) throw new Error("An SQL message declares an unknown parameter.");
    return kind === LITERAL ? (LITERAL_KINDS[format] ?? "string") : undefined;
  }
}
