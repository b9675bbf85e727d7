import { expect, test } from "vitest";
import { createProject } from "../../../tests/support/project.js";
import { parseClassFile, readFiles } from "../src/index.js";

const classText = (n, lines) => `/// "Quoted", \\ and 😀, in class ${n}
Class App.WithLongName${n} {
Parameter __proto__ = "a value that is long enough";
XData Page
{
${"some text that the model does not keep\n".repeat(lines)}}
}
`;

test("a large file gives the same class as its text does", async () => {
  const path = createProject({ "a.cls": classText(0, 1000) }).path("a.cls");
  expect((await readFiles([path])).classes).toStrictEqual(parseClassFile(classText(0, 1000), path));
});

test("the classes do not keep their files' text in memory", async () => {
  const project = createProject(
    Object.fromEntries(Array.from({ length: 40 }, (_, n) => [`in/${n}.cls`, classText(n, 10_000)])),
  );
  const used = () => {
    gc();
    return process.memoryUsage().heapUsed;
  };
  const before = used();
  const { classes } = await readFiles([project.path("in")]);
  // The texts take 31 MB.
  expect(used() - before).toBeLessThan(8e6);
  expect(classes).toHaveLength(40);
});
