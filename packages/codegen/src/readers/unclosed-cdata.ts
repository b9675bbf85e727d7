// A CDATA section that has lost its "]]>" runs on to a later one. If both are in the same kind of element, the XML is
// still well-formed, and all that lies between them has become text. Sound code that writes XML can look the same.
import { SaxesParser } from "saxes";
import { CLASS_TAG } from "./declared-names.js";

const START = "<![CDATA[";
/** Any end tag after the damage shows it, so a few are enough. Trying all would take quadratic time. */
const MOST_TRIES = 8;

/** Whether a section is opened and not closed. A "]]>" that comes before it, as in `a[b[c]]>1`, does not close it. */
const endsInSection = (text: string) => text.lastIndexOf(START) > text.lastIndexOf("]]>");

/** The end tags of the elements in `path` that `text` did not open itself. */
function unopenedExits(text: string, path: readonly string[]): { tag: string; start: number }[] {
  const depths = new Map(path.map((tag) => [tag, 0]));
  const exits = [];
  for (const { 0: whole, 1: slash, 2: tag = "", index } of text.matchAll(/<(\/?)([^\s<>/!?]+)(?:\s[^<>]*)?>/g)) {
    const depth = depths.get(tag);
    if (depth === undefined || whole.endsWith("/>")) continue;
    if (slash && depth === 0) exits.push({ tag, start: index });
    else depths.set(tag, depth + (slash ? -1 : 1));
  }
  return exits;
}

function isWellFormed(xml: string): boolean {
  try {
    new SaxesParser().write(xml).close();
    return true;
  } catch {
    return false;
  }
}

/** Whether `markup` leaves some of the open elements, starting with `tag`, and then enters their like again. */
function leavesAndReturns(markup: string, tag: string, path: readonly string[]): boolean {
  const starts = path.slice(0, path.lastIndexOf(tag) + 1).map((each) => `<${each}>`);
  const ends = path.map((each) => `</${each}>`).reverse();
  return isWellFormed(starts.join("") + markup + ends.join(""));
}

/**
 * Whether an element's CDATA seems to have run over markup of the file. `path` is the open tags, its own last. `text` is all its
 * sections joined, since text that quotes CDATA is split inside each "]]>".
 */
export function mayHaveSwallowedMarkup(text: string, path: readonly string[]): boolean {
  const own = path.at(-1);
  if (!text.includes(`<${own}`)) return false;
  const entries = [...text.matchAll(/<([^\s<>/!?]+)(?:\s[^<>]*)?>(?=(\s*<!\[CDATA\[)?)/g)]
    .filter(([, tag]) => tag === own)
    .map(({ 0: whole, 2: section, index }) => ({ end: index + whole.length, hasSection: section !== undefined }));
  const exits = [...text.matchAll(/<\/([^\s<>]+)\s*>/g)]
    .map(({ 1: tag = "", index }) => ({ tag, start: index }))
    .filter(({ tag }) => path.includes(tag));
  const withSection = entries.filter(({ hasSection }) => hasSection);

  // A quotation closes the sections that it opens. One left open is the file's own, whose "]]>" ended this text.
  const isOpen = endsInSection(text) || text.split(START).length > text.split("]]>").length;
  for (const { end } of isOpen ? withSection.slice(-MOST_TRIES) : []) {
    const before = exits.filter(({ start }) => start < end).slice(-MOST_TRIES);
    if (before.some(({ tag, start }) => leavesAndReturns(text.slice(start, end), tag, path))) return true;
  }

  // A quotation also opens the elements that it closes.
  return unopenedExits(text, path)
    .slice(0, MOST_TRIES)
    .some(({ tag, start }) => {
      const entry = withSection.find(({ end }) => end > start) ?? entries.at(-1);
      const markup = text.slice(start, entry?.end ?? 0);
      return (entry?.hasSection || markup.search(CLASS_TAG) >= 0) && leavesAndReturns(markup, tag, path);
    });
}
