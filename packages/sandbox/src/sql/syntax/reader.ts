import { SqlFailure, unmodelled } from "../failures.js";
import { keywordOf, type Token } from "./tokens.js";
import { CLAUSE_WORDS, RESERVED, UNMODELLED } from "./words.js";

/** The parser's place among the tokens. */
export class Reader {
  at = 0;

  constructor(
    readonly tokens: readonly Token[],
    /** False if arithmetic runs strictly from left to right, as it does on Caché. */
    readonly hasPrecedence: boolean,
  ) {}

  peek(ahead = 0): Token | undefined {
    return this.tokens[this.at + ahead];
  }

  keyword(ahead = 0): string {
    return keywordOf(this.peek(ahead));
  }

  /** Passes over these keywords, if they all come next. */
  accept(...keywords: string[]): boolean {
    if (!keywords.every((keyword, ahead) => this.keyword(ahead) === keyword)) return false;
    this.at += keywords.length;
    return true;
  }

  acceptOneOf<K extends string>(...keywords: K[]): K | undefined {
    return keywords.find((keyword) => this.accept(keyword));
  }

  expect(...keywords: string[]): void {
    if (!this.accept(...keywords)) this.fail(keywords.join(" "));
  }

  take(kind: Token["kind"], expected: string): string {
    const token = this.peek();
    if (token?.kind !== kind) return this.fail(expected);
    this.at++;
    return token.text;
  }

  name(): string {
    if (this.peek()?.kind === "quoted") return this.take("quoted", "A name");
    if (RESERVED.has(this.keyword()))
      throw new SqlFailure(-1, `A name is expected, and ${this.keyword()} is a reserved word`);
    return this.take("word", "A name");
  }

  alias(): string | undefined {
    if (this.accept("AS")) return this.peek()?.kind === "string" ? this.take("string", "An alias") : this.name();
    const [kind, word] = [this.peek()?.kind, this.keyword()];
    const isPlain = kind === "word" && !RESERVED.has(word) && !CLAUSE_WORDS.has(word) && !word.startsWith("%");
    return kind === "quoted" || isPlain ? this.name() : undefined;
  }

  commaSeparated<T>(read: () => T): T[] {
    const items = [read()];
    while (this.accept(",")) items.push(read());
    return items;
  }

  parenthesised<T>(read: () => T): T {
    this.expect("(");
    const inner = read();
    this.expect(")");
    return inner;
  }

  /** Names the feature that comes next, if it is one that the sandbox lacks. Otherwise it is a syntax error. */
  fail(expected: string, sqlcode = -1): never {
    const [token, word] = [this.peek(), this.keyword()];
    const feature = UNMODELLED.get(word);
    if (feature) unmodelled(...feature);
    if (/^[%$]./.test(word)) unmodelled(word);
    const found = token ? (token.kind === "parameter" ? "a parameter" : `"${token.text}"`) : "the end of the statement";
    const reserved = RESERVED.has(word) ? ", a reserved word" : "";
    throw new SqlFailure(sqlcode, `${expected} is expected, and not ${found}${reserved}`);
  }
}
