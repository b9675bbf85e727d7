// Inside an 8-bit sandbox a string is bytes, as on a server. These convert at its edges, and where letters matter.
import { type CodePage, Misfit } from "cache-gen/internal";
import { MError } from "./errors.js";

/** `codePage` is undefined on a Unicode server. */
export const decodeText = (bytes: string, codePage: CodePage | undefined): string => codePage?.decode(bytes) ?? bytes;

export const encodeText = (text: string, codePage: CodePage | undefined): string =>
  codePage ? orWideChar(codePage, () => codePage.encode(text)) : text;

/** Raises the server's error if `encode` meets a character that the code page lacks. */
export function orWideChar<T>(codePage: CodePage | undefined, encode: () => T): T {
  try {
    return encode();
  } catch (error) {
    if (!(codePage && error instanceof Misfit)) throw error;
    throw new MError("WIDE CHAR", encodeProse(error.message, codePage));
  }
}

export function holds(text: string, codePage: CodePage | undefined): boolean {
  try {
    codePage?.encode(text);
    return true;
  } catch {
    return false;
  }
}

/** For a description or a message. A character that the code page lacks becomes its HTML reference. */
export function encodeProse(text: string, codePage: CodePage | undefined): string {
  if (!codePage) return text;
  const spell = (character: string) => (holds(character, codePage) ? character : `&#${character.codePointAt(0)};`);
  return codePage.encode(text.replace(/[^\0-\x7f]/gu, spell));
}

let current: CodePage | undefined;

/** Sets the code page that case follows during `work`, which must not be async. SQL's values do not know their server. */
export function inLocale<T>(codePage: CodePage | undefined, work: () => T): T {
  const outer = current;
  current = codePage;
  try {
    return work();
  } finally {
    current = outer;
  }
}

/** A server changes case one character for one, so ß stays as it is. */
function changeCase(text: string, codePage: CodePage | undefined, change: (text: string) => string): string {
  if (!/[^\0-\x7f]/.test(text)) return change(text);
  const changed = decodeText(text, codePage).replace(/./gs, (character) => {
    const other = change(character);
    return other.length === 1 && holds(other, codePage) ? other : character;
  });
  return encodeText(changed, codePage);
}

export const upperCase = (text: string, codePage = current): string =>
  changeCase(text, codePage, (part) => part.toUpperCase());

export const lowerCase = (text: string, codePage = current): string =>
  changeCase(text, codePage, (part) => part.toLowerCase());
