// One installed tarball, used on both routes from each kind of project that docs/module-systems.md names.
import { cpSync, existsSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { runInNewContext } from "node:vm";
import { startSandbox } from "cache-gen/sandbox";
import { afterAll, beforeAll, expect, test } from "vitest";
import { createProject, ROOT } from "../tests/support/project.js";
import { pack, succeeds } from "./installing.js";

const tool = (path) => join(ROOT, "peers/node_modules", path);
const node = (args, cwd) => succeeds(process.execPath, args, cwd);

/** Opening 101 loads a subclass lazily. The long name makes a frame that ws would mask with its add-on. */
const check = (extension) => `
import { CacheError, connect, Decimal, sql, Temporal } from "cache-gen/runtime";
import { SamplePerson, SamplePersonSchema } from "./generated/Sample/Person${extension}";

export async function check(url: string): Promise<string> {
  const db = await connect(url);
  try {
    const person = await SamplePerson.open(db, "101");
    person.DOB = Temporal.PlainDate.from("1942-01-18");
    person.Name = "é".repeat(50);
    await person.save();
    await person.reload();
    const found = await SamplePerson.all(db, sql\`WHERE ID = \${101}\`).first();
    const refused = await connect(url, { password: "wrong" }).catch((error) => error instanceof CacheError);
    const sum = await person.Addition(new Decimal(17).toNumber(), 20);
    const valid = SamplePersonSchema.safeParse({}).success;
    return [found === person, "Salary" in person, person.DOB?.year, person.Name.length, sum, valid, refused, "require" in globalThis].join();
  } finally {
    await db.close();
  }
}
`;
const RIGHT = "true,true,1942,50,37,false,true,false";

const main = (extension) => `
import { check } from "./check${extension}";
Promise.resolve().then(async () => {
  for (const url of process.argv.slice(2)) console.log(await check(url));
});
`;

const IN_JEST = `
import { startSandbox } from "cache-gen/sandbox";
import { check } from "./check";
declare const test: any, expect: any;

test("both routes, on a sandbox inside Jest", async () => {
  for (const bridge of [false, true]) {
    const sandbox = await startSandbox({ bridge });
    try {
      for (const url of bridge ? [sandbox.url, sandbox.webUrl] : [sandbox.url]) expect(await check(url)).toBe("${RIGHT}");
    } finally {
      await sandbox.close();
    }
  }
}, 120_000);
`;

const EXTENSIONS = { js: ".js", ts: ".ts", none: "" };
const home = realpathSync(mkdtempSync(join(tmpdir(), "cache-gen-modules-")));
let sandbox;

beforeAll(async () => {
  sandbox = await startSandbox({ bridge: true });
  writeFileSync(join(home, "package.json"), "{}");
  await succeeds(
    "npm",
    ["install", "--no-audit", "--no-fund", "--prefer-offline", await pack(home), "kysely@0.28.21"],
    home,
  );
  for (const name of Object.keys(EXTENSIONS)) {
    const flags = ["--from", join(ROOT, "samples/classes"), "--zod", "--kysely", "--dto", "--import-extension", name];
    await node(["node_modules/cache-gen/bin/cache-gen.js", ...flags, "--out", `generated-${name}`], home);
  }
}, 600_000);

afterAll(async () => {
  await sandbox?.close();
  rmSync(home, { recursive: true, force: true });
});

/** A package below the install. With no `type` it is CommonJS, as from `npm init -y`. */
function packageWith({ type, imports = "js", files }) {
  const folder = mkdtempSync(join(home, "app-"));
  cpSync(join(home, `generated-${imports}`), join(folder, "generated"), { recursive: true });
  const extension = EXTENSIONS[imports];
  const all = {
    "package.json": JSON.stringify({ type }),
    "check.ts": check(extension),
    "main.ts": main(extension),
    ...files,
  };
  for (const [name, text] of Object.entries(all)) writeFileSync(join(folder, name), text);
  return folder;
}

async function worksOnBothRoutes(args, cwd, command = process.execPath) {
  expect(await succeeds(command, [...args, sandbox.url, sandbox.webUrl], cwd)).toBe(`${RIGHT}\n${RIGHT}\n`);
}

/** Runs a bundle where no node_modules can be found. */
async function worksAlone(folder, entry) {
  const elsewhere = createProject({}, { linked: false });
  cpSync(folder, elsewhere.path(), { recursive: true });
  await worksOnBothRoutes([entry], elsewhere.path());
}

test.each(["commonjs", "module"])("tsx, in a %s package", async (type) => {
  await worksOnBothRoutes([tool("tsx/dist/cli.mjs"), "main.ts"], packageWith({ type }));
});

test('tsc with "module": "commonjs" and isolatedDeclarations', async () => {
  const compilerOptions = {
    strict: true,
    target: "es2022",
    module: "commonjs",
    outDir: "dist",
    esModuleInterop: true,
    declaration: true,
    isolatedDeclarations: true,
  };
  const entries = ["", "/codegen", "/sandbox", "/kysely"].map(
    (name, at) => `export * as e${at} from "cache-gen${name}";`,
  );
  const cwd = packageWith({
    files: { "tsconfig.json": JSON.stringify({ compilerOptions }), "entries.ts": entries.join("\n") },
  });
  await node([tool("typescript-5/bin/tsc")], cwd);
  await node(["dist/entries.js"], cwd);
  await worksOnBothRoutes(["dist/main.js"], cwd);
});

test("require and import give one copy of the runtime", async () => {
  const program =
    'import("cache-gen/runtime").then(({ connect }) => console.log(connect === require("cache-gen/runtime").connect))';
  expect(await node(["-e", program], home)).toBe("true\n");
});

test.each([
  ["its defaults", "none", {}],
  ["a mapping for .js", "js", { moduleNameMapper: { "^(\\.{1,2}/.*)\\.js$": "$1" } }],
])("Jest and ts-jest, with %s", async (_, imports, settings) => {
  const cwd = packageWith({
    imports,
    files: {
      "jest.config.json": JSON.stringify({ transform: { "\\.ts$": tool("ts-jest") }, ...settings }),
      "tsconfig.json": JSON.stringify({
        compilerOptions: { strict: true, target: "es2022", module: "commonjs", skipLibCheck: true },
      }),
      "check.test.ts": IN_JEST,
    },
  });
  await node([tool("jest/bin/jest.js"), "--runInBand", "--cacheDirectory", join(home, "jest-cache")], cwd);
});

async function esbuild(cwd, entry, format, outfile) {
  const { build } = await import("esbuild");
  const { warnings } = await build({
    absWorkingDir: cwd,
    entryPoints: [entry],
    bundle: true,
    platform: "node",
    format,
    outfile,
  });
  expect(warnings).toEqual([]);
}

test.each([
  ["esm", "main.mjs"],
  ["cjs", "main.cjs"],
])("a self-contained esbuild bundle, as %s", async (format, entry) => {
  const cwd = packageWith({});
  await esbuild(cwd, "main.ts", format, `out/${entry}`);
  await worksAlone(join(cwd, "out"), entry);
});

test("an esbuild bundle carries no schema that it does not use", async () => {
  const use = (name) => `import { ${name} } from "./generated/index.js"; console.log(${name});`;
  const cwd = packageWith({ files: { "none.ts": use("SamplePerson"), "one.ts": use("SampleAddressSchema") } });
  const carried = async (name) => {
    await esbuild(cwd, `${name}.ts`, "esm", `${name}.mjs`);
    const code = readFileSync(join(cwd, `${name}.mjs`), "utf8");
    return { zod: /ZodObject/.test(code), schemas: [...new Set(code.match(/\bSample\w+Schema\b/g))] };
  };
  expect(await carried("none")).toEqual({ zod: false, schemas: [] });
  expect(await carried("one")).toEqual({ zod: true, schemas: ["SampleAddressSchema"] });
});

test("the plain data files bundle for a browser, and run with nothing of Node", async () => {
  const page = `import { SampleAddressDtoSchema as Address } from "./generated/dto.js";
    console.log(Address.partial().safeParse({ City: "Reno" }).success, Address.safeParse({ City: 1 }).success);`;
  const stdin = { contents: page, resolveDir: packageWith({ files: {} }) };
  const { build } = await import("esbuild");
  const { outputFiles } = await build({ stdin, bundle: true, platform: "browser", write: false });
  const printed = [];
  runInNewContext(outputFiles[0].text, { console: { log: (...values) => printed.push(...values) } });
  expect([printed, /SamplePersonDtoSchema/.test(outputFiles[0].text)]).toEqual([[true, false], false]);
});

test.each(["vite-7", "vite"])("a self-contained bundle from %s", async (vite) => {
  const config = 'export default { build: { ssr: "main.ts", outDir: "out" }, ssr: { noExternal: true } };';
  const cwd = packageWith({ type: "module", files: { "vite.config.js": config } });
  // Only a production build puts an empty stand-in for an optional dependency that is not installed.
  await succeeds(process.execPath, [tool(`${vite}/bin/vite.js`), "build"], cwd, { NODE_ENV: "production" });
  await worksAlone(join(cwd, "out"), "main.js");
});

test.for([22, 24])("Node %i, stripping types", async (version, { skip }) => {
  const binary = tool(`node-${version}-${process.platform}-${process.arch}/bin/node`);
  skip(!existsSync(binary) && process.platform !== "linux", "package.json names no Node for this platform");
  const cwd = packageWith({ type: "module", imports: "ts" });
  await succeeds(binary, ["generated/index.ts"], cwd);
  await succeeds(binary, ["generated/tables.ts"], cwd);
  await worksOnBothRoutes(["main.ts"], cwd, binary);
});
