// Tells a UTF-8 file with a few foreign bytes in it from a file in a legacy encoding. Both work on bytes as Latin1 text.
import { isUtf8 } from "node:buffer";

const TAIL = String.raw`[\x80-\xbf]`;
/** The first two bytes of a character of three, and of four. */
const START_OF_3 = String.raw`(?:\xe0[\xa0-\xbf]|[\xe1-\xec\xee\xef]${TAIL}|\xed[\x80-\x9f])`;
const START_OF_4 = String.raw`(?:\xf0[\x90-\xbf]|[\xf1-\xf3]${TAIL}|\xf4[\x80-\x8f])`;
const CHARACTER = String.raw`[\xc2-\xdf]${TAIL}|${START_OF_3}${TAIL}|${START_OF_4}${TAIL}{2}`;
/** A whole character, which is captured, or else a stray: what is left of a cut character, or any other byte. */
const NOT_ASCII = new RegExp(String.raw`(${CHARACTER})|${START_OF_3}|${START_OF_4}${TAIL}?|[\x80-\xff]`, "g");

/** What people write, and legacy bytes hardly ever spell. The GBK for 女 is the UTF-8 for Ů, so validity is not enough. */
const BELIEVABLE = new RegExp(
  [
    /[a-z][\xa0-\u021b]|[\xa0-\u021b][a-z]|^.[£§©«®°±µ»×àé].$/,
    /^.(?:[а-яёіїєґ]{2,}|[ά-ώ]{2,}|[א-ת]{2,}|[\u0621-\u0652]{2,}).$/,
    /^.[\u1e00-\u27bf]+.$/,
    // After a letter, this is likelier Windows-1252: "é", a no-break space and "»" make one such character.
    /^[^a-z][\u0900-\u0e7f\u3000-\u9fff\uac00-\ud7a3\uff01-\uff9f\u{1f300}-\u{1faff}]+.$/u,
  ]
    .map(({ source }) => source)
    .join("|"),
  "isu",
);

/** Counts the runs of bytes beyond ASCII that are believable as UTF-8, and those that are not UTF-8 at all. */
function countWords(text: string): { believable: number; damaged: number } {
  const counts = { believable: 0, damaged: 0 };
  for (const { 0: run, index } of text.matchAll(/[\x80-\xff]+/g)) {
    const withNeighbours = Buffer.from(`${text[index - 1] ?? " "}${run}${text[index + run.length] ?? " "}`, "latin1");
    if (!isUtf8(withNeighbours)) counts.damaged++;
    else if (BELIEVABLE.test(withNeighbours.toString("utf8"))) counts.believable++;
  }
  return counts;
}

export interface Survey {
  /** The lines that are not UTF-8. */
  readonly lines: readonly number[];
  readonly isMostlyUtf8: boolean;
  readonly hasUtf8Word: boolean;
}

/** Legacy text is valid UTF-8 here and there by chance, but seldom for a whole line, and never for the most part. */
export function surveyUtf8(bytes: Buffer): Survey {
  const lines: number[] = [];
  let [characters, onSoundLines, strays] = [0, 0, 0];
  let areAllAlone = true;
  const text = bytes.toString("latin1");
  const texts = text.split(/\r{1,2}\n|[\r\n]/);
  for (const [index, line] of texts.entries()) {
    if (!/[\x80-\xff]/.test(line)) continue;
    const before = { characters, strays };
    for (const { 1: character, index: at } of line.matchAll(NOT_ASCII)) {
      if (character) characters++;
      else {
        strays++;
        areAllAlone &&= line.charAt(at - 1) < "\x80" && line.charAt(at + 1) < "\x80";
      }
    }
    if (strays > before.strays) lines.push(index + 1);
    else onSoundLines += characters - before.characters;
  }
  const { believable, damaged } = countWords(text);
  const isMostlyUtf8 =
    strays === 1 ||
    damaged <= 2 * believable ||
    (characters > 0 && areAllAlone) ||
    characters >= 3 * strays ||
    (onSoundLines >= 8 && 4 * onSoundLines >= strays);
  return { lines, isMostlyUtf8, hasUtf8Word: believable > 0 };
}

/** Reads UTF-8, and leaves what is not to `decodeStray`. */
export function decodeAroundStrays(bytes: Buffer, decodeStray: (stray: Buffer) => string): string {
  // A binary file has the same few strays very many times.
  const decoded = new Map<string, string>();
  return bytes.toString("latin1").replace(NOT_ASCII, (found, character) => {
    let text = decoded.get(found);
    if (text === undefined) {
      const piece = Buffer.from(found, "latin1");
      text = character ? piece.toString("utf8") : decodeStray(piece);
      decoded.set(found, text);
    }
    return text;
  });
}
