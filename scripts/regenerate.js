// Brings the committed generated files up to date. Run `npm run build` first.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { z } from "zod";
import { configSchema } from "../packages/cli/dist/config.js";

const cacheGen = (...args) => execFileSync(process.execPath, ["bin/cache-gen.js", ...args], { stdio: "inherit" });

cacheGen("--from", "samples/classes", "--out", "samples/generated", "--kysely");
cacheGen("--from", "samples/classes", "--config", "samples/service/cache-gen.config.json");
cacheGen("--from", "tests/conformance/classes", "--out", "tests/conformance/generated", "--exclude", "*.Contractor");
cacheGen("--from", "tests/unknown-types/classes", "--out", "tests/unknown-types/generated");
cacheGen("--from", "tests/include/classes", "--out", "tests/include/generated", "--exclude", "*.Courier");
cacheGen("--from", "tests/typed-queries/classes", "--out", "tests/typed-queries/generated");
writeFileSync("config.schema.json", `${JSON.stringify(z.toJSONSchema(configSchema), undefined, 2)}\n`);
