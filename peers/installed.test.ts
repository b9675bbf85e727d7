// The package as a user gets it, in an empty project outside the checkout.
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { createProject, ROOT } from "../tests/support/project.js";
import { pack, succeeds } from "./installing.js";

const COMPILERS = ["peers/node_modules/typescript-5", "node_modules/typescript", "peers/node_modules/typescript-7"];

const PROGRAM = `
import { connect } from "cache-gen/runtime";
import { startSandbox } from "cache-gen/sandbox";
import { SamplePerson, SamplePersonSchema } from "./generated/index.js";

async function main() {
  await using sandbox = await startSandbox({ bridge: true });
  await using db = await connect(sandbox.webUrl);
  const person = await SamplePerson.open(db, "101");
  person.DOB = "1942-01-18";
  await person.save();
  console.log(person.constructor.name, person.DOB?.year, await person.Addition(17, 20), SamplePersonSchema.safeParse({}).success);
}
main();
`;

const SOURCES = {
  "an npm pack tarball": (project) => pack(project.path()),
  // This installs the last commit, not the working tree.
  "a git+file URL": () => `git+${pathToFileURL(ROOT).href.replace(/\/$/, "")}`,
};

test.each(Object.entries(SOURCES))("installed from %s, it generates, compiles and runs", async (_, locate) => {
  const project = createProject({ "program.ts": PROGRAM }, { linked: false });
  const cwd = project.path();
  await succeeds("npm", ["install", "--no-audit", "--no-fund", await locate(project)], cwd);
  await succeeds("npx", ["--no", "--", "cache-gen", "--namespace", "SAMPLES", "--zod"], cwd);
  await succeeds("npx", ["--no", "--", "cache-gen", "install", "--export", "bridge.xml"], cwd);
  // Without skipLibCheck, so that the compilers read our declarations too.
  project.write({
    "tsconfig.json": JSON.stringify({
      compilerOptions: { strict: true, target: "es2022", module: "nodenext", rootDir: ".", outDir: "dist" },
    }),
  });

  for (const type of ["module", "commonjs"]) {
    project.write({ "package.json": JSON.stringify({ type }) });
    for (const compiler of COMPILERS) {
      await succeeds(process.execPath, [join(ROOT, compiler, "bin/tsc")], cwd);
      expect(project.read("dist/program.js").includes('require("cache-gen/runtime")')).toBe(type === "commonjs");
      expect(await project.node("dist/program.js")).toMatchObject({
        status: 0,
        stdout: "SampleEmployee 1942 37 false\n",
      });
    }
  }
});
