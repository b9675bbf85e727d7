import type { CompiledClass, Library } from "../model/library.js";
import type { Progress } from "../readers/files.js";
import { classFile, classHead } from "./class-file.js";
import { type OpeningPrinter, printOpenings } from "./class-openings.js";
import { hubFiles } from "./hub-files.js";
import type { GenerateOptions } from "./options.js";
import { Plan } from "./plan.js";
import type { GeneratedFile } from "./printing.js";
import { tablesFile } from "./tables-file.js";

export async function emit(
  library: Library,
  selected: readonly CompiledClass[],
  options: GenerateOptions,
  onProgress?: Progress,
  print: OpeningPrinter = printOpenings,
): Promise<GeneratedFile[]> {
  const plan = new Plan(library, selected, options);
  const files: GeneratedFile[] = [];
  for await (const opening of print(selected.map((compiled) => classHead(plan, compiled)))) {
    onProgress?.("Generating", files.length, selected.length);
    files.push(classFile(plan, plan.of(selected[files.length] as CompiledClass), opening));
  }
  // Going on would delete the earlier output of the rest.
  if (files.length < selected.length)
    throw new Error(`Printing stopped after ${files.length} of ${selected.length} classes.`);
  return [...files, ...hubFiles(plan, selected), ...(options.kysely ? [tablesFile(library, selected)] : [])];
}
