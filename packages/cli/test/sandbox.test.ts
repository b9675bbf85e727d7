import { connect } from "cache-gen/runtime";
import { expect, test } from "vitest";
import { createProject, startCacheGen } from "../../../tests/support/project.js";

const NOTE = "Class App.Note Extends %Persistent { Property Title; Property Size [ Calculated, SqlComputed ]; }";
const SEED = `async (sandbox) => {
  sandbox.implement("App.Note", { SizeGet: ({ self }) => self.get("Title").length });
  const db = await (await import("cache-gen/runtime")).connect(sandbox.url);
  await db.execute("INSERT INTO App.Note (Title) VALUES ('seeded')");
  await db.close();
}`;

const urlFrom = (project, ...args) => startCacheGen(["sandbox", ...args], project.path()).nextLine();

test.each([
  ["setup.js", `export default ${SEED}`],
  ["set up #1.cjs", `module.exports = ${SEED}`],
  ["compiled.cjs", `exports.__esModule = true; exports.default = ${SEED}`],
])("%s has run when the URLs are printed", async (name, text) => {
  const project = createProject({ "cls/Note.cls": NOTE, [name]: text });
  await using db = await connect(await urlFrom(project, "--from", "cls", "--setup", name));
  expect(await db.query("SELECT Title, Size FROM App.Note")).toEqual([{ Title: "seeded", Size: "6" }]);
});

test.each([
  ["absent.js", undefined, 2, /^error: There is no setup file absent.js/],
  ["named.js", "export const setup = () => {};", 2, /^error: named.js must export a function/],
  ["broken.js", "export default (", 1, /^error: The setup file broken.js cannot be loaded: SyntaxError/],
  [
    "throws.js",
    "export default async () => { throw new Error('no luck'); };",
    1,
    /failed: Error: no luck\n.*throws.js:1/,
  ],
  ["text.js", "export default () => { throw 'no luck'; };", 1, /^error: The setup file text.js failed: 'no luck'/],
  ["timer.js", "export default () => { setInterval(() => {}, 1000); throw 1; };", 1, /timer.js failed/],
])("with %s the command says why, and ends", async (name, text, status, message) => {
  const result = await createProject(text ? { [name]: text } : {}).cacheGen(["sandbox", "--setup", name]);
  expect(result).toEqual({ status, stdout: "", stderr: expect.stringMatching(message) });
});

test("TypeScript runs where Node can load it, and elsewhere the error says what to do", async () => {
  const project = createProject({ "setup.ts": "export default (_: unknown) => { throw new Error('it ran'); };" });
  const { stderr } = await project.cacheGen(["sandbox", "--setup", "setup.ts"]);
  expect(stderr).toMatch(
    process.features.typescript ? /it ran/ : /cannot load setup.ts. For TypeScript, use Node 22.18/,
  );
});

test("the config file gives the classes, their encoding and the namespace, but never the login", async () => {
  const config = { from: "cls", encoding: "windows-1251", namespace: "APP", user: "real", password: "secret" };
  const project = createProject({
    "db/cache-gen.config.json": JSON.stringify(config),
    "db/cls/Note.cls": Buffer.from(`/// \xc6\n${NOTE}`, "latin1"),
  });
  const beside = await startCacheGen(["sandbox"], project.path("db")).nextLine();
  const named = await urlFrom(project, "--config", "db/cache-gen.config.json", "--namespace", "OTHER");
  expect([beside, named].map((url) => url.replace(/@.*\//, " "))).toEqual([
    "iris://_SYSTEM:SYS APP",
    "iris://_SYSTEM:SYS OTHER",
  ]);
  for (const url of [beside, named]) {
    await using db = await connect(url);
    const found = db.query("SELECT Description FROM %Dictionary.ClassDefinition WHERE Name = 'App.Note'");
    expect(await found).toEqual([{ Description: "Ж" }]);
  }
});
