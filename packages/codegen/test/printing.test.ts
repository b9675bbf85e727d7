import { expect, test } from "vitest";
// A thread runs built code.
import { startPrinterThread } from "../dist/index.js";
import { generate, parseClassFile } from "../src/index.js";

const classText = (n) =>
  `/// Číslo ${n} */ 😀\nClass App.C${n} Extends ${n % 3 ? `App.C${n - 1}` : "%Persistent"} [ ${n % 2 ? "Deprecated" : "Abstract"} ]\n{\nParameter N = ${n};\n}\n`;
const model = { classes: Array.from({ length: 120 }, (_, n) => parseClassFile(classText(n), `C${n}.cls`)).flat() };

test("a second thread prints the same bytes as the main one", async () => {
  await using printer = startPrinterThread();
  const { files } = await generate(model, { printOpenings: printer.printOpenings });
  expect(files).toEqual((await generate(model)).files);
  expect(files.find(({ path }) => path === "App/C119.ts").text).toContain("export class AppC119 extends AppC118 {");
});

test("a thread that has ended is an error, and not fewer classes", async () => {
  const printer = startPrinterThread();
  await printer[Symbol.asyncDispose]();
  await expect(generate(model, { printOpenings: printer.printOpenings })).rejects.toThrow(
    "Printing stopped after 0 of 120 classes.",
  );
});
