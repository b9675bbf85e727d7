// ts-morph prints each class up to its opening brace. Members, interfaces, imports and descriptors are finished lines: as
// structures they get a writer for every name and type, which is slow (see docs/performance.md), and members are regrouped.
import { createRequire } from "node:module";
import type { ClassDeclarationStructure } from "ts-morph";

/** A class without its members, as plain data, so that it can be sent to another thread. */
export type ClassHead = Pick<ClassDeclarationStructure, "name" | "extends" | "docs">;

/** Gives the opening of each class, in order. */
export type OpeningPrinter = (heads: readonly ClassHead[]) => Iterable<string> | AsyncIterable<string>;

/** It takes half a second. An import would take longer, as Node would first scan the CommonJS bundle for its exports. */
export const loadTsMorph = (): typeof import("ts-morph") => createRequire(import.meta.url)("ts-morph");

export function* printOpenings(heads: readonly ClassHead[]): Generator<string> {
  const { printStructure, StructureKind } = loadTsMorph();
  for (const head of heads) {
    const empty = printStructure({ kind: StructureKind.Class, isExported: true, ...head }, { indentNumberOfSpaces: 2 });
    yield empty.slice(0, -"\n}".length);
  }
}
