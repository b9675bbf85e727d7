// Follows docs/guide.md as a reader would, and holds it to samples/service.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { expect, onTestFinished, test } from "vitest";
import { cacheGen, createProject, ROOT, readTree } from "./support/project.js";
import { sandboxFor } from "./support/servers.js";

const SERVICE = join(ROOT, "samples/service");
const GUIDE = readFileSync(join(ROOT, "docs/guide.md"), "utf8");
const sample = (path) => readFileSync(join(SERVICE, path), "utf8");

const STEPS = GUIDE.split(/^## /m).map((text) => ({
  blocks: [...text.matchAll(/^(Create|Add to) `(.+)`:\n\n```\w+\n([\s\S]*?)^```/gm)].map(([, verb, path, code]) => ({
    isWhole: verb === "Create",
    path,
    code,
  })),
  requests: [...text.matchAll(/^curl '?localhost:3000([^ ']+)'?(?: -X (\w+))?(?: --json '(.+)')? # (\d+)$/gm)].map(
    ([, path, method, body, status]) => ({ path, method: method ?? (body ? "POST" : "GET"), body, status }),
  ),
}));
const BLOCKS = STEPS.flatMap((step) => step.blocks);

/** The sample's file, less the lines that the guide adds after this block. */
function fileAfter(block) {
  const later = BLOCKS.slice(BLOCKS.indexOf(block) + 1).filter(({ path }) => path === block.path);
  const added = later.flatMap(({ code }) => code.trim().split("\n"));
  const lines = sample(block.path).split("\n");
  expect(lines.map((line) => line.trim())).toEqual(expect.arrayContaining(added));
  return lines.filter((line) => !added.includes(line.trim())).join("\n");
}

async function startService(main, env = {}) {
  const child = spawn(process.execPath, [main], {
    env: { ...process.env, CACHE_URL: "", PORT: "0", ...env },
    stdio: ["ignore", "pipe", "inherit"],
  });
  onTestFinished(() => void child.kill("SIGKILL"));
  const exited = once(child, "exit");
  const address = await new Promise((resolve, reject) => {
    createInterface({ input: child.stdout }).on("line", (line) => {
      const match = /listening at (http:\/\/127\.0\.0\.1:\d+)/.exec(line);
      if (match) resolve(match[1]);
    });
    exited.then(() => reject(new Error("The service did not start.")), reject);
  });
  const stop = async (signal) => {
    child.kill(signal);
    return (await exited)[0];
  };
  return { address, stop };
}

test("the guide shows all of the sample's source, and no other code", () => {
  expect(BLOCKS).toHaveLength(GUIDE.match(/^```(ts|json)$/gm).length);
  expect(STEPS.flatMap((step) => step.requests)).toHaveLength(GUIDE.match(/^curl .* # \d+$/gm).length);
  const files = BLOCKS.filter((block) => block.isWhole);
  for (const block of files) expect(block.code, block.path).toBe(fileAfter(block));
  const sources = Object.keys(readTree(join(SERVICE, "src"))).filter((path) => !path.startsWith("generated"));
  expect(files.map(({ path }) => path)).toEqual(expect.arrayContaining(sources.map((path) => `src/${path}`)));
});

test("the guide installs the sample's dependencies", () => {
  const { "cache-gen": _, ...dependencies } = JSON.parse(sample("package.json")).dependencies;
  for (const [name, range] of Object.entries(dependencies))
    expect(GUIDE).toContain(` ${name}@${range.replace(/^\^(\d+).*/, "$1")}`);
});

test("the sample's generated code is up to date (npm run generate)", async () => {
  expect(await cacheGen(["--check"], { cwd: SERVICE })).toMatchObject({ status: 0 });
});

test("each step compiles, and answers its requests as the guide says", async () => {
  const compilerOptions = { ...JSON.parse(sample("tsconfig.json")).compilerOptions, rootDir: "steps" };
  const typeRoots = [join(ROOT, "node_modules/@types")];
  const project = createProject(
    { "tsconfig.json": JSON.stringify({ compilerOptions: { ...compilerOptions, typeRoots } }) },
    { linked: false },
  );
  symlinkSync(join(SERVICE, "node_modules"), project.path("node_modules"));

  // Each step that runs gets a folder of its own, so that one run of the compiler checks them all.
  const files = readTree(join(SERVICE, "src"));
  for (const path of Object.keys(files)) if (!path.startsWith("generated")) delete files[path];
  for (const [number, { blocks, requests }] of STEPS.entries()) {
    for (const block of blocks) if (block.path.startsWith("src/")) files[block.path.slice(4)] = fileAfter(block);
    if (requests.length > 0)
      for (const [path, code] of Object.entries(files)) project.write({ [`steps/${number}/${path}`]: code });
  }
  expect(await project.compile()).toBe("");

  for (const [number, { requests }] of [...STEPS.entries()].filter(([, step]) => step.requests.length > 0)) {
    const { address, stop } = await startService(project.path(`dist/${number}/main.js`));
    for (const { path, method, body, status } of requests) {
      const reply = await fetch(address + path, { method, body, headers: { "content-type": "application/json" } });
      expect(reply.status, `step ${number}: ${path} gave ${await reply.text()}`).toBe(Number(status));
    }
    expect(await stop("SIGINT")).toBe(0);
  }
});

test.each(["SIGINT", "SIGTERM"])("the sample uses CACHE_URL, and ends by itself after %s", async (signal) => {
  const sandbox = await sandboxFor({ bridge: true });
  const { address, stop } = await startService(join(SERVICE, "dist/main.js"), { CACHE_URL: sandbox.webUrl });
  expect((await fetch(`${address}/people/1`)).status).toBe(200);
  expect(sandbox.stats()).toMatchObject({ webSessions: 1 });
  expect(await stop(signal)).toBe(0);
  await expect.poll(() => sandbox.stats()).toMatchObject({ webSessions: 0, connections: 0 });
});
