import { existsSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { configSchema } from "../packages/cli/src/config.js";
import { RESERVED } from "../packages/codegen/src/emit/names.js";
import { createProject, ROOT } from "./support/project.js";

const read = (path) => readFileSync(join(ROOT, path), "utf8");
const PAGES = ["README.md", "CONTRIBUTING.md", ...readdirSync(join(ROOT, "docs")).map((name) => `docs/${name}`)];
// The guide's blocks are the files of one project, which guide.test.ts builds.
const prose = (page) => read(page).replace(/```.*?```/gs, "");
const blocks = (language) =>
  PAGES.filter((page) => page !== "docs/guide.md").flatMap((page) =>
    [...read(page).matchAll(new RegExp(`\`\`\`${language}\\n(.*?)\`\`\``, "gs"))].map(([, code]) => code),
  );

/** What an example may take for granted. */
const PRELUDE = `
import { assign, connect, createPool, Decimal, decodeList, MarshalError, ref, sql, StatusError } from "cache-gen/runtime";
import { startSandbox as startSamples } from "cache-gen/sandbox";
import { SampleCheck, SampleCompany, SampleEmployee, SampleList, SamplePerson, SamplePersonSchema, SampleVendor } from "./generated/index.js";
await using samples = await startSamples();
await using db = await connect(samples.url);
`;

test("every example compiles, and those that name no server of their own run", async () => {
  const examples = blocks("ts").map((code, index) => ({ name: `example${index}`, code }));
  expect(examples.length).toBeGreaterThan(15);
  const project = createProject(
    Object.fromEntries(
      examples.map(({ name, code }) => [`${name}.ts`, code.includes('"cache-gen/runtime"') ? code : PRELUDE + code]),
    ),
  );
  for (const name of ["kysely", "zod"])
    symlinkSync(join(ROOT, "node_modules", name), project.path("node_modules", name));
  await project.cacheGen(["--from", join(ROOT, "samples/classes"), "--zod", "--dto", "--kysely"]);
  expect(await project.compile()).toBe("");
  for (const { name, code } of examples.filter((example) => !/\b(connect|createPool)\(/.test(example.code))) {
    expect(await project.node(`dist/${name}.js`), code).toMatchObject({ status: 0, stderr: "" });
  }
});

test("every error code is explained", () => {
  const codes = [...read("packages/runtime/src/errors.ts").matchAll(/"([A-Z][A-Z_]+)"/g)].map(([, code]) => code);
  expect(codes.length).toBeGreaterThan(30);
  expect(codes.filter((code) => !read("docs/errors.md").includes(`\`${code}\``))).toEqual([]);
});

test("the reserved member names are the documented ones", () => {
  const listed = (row) => new RegExp(`- ${row}: \`(.*?)\``, "s").exec(read("docs/generated-code.md"))[1].split(/\s+/);
  expect(new Set([...listed("Instance members"), ...listed("Both")])).toEqual(RESERVED.instance);
  expect(new Set([...listed("Class members"), ...listed("Both")])).toEqual(RESERVED.static);
});

test("the example config files are valid, and every link leads somewhere", () => {
  expect(blocks("json").map((code) => configSchema.safeParse(JSON.parse(code)).success)).toEqual([true, true]);
  const targets = PAGES.flatMap((page) =>
    [...prose(page).matchAll(/\]\((?!https:)([^)#]+)[^)]*\)/g)].map(([, target]) => join(ROOT, dirname(page), target)),
  );
  expect(targets.filter((target) => !existsSync(target))).toEqual([]);
});

test("no table row is wider than a screen", () => {
  const rows = PAGES.flatMap((page) => read(page).match(/^\|.*/gm) ?? []);
  expect(rows.filter((row) => row.length > 110)).toEqual([]);
});
