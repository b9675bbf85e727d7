import { readFileSync } from "node:fs";
import { parseClassFile } from "cache-gen/codegen";
import { BRIDGE_VERSION, bridgeSourceUrl } from "cache-gen/internal";
import { connect } from "cache-gen/runtime";
import { describe, expect, test } from "vitest";
import { onAtelier, putDocument } from "../../../tests/support/documents.js";
import { cacheGen, createProject, startCacheGen } from "../../../tests/support/project.js";
import { pass, proxyFor } from "../../../tests/support/proxy.js";
import { closedPort, ROUTES, sandboxFor, withPort } from "../../../tests/support/servers.js";

const source = (name) => readFileSync(bridgeSourceUrl(name), "utf8");
const ROUTINE = source("CacheGenBridge.mac");

const putRoutine = (sandbox, text) => putDocument(sandbox, "CacheGenBridge.mac", text);

async function routeOf(url) {
  await using db = await connect(url);
  return db.server.route;
}

async function loadersOn({ url }) {
  await using db = await connect(url, { bridge: false, sqlMode: "odbc" });
  return await db.query("SELECT Name FROM %Dictionary.ClassDefinition WHERE Name = 'CacheGen.funcLoader'");
}

describe.each([
  ["url", "iris"],
  ["url", "cache"],
  ["webUrl", "iris"],
])("install and uninstall through the %s of %s", (which, product) => {
  test("they say what they change, and drivers follow", async () => {
    const sandbox = await sandboxFor({ product });
    const command = async (name) => (await cacheGen([name, "--url", sandbox[which]])).stdout;
    expect(await command("install")).toBe(
      "Added routine CacheGenBridge\nAdded class CacheGen.Login\nAdded class CacheGen.Socket\n",
    );
    expect([await routeOf(sandbox.url), await routeOf(sandbox.webUrl)]).toEqual(["superserver+bridge", "web"]);
    const [stored] = await onAtelier(sandbox, (atelier) => atelier.read(["CacheGenBridge.mac"]));
    expect(stored.text.trim()).toBe(`ROUTINE CacheGenBridge\n${ROUTINE}`.trim());
    expect(await command("uninstall")).toBe(
      "Removed class CacheGen.Socket\nRemoved class CacheGen.Login\nRemoved routine CacheGenBridge\n",
    );
    expect([await routeOf(sandbox.url), sandbox.stats().webSessions]).toEqual(["superserver", 0]);
    expect(await command("uninstall")).toContain("There was no routine");
  });

  test("a bridge of another version says to install again, which mends it", async () => {
    const sandbox = await sandboxFor({ product, bridge: true });
    await putRoutine(sandbox, ROUTINE.replace(`version() quit ${BRIDGE_VERSION}`, "version() quit 0"));
    await expect(connect(sandbox[which])).rejects.toMatchObject({
      code: "BRIDGE_VERSION",
      message: expect.stringContaining('"cache-gen install" again'),
    });
    expect((await cacheGen(["doctor", "--url", sandbox[which]])).stdout).toMatch(/ok +dictionary\nFAIL bridge: /);
    expect((await cacheGen(["install", "--url", sandbox[which]])).stdout).toContain("Replaced routine");
    expect(await routeOf(sandbox[which])).not.toBe("superserver");
  });

  test("someone else's routine of that name is left alone", async () => {
    const sandbox = await sandboxFor({ product });
    await putRoutine(sandbox, " quit");
    for (const name of ["install", "uninstall"]) {
      expect(await cacheGen([name, "--url", sandbox[which]])).toMatchObject({
        status: 1,
        stdout: "",
        stderr: expect.stringContaining("did not install"),
      });
    }
  });
});

test.each(["SIGINT", "SIGTERM", "SIGHUP"])("install that gets %s drops its loader first", async (signal) => {
  const sandbox = await sandboxFor({ product: "cache" });
  const proxy = await proxyFor(sandbox.url);
  // Only the loader says that there is no such document, with a "-".
  const stalled = new Promise((resolve) => {
    proxy.onReply = (bytes, link) => {
      if (!bytes.toString("latin1").endsWith("\x03\x01-")) return pass(bytes, link);
      proxy.onReply = pass;
      resolve();
    };
  });
  const install = startCacheGen(["install", "--url", proxy.url]);
  await stalled;
  expect(await loadersOn(sandbox)).toHaveLength(1);
  install.child.kill(signal);
  expect([await install.exited, await loadersOn(sandbox)]).toEqual([1, []]);
});

test("install whose output no one reads finishes, and drops its loader", async () => {
  const sandbox = await sandboxFor({ product: "cache" });
  const { child, exited } = startCacheGen(["install", "--url", sandbox.url]);
  child.stdout.destroy();
  child.stderr.destroy();
  expect([await exited, await loadersOn(sandbox), await routeOf(sandbox.webUrl)]).toEqual([0, [], "web"]);
});

test("install --export writes the routine and both classes, and replaces no other file", async () => {
  const project = createProject({ "notes.xml": "mine" });
  expect((await project.cacheGen(["install", "--export", "bridge.xml"])).status).toBe(0);
  const exported = project.read("bridge.xml");
  expect(parseClassFile(exported, "a")).toEqual(
    ["CacheGen.Login.cls", "CacheGen.Socket.cls"].flatMap((name) => parseClassFile(source(name), "a")),
  );
  expect([exported.includes(ROUTINE), exported.includes("Do goodbye^CacheGenBridge")]).toEqual([true, true]);
  expect([(await project.cacheGen(["install", "--export", "notes.xml"])).status, project.read("notes.xml")]).toEqual([
    1,
    "mine",
  ]);
});

describe("doctor", () => {
  test.each(ROUTES)(
    "a healthy server passes every check, and is left as it was ($route)",
    async ({ route, options, urlOf }) => {
      const sandbox = await sandboxFor(options);
      const { status, stdout } = await cacheGen(["doctor", "--url", urlOf(sandbox)]);
      expect(stdout).not.toMatch(/FAIL|_SYSTEM|127\.0\.0\.1/);
      expect([status, stdout.match(/^ok/gm).length]).toEqual([0, route === "superserver+bridge" ? 48 : 39]);
      expect(sandbox.stats()).toMatchObject({ webSessions: 0, locks: 0 });
    },
  );

  test.each([
    ["reach", {}, async (s) => withPort(s.url, await closedPort()), /^FAIL reach: .*Check the host and port/m],
    ["login", {}, (s) => s.webUrl.replace(":SYS@", ":wrong@"), /ok +reach\nFAIL login: .*Check the user name/],
    ["namespace", {}, (s) => s.url.replace("SAMPLES", "NOPE"), /ok +login\nFAIL namespace: /],
    ["dictionary", { denied: ["dictionary"] }, (s) => s.url, /ok +namespace\nFAIL dictionary: .*GRANT SELECT/],
    ["bridge", {}, (s) => s.webUrl, /ok +dictionary\nFAIL bridge: .*cache-gen install/],
  ])("it names the fix when %s is the first to fail", async (_, options, urlOf, report) => {
    expect(await cacheGen(["doctor", "--url", await urlOf(await sandboxFor(options))])).toEqual({
      status: 1,
      stdout: expect.stringMatching(report),
      stderr: "",
    });
  });

  test("--trace writes a file, also when the login fails, and replaces only a trace", async () => {
    const { url } = await sandboxFor();
    const project = createProject({ "notes.txt": "mine" });
    const doctor = (target, file) => project.cacheGen(["doctor", "--url", target, "--trace", file]);
    expect((await doctor(url, "trace.txt")).status).toBe(0);
    expect(project.read("trace.txt")).toMatch(/^## all 256 bytes survive$/m);
    expect((await doctor(url.replace(":SYS@", ":wrong@"), "trace.txt")).status).toBe(1);
    expect(project.read("trace.txt")).toMatch(/^< status 417.*\n.*Access Denied/m);
    for (const [file, problem] of [
      ["notes.txt", "is not a trace"],
      [".", "is not a trace"],
      ["no/folder.txt", "Cannot write"],
    ])
      expect(await doctor(url, file)).toMatchObject({
        status: 1,
        stdout: "",
        stderr: expect.stringContaining(problem),
      });
    expect(project.read("notes.txt")).toBe("mine");
  });
});

test("cache-gen sandbox prints its two URLs, and stops on a signal", async () => {
  const port = await closedPort();
  const sandbox = startCacheGen(["sandbox", "--bridge", "--port", String(port), "--namespace", "demo"]);
  const [url, webUrl] = [await sandbox.nextLine(), await sandbox.nextLine()];
  expect([url, await routeOf(url), await routeOf(webUrl)]).toEqual([
    `iris://_SYSTEM:SYS@127.0.0.1:${port}/DEMO`,
    "superserver+bridge",
    "web",
  ]);
  expect(await cacheGen(["sandbox", "--port", String(port)])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("it is in use"),
  });
  expect(await sandbox.stop()).toBe(0);
});

test("no command gives connect an option that it would warn of", async () => {
  const { url } = await sandboxFor();
  const project = createProject();
  for (const command of [[], ["doctor"], ["install"], ["uninstall"]]) {
    const { status, stderr } = await project.cacheGen([...command, "--url", url]);
    expect([status, stderr.includes("CACHE_GEN_UNKNOWN_OPTION")]).toEqual([0, false]);
  }
});
