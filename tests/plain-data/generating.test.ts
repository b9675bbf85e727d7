import { symlinkSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { createProject, ROOT, readTree } from "../support/project.js";
import { CLASSES } from "./support.js";

const CLASHES = {
  "cls/a.cls": 'Class Plain.BagDto Extends %Persistent\n{\nProperty id As %String;\nProperty "a b" As Not.Found;\n}\n',
  "cls/b.cls": "Class Plain.Dto Extends %RegisteredObject\n{\n}\n",
  "cls/c.cls": "Class dto.Loose Extends CacheGenTest.Person\n{\nProperty Visits As %String;\n}\n",
};

const PROGRAM = `
import { assign, type Database, type JsonObject, Temporal } from "cache-gen/runtime";
import type * as z from "zod";
import * as d from "./generated/dto.js";
import * as g from "./generated/index.js";

type Same<A, B> = [A, B] extends [B, A] ? true : false;
const exact: [
  Same<ReturnType<g.PlainBag["toJSON"]>, d.PlainBagDto$>,
  Same<z.output<typeof d.PlainBagDto$Schema>, d.PlainBagDto$>,
  Same<z.output<typeof d.CacheGenTestValuesDtoSchema>, d.CacheGenTestValuesDto>,
  Same<d.CacheGenTestValuesDto["AChoice"], "red" | "green" | null>,
] = [true, true, true, true];

export async function use(db: Database, values: g.CacheGenTestValues, bag: g.PlainBag, employee: g.CacheGenTestEmployee): Promise<JsonObject> {
  const person: g.CacheGenTestPerson = employee;
  await g.CacheGenTestValues.create(db, { ...values.toJSON(), ADate: Temporal.Now.plainDateISO() });
  await db.createAll(g.PlainBag, [bag.toJSON(), d.PlainBagDto$Schema.omit({ id: true }).parse(exact)]);
  assign(person, person.toJSON());
  assign(values, d.CacheGenTestValuesDtoSchema.partial().parse({}));
  // @ts-expect-error
  assign(values, { AInteger: "1" });
  // @ts-expect-error
  assign(values, { Misspelt: 1 });
  return person.toJSON();
}
`;

const FROM = [...CLASSES, "cls"].flatMap((path) => ["--from", path]);

test("toJSON() has its exact type, which create and assign take, whatever the classes are called", async () => {
  const project = createProject({ ...CLASHES, "program.ts": PROGRAM });
  symlinkSync(join(ROOT, "node_modules/zod"), project.path("node_modules/zod"));
  expect(await project.cacheGen([...FROM, "--dto", "--zod"])).toMatchObject({ status: 0 });
  expect(await project.compile("--noEmit")).toBe("");

  const files = Object.entries(readTree(project.path("generated"))).filter(([path]) => /(^|\.)dto\.ts$/.test(path));
  expect(files.length).toBeGreaterThan(15);
  for (const [fileName, text] of files) {
    const imports = ts.preProcessFile(text).importedFiles.map((file) => file.fileName);
    expect(imports.filter((name) => name !== "zod" && !name.endsWith(".dto.js"))).toEqual([]);
    const options = { fileName, reportDiagnostics: true, compilerOptions: { isolatedDeclarations: true } };
    expect(ts.transpileDeclaration(text, options).diagnostics).toEqual([]);
  }
});

test("the config file can ask for them, they need no zod, and they go when they are not asked for", async () => {
  const project = createProject({ ...CLASHES, "cache-gen.config.json": '{ "dto": true }' });
  const dtos = () => Object.entries(readTree(project.path("generated"))).filter(([path]) => path.endsWith("dto.ts"));
  await project.cacheGen(FROM);
  expect(dtos().map(([path]) => path)).toEqual(expect.arrayContaining(["dto.ts", join("Plain", "Bag.dto.ts")]));
  expect(dtos().filter(([, text]) => text.includes('"zod"'))).toEqual([]);
  expect(await project.cacheGen([...FROM, "--check"])).toMatchObject({ status: 0 });
  expect(await project.cacheGen([...FROM, "--check", "--no-dto"])).toMatchObject({ status: 1 });
  await project.cacheGen([...FROM, "--no-dto"]);
  expect(dtos()).toEqual([]);
});
