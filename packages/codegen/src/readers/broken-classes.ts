// A class that is broken stops the run only if it is wanted. Finding out starts at a failure, so sound files pay nothing.
import type { ClassDefinition } from "../model/definitions.js";
import { BrokenFile, CodegenError, type Position, skippedAsExcluded, type Warning } from "../problems.js";
import { CLASS_TAG, SECTION, udlNames } from "./declared-names.js";
import { BrokenClasses, CLASS_DOCUMENT, namesInExport } from "./export-contents.js";
import { isXml } from "./format.js";

type Parse = (text: string) => ClassDefinition[];
type IsWanted = (name: string) => boolean;

const LANDMARK = new RegExp(
  String.raw`${SECTION.source}|${CLASS_TAG.source}|${CLASS_DOCUMENT.source}|</(Export|Class|Document)\s*>`,
  "g",
);
const [OPEN, CLOSE] = ["<Export>", "</Export>"];

/** Where a class is taken to end, if no other starts first. Its own end tag spares the tags of an element around it. */
type Extent = "to its end tag" | "to the next class";

/** Each class of an export. One that the file ends in is not among them. */
function* classSpans(text: string, extent: Extent): Generator<[start: number, end: number]> {
  let start: number | undefined;
  for (const { 0: tag, 1: element, 2: document, 3: end, index } of text.matchAll(LANDMARK)) {
    const name = element ?? document;
    const isOwnEnd = end !== undefined && end !== "Export" && extent === "to its end tag";
    if (!name && !isOwnEnd && end !== "Export") continue;
    if (start !== undefined) yield [start, isOwnEnd ? index + tag.length : index];
    start = name ? index : undefined;
  }
}

function attempt(parse: Parse, text: string): ClassDefinition[] | CodegenError {
  try {
    return parse(text);
  } catch (error) {
    if (error instanceof CodegenError) return error;
    throw error;
  }
}

/** Blanking keeps the lines and columns of what follows. */
const blank = (text: string) => text.replace(/[^\r\n]+/g, (line) => " ".repeat(line.length));

function positionAfter({ line, column }: Position, text: string): Position {
  const lines = text.split(/\r\n?|\n/);
  return { line: line + lines.length - 1, column: (lines.length > 1 ? 1 : column) + (lines.at(-1)?.length ?? 0) };
}

/** The error of a class that was parsed alone, moved to where the class starts in its file. */
function movedTo(start: Position, error: CodegenError): CodegenError {
  if (!(error instanceof BrokenFile)) return error;
  const { line, column } = error.position;
  const position = { line: start.line + line - 1, column: line > 1 ? column : start.column - 1 + column - OPEN.length };
  return new BrokenFile(error.path, position, error.reason);
}

function withoutBrokenClasses(
  text: string,
  extent: Extent,
  parse: Parse,
  isWanted: IsWanted,
  warnings: Warning[],
): string {
  let [kept, at] = ["", 0];
  let position: Position = { line: 1, column: 1 };
  for (const [start, end] of classSpans(text, extent)) {
    const span = text.slice(start, end);
    const names = namesInExport(span);
    if (names.some(isWanted)) continue;
    const result = attempt(parse, OPEN + span + CLOSE);
    if (Array.isArray(result)) continue;
    const before = text.slice(at, start);
    position = positionAfter(position, before);
    warnings.push(skippedAsExcluded(names, movedTo(position, result)));
    position = positionAfter(position, span);
    kept += before + blank(span);
    at = end;
  }
  return kept + text.slice(at);
}

/** The classes of a file, but for broken ones that are not wanted. Undefined if that leaves out the whole file. */
export function parseSparing(
  text: string,
  parse: Parse,
  isWanted: IsWanted,
  warnings: Warning[],
): ClassDefinition[] | undefined {
  let result = attempt(parse, text);
  if (Array.isArray(result)) return result;
  let skipped: Warning[] = [];
  for (const extent of isXml(text) ? (["to its end tag", "to the next class"] as const) : []) {
    if (Array.isArray(result) || result instanceof BrokenClasses) break;
    skipped = [];
    result = attempt(parse, withoutBrokenClasses(text, extent, parse, isWanted, skipped));
  }
  if (result instanceof BrokenClasses) {
    for (const { names, error } of result.broken) {
      if (names.length === 0 || names.some(isWanted)) throw error;
      skipped.push(skippedAsExcluded(names, error));
    }
    result = result.sound;
  }
  if (Array.isArray(result)) {
    warnings.push(...skipped);
    return result.length > 0 ? result : undefined;
  }
  const names = isXml(text) ? namesInExport(text) : udlNames(text);
  if (names.length === 0 || names.some(isWanted)) throw result;
  warnings.push(skippedAsExcluded(names, result));
  return undefined;
}
