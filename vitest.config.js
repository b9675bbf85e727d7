import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const source = (path) => fileURLToPath(new URL(`packages/${path}`, import.meta.url));

export default defineConfig({
  resolve: {
    alias: [
      { find: /^cache-gen\/(internal|schema|kysely)$/, replacement: source("runtime/src/$1.ts") },
      { find: /^cache-gen\/(\w+)$/, replacement: source("$1/src/index.ts") },
    ],
  },
  oxc: { target: "es2022" },
  test: {
    include: ["packages/*/test/**/*.test.ts", "samples/service/test/*.test.ts", "tests/**/*.test.ts"],
    globalSetup: "tests/gtm/report-skip.js",
    execArgv: ["--expose-gc"],
    // Limits against a hang, not speed targets.
    testTimeout: 180_000,
    hookTimeout: 180_000,
    // Every conformance file loads the same classes into a real server.
    fileParallelism: !process.env.CACHE_TEST_URL,
  },
});
