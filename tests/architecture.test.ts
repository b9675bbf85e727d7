import { readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import ts from "typescript";
import { describe, expect, test } from "vitest";
import { createProject, ROOT, readTree } from "./support/project.js";

const importsOf = (text) => ts.preProcessFile(text).importedFiles.map(({ fileName }) => fileName);
const isPackage = (name) => !name.startsWith(".") && !name.startsWith("node:");

/** The packages that a built file leads to, through static and dynamic imports. */
function packagesFrom(entry) {
  const files = new Set([join(ROOT, entry)]);
  const packages = new Set();
  for (const file of files) {
    for (const name of importsOf(readFileSync(file, "utf8"))) {
      if (isPackage(name)) packages.add(name);
      else if (name.startsWith(".")) files.add(resolve(dirname(file), name));
    }
  }
  return [...packages].sort();
}

test("the runtime imports three packages, and none of ours", () => {
  expect(packagesFrom("packages/runtime/dist/index.js")).toEqual(["decimal.js", "temporal-polyfill", "ws"]);
});

test.each([
  ["runtime", []],
  ["codegen", ["internal", "runtime"]],
  ["sandbox", ["codegen", "internal", "runtime"]],
  ["cli", ["codegen", "internal", "runtime", "sandbox"]],
])("%s reaches other packages only by their public names", (name, allowed) => {
  const source = join(ROOT, "packages", name, "src");
  const imports = Object.entries(readTree(source)).flatMap(([path, text]) =>
    importsOf(text).map((target) => (target.startsWith(".") ? resolve(source, dirname(path), target) : target)),
  );
  expect(imports.filter((target) => target.startsWith(ROOT) && !target.startsWith(source))).toEqual([]);
  expect([...new Set(imports.filter((target) => target.startsWith("cache-gen/")))].sort()).toEqual(
    allowed.map((entry) => `cache-gen/${entry}`),
  );
});

/** Each package's folders and top-level files, lowest first. */
const LAYERS = {
  runtime: [
    ...["error-kinds.ts", "errors.ts", "values"],
    ...["drivers", "drivers/bridge", "drivers/superserver", "drivers/web", "classes"],
    ...["unit-of-work", "session", "streams", "objects", "slots", "queries", "queries/filters", "api", "schemas"],
    ...["kysely", "index.ts", "internal.ts", "schema.ts", "kysely.ts"],
  ],
  sandbox: [
    ...["basics", "settings", "implementations.ts", "storage", "dictionary", "engine", "objects"],
    ...["sql", "sql/syntax", "sql/values", "sql/tables", "sql/expressions", "sql/queries", "sql/execution"],
    ...["sql/functions", "sql/statements", "system", "protocols", "samples", "snapshots.ts", "sandbox.ts", "index.ts"],
  ],
};

describe.each(Object.entries(LAYERS))("the %s's imports, of types too", (name, ranks) => {
  const files = readTree(join(ROOT, "packages", name, "src"));
  const imports = new Map(
    Object.entries(files).map(([path, text]) => [
      path,
      importsOf(text).flatMap((name) => (name.startsWith(".") ? join(dirname(path), name).replace(/js$/, "ts") : [])),
    ]),
  );

  const layerOf = (path) => (dirname(path) === "." ? path : dirname(path));

  test("go only to the same folder or to a lower one", () => {
    expect(new Set([...imports.keys()].map(layerOf))).toEqual(new Set(ranks));
    const upward = [...imports].flatMap(([path, targets]) =>
      targets.flatMap((to) => (ranks.indexOf(layerOf(to)) > ranks.indexOf(layerOf(path)) ? `${path} → ${to}` : [])),
    );
    expect(upward).toEqual([]);
  });

  test("form no circle of more than ten files", () => {
    const reach = new Map([...imports].map(([path, targets]) => [path, new Set(targets)]));
    for (const reached of reach.values())
      for (const path of reached) for (const to of imports.get(path)) reached.add(to);
    const circles = [...reach].map(([path, reached]) => [...reached].filter((other) => reach.get(other).has(path)));
    expect(circles.filter((circle) => circle.length > 10)).toEqual([]);
  });
});

test("--help does not load ts-morph", async () => {
  const report = 'process.on("exit", () => console.error(Object.keys(require.cache).join("\\n")));';
  const project = createProject({ "report.cjs": report });
  const env = { NODE_OPTIONS: `--require ${project.path("report.cjs")}` };
  expect((await project.cacheGen(["--help"], env)).stderr).not.toMatch(/ts-morph/);
  expect((await project.cacheGen(["--namespace", "SAMPLES"], env)).stderr).toMatch(/ts-morph/);
});
