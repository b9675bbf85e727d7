import { decodeText } from "../../basics/locale.js";
import type { Settings } from "../../settings/options.js";
import { SqlFailure } from "../failures.js";

export type LiteralKind = "string" | "integer" | "decimal";

/** What the markers in a statement's text stand for. With none of these, only `?` is a parameter. */
export interface Markers {
  /** The host variables that a class query may use. */
  readonly variables?: readonly string[];
  /** For each `:%qpar(n)` of an SQL message, the kind of literal that it was, if it was one. */
  readonly literals?: readonly (LiteralKind | undefined)[];
}

export interface Token {
  readonly kind: "word" | "quoted" | "string" | "number" | "parameter" | "symbol";
  /** Without quotes. For a parameter, its position from 1. */
  readonly text: string;
  /** For a parameter that stands for a literal, which a driver has lifted out of the text. */
  readonly literal?: LiteralKind | undefined;
}

const TOKEN =
  /\s+|--[^\n]*|\/\*[\s\S]*?\*\/|(?<string>'(?:[^']|'')*')|(?<quoted>"(?:[^"]|"")*")|(?<number>(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)|(?<word>[%$]?[\p{L}_][\p{L}\p{N}_$#@]*)|(?<parameter>\?|:%qpar\(\d+\)|:[%\p{L}][\p{L}\p{N}]*)|(?<symbol>->|\|\||<>|<=|>=|!=|[^'"])/uy;

/** Without delimited identifiers, double quotes make a string. */
export const hasDelimitedIdentifiers = ({ product, contrary }: Settings): boolean =>
  product !== "cache" || !contrary.has("no-delimited-identifiers");

/** Which of an 8-bit server's bytes are letters depends on its code page. */
export function tokenize(bytes: string, { variables = [], literals }: Markers = {}, settings: Settings): Token[] {
  const sql = decodeText(bytes, settings.codePage);
  const hasDelimitedNames = hasDelimitedIdentifiers(settings);
  const tokens: Token[] = [];
  let marks = 0;
  for (TOKEN.lastIndex = 0; TOKEN.lastIndex < sql.length; ) {
    const at = TOKEN.lastIndex;
    const groups = TOKEN.exec(sql)?.groups;
    if (!groups || (hasDelimitedNames && groups.quoted === '""'))
      throw new SqlFailure(-3, `A quotation mark is not closed, or holds no name: ${bytes.slice(at, at + 30)}`);
    const kind = Object.keys(groups).find((name) => groups[name] !== undefined) as Token["kind"] | undefined;
    if (!kind) continue;
    const text = bytes.slice(at, TOKEN.lastIndex);
    if (kind === "string" || kind === "quoted")
      tokens.push({
        kind: hasDelimitedNames ? kind : "string",
        text: text.slice(1, -1).replaceAll(text.charAt(0).repeat(2), text.charAt(0)),
      });
    else if (kind !== "parameter") tokens.push({ kind, text });
    else if (literals) {
      const position = Number(/\d+(?=\))/.exec(text)?.[0]);
      if (!(position >= 1 && position <= literals.length))
        throw new SqlFailure(-25, `${text} is not a declared parameter, which is written :%qpar(n)`);
      tokens.push({ kind, text: String(position), literal: literals[position - 1] });
    } else {
      const position = text === "?" ? ++marks : variables.indexOf(text.slice(1)) + 1;
      if (position === 0) throw new SqlFailure(-25, `The host variable ${text} is not an argument`);
      tokens.push({ kind, text: String(position) });
    }
  }
  return tokens;
}

/** The upper-case text of a word or symbol, which is how keywords are matched. Empty for any other token. */
export const keywordOf = (token: Token | undefined): string =>
  token?.kind === "word" || token?.kind === "symbol" ? token.text.toUpperCase() : "";
