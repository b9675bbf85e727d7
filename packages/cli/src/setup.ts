// The user's module that `cache-gen sandbox --setup` runs.
import { statSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { inspect } from "node:util";
import { CodegenError } from "cache-gen/codegen";
import type { Sandbox } from "cache-gen/sandbox";
import { BadUsage } from "./terminal.js";

type Setup = (sandbox: Sandbox) => Promise<void>;

/** The fault is in the user's code, so its stack is what they need. */
const failure = (what: string, error: unknown) =>
  new CodegenError(`${what}: ${error instanceof Error ? (error.stack ?? error.message) : inspect(error)}`);

async function importModule(file: string): Promise<{ default?: unknown }> {
  try {
    return await import(pathToFileURL(file).href);
  } catch (error) {
    if ((error as { code?: unknown } | null)?.code === "ERR_UNKNOWN_FILE_EXTENSION" && /\.[cm]?ts$/.test(file))
      throw new BadUsage(
        `Node ${process.versions.node} cannot load ${file}. For TypeScript, use Node 22.18 or later, or set NODE_OPTIONS="--import tsx".`,
      );
    throw failure(`The setup file ${file} cannot be loaded`, error);
  }
}

export async function loadSetup(file: string): Promise<Setup> {
  if (!statSync(file, { throwIfNoEntry: false })?.isFile()) throw new BadUsage(`There is no setup file ${file}.`);
  const exported = (await importModule(file)).default;
  // A module that was compiled to CommonJS has its default export one level down.
  const setUp = typeof exported === "function" ? exported : (exported as { default?: unknown } | undefined)?.default;
  if (typeof setUp !== "function")
    throw new BadUsage(`${file} must export a function, as in: export default async (sandbox) => { … }`);
  return async (sandbox) => {
    try {
      await setUp(sandbox);
    } catch (error) {
      throw failure(`The setup file ${file} failed`, error);
    }
  };
}
