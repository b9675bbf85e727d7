import { expect } from "vitest";
import { ROOT, run } from "../tests/support/project.js";

export async function succeeds(command, args, cwd, env) {
  const result = await run(command, args, { cwd, env });
  expect(result.status, `${command} ${args.join(" ")}\n${result.stdout}${result.stderr}`).toBe(0);
  return result.stdout;
}

/** Packs what was last built into a folder, and gives the tarball's path. */
export async function pack(folder) {
  const listing = await succeeds("npm", ["pack", "--ignore-scripts", "--pack-destination", folder], ROOT);
  return `${folder}/${listing.trim().split("\n").at(-1)}`;
}
