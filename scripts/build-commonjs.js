// Writes a .cjs file beside each built file, for loaders that cannot `require` an ES module, such as Jest's.
// Node itself and bundlers never load these, so that a program has one copy of the runtime.
import { readFileSync, realpathSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "rolldown";

const root = fileURLToPath(new URL("..", import.meta.url));
const { exports } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));

/** These have no CommonJS form of their own, so they are copied in, with their licence. */
const COPIED = /^temporal-(polyfill|spec|utils)\b/;
const polyfill = realpathSync(join(root, "node_modules/temporal-polyfill"));
const licences = [polyfill, join(dirname(polyfill), "temporal-utils")].map((folder) =>
  readFileSync(join(folder, "LICENSE"), "utf8"),
);

const copiedName = (id) => /node_modules\/(temporal-[^@]*)\.js$/.exec(id?.replaceAll("\\", "/") ?? "")?.[1];

function fileNameOf({ facadeModuleId: id, name }) {
  if (id?.startsWith(join(root, "packages"))) return relative(root, id).replace(/\.js$/, ".cjs");
  return `packages/runtime/dist/commonjs/${copiedName(id) ?? name.split("/").at(-1)}.cjs`;
}

await build({
  cwd: root,
  input: [...new Set(Object.values(exports).flatMap((targets) => targets.default ?? []))],
  platform: "node",
  tsconfig: false,
  external: (name, _importer, isResolved) => !isResolved && !name.startsWith(".") && !COPIED.test(name),
  output: {
    dir: root,
    format: "cjs",
    // The files find the bridge's source and the sample classes from where they are.
    preserveModules: true,
    dynamicImportInCjs: false,
    strict: true,
    entryFileNames: fileNameOf,
    banner: ({ facadeModuleId: id }) => (copiedName(id) ? `/*!\n${[...new Set(licences)].join("\n")}*/` : ""),
  },
});
