// Servers may differ in these ways, and the program must not notice.
import { connect, createPool, MarshalError, ServerError } from "cache-gen/runtime";
import { describe, expect, test } from "vitest";
import { MError } from "../../packages/sandbox/src/basics/errors.js";
import { StatementResult } from "../../packages/sandbox/src/sql/execution/result.js";
import { DRIVER_ROUTES, sandboxOn } from "../support/drivers.js";
import { proxyFor } from "../support/proxy.js";
import { spyOn } from "../support/spies.js";

const CLASS = "App.Chunk";

async function start(route, contrary) {
  const sandbox = await sandboxOn(route, { classes: ["tests/connections/classes"], contrary });
  sandbox.implement(CLASS, {
    Vector: () => Float64Array.of(0.5),
    async Embed({ create }, name) {
      const chunk = await create(CLASS);
      chunk.set("Name", name);
      chunk.set("Embedding", Float64Array.of(0.5));
      return await chunk.call("%Save");
    },
  });
  return { sandbox, url: route.urlOf(sandbox) };
}

describe.each(DRIVER_ROUTES)("$route", (route) => {
  test.each([[], ["odbc-login"], ["bare-query-results"]].map((contrary) => ({ contrary })))(
    "a class query gives logical values and streams (contrary: $contrary)",
    async ({ contrary }) => {
      const { sandbox, url } = await start(route, contrary);
      await using db = await connect(url);
      for (const name of ["a", "b"]) {
        await using chunk = await db.create(CLASS);
        await chunk.set("Name", name);
        await chunk.set("Day", 47117);
        await chunk.set("Tags", ["x,y", 1]);
        await using body = await chunk.get("Body");
        await body.call("Write", `text of ${name}`);
        await chunk.call("%Save");
      }
      await db.execute("INSERT INTO App.Chunk (Name) VALUES ('c')");
      const rows = await db.callQuery(CLASS, "Listed");
      expect(
        await Promise.all(rows.map(async (row) => [row.Day?.toString(), row.Tags, await row.Body?.text()])),
      ).toEqual([
        ["1970-01-01", ["x,y", 1], "text of a"],
        ["1970-01-01", ["x,y", 1], "text of b"],
        [undefined, null, undefined],
      ]);
      await expect(rows[0].Body.write("x")).rejects.toThrow("read-only");
      expect(sandbox.stats().locks).toBe(0);
    },
  );

  test("a pool's next task is in logical mode again", async () => {
    await using pool = createPool((await start(route)).url, { max: 1 });
    await pool.use((db) => db.call("%SYSTEM.SQL", "SetSelectMode", 1));
    expect([pool.stats.idle, await pool.use((db) => db.call("%SYSTEM.SQL", "GetSelectMode"))]).toEqual([1, 0]);
  });

  test("a result that counts no columns is not taken for an empty one", async () => {
    const { get } = StatementResult.prototype;
    spyOn(StatementResult.prototype, "get", function (name) {
      return name === "%ResultColumnCount" ? "" : get.call(this, name);
    });
    await using db = await connect((await start(route)).url);
    expect(await db.query("INSERT INTO App.Chunk (Name) VALUES ('a')")).toEqual([]);
    expect((await db.callQuery(CLASS, "Listed")).map((row) => row.Name)).toEqual(["a"]);
  });

  test.each([[[]], [["no-get-row"]]])("a value of an unknown type spoils only its cell (%j)", async (contrary) => {
    await using db = await connect((await start(route, contrary)).url);
    for (const name of ["a", "b"]) await db.call(CLASS, "Embed", name);
    const rows = await db.query("SELECT Embedding, Name FROM App.Chunk ORDER BY Name");
    expect(rows.map((row) => row.Name)).toEqual(["a", "b"]);
    expect(() => rows[0].Embedding).toThrow(/column Embedding: .*type/);
    await expect(db.call(CLASS, "Vector")).rejects.toThrow(MarshalError);
    await expect((await db.open(CLASS, 1)).get("Embedding")).rejects.toThrow(MarshalError);
  });
});

describe("with no bridge", () => {
  const [bare] = DRIVER_ROUTES;

  test.each([[[]], [["strict-void"]]])("a method with no result runs once, even if it fails (%j)", async (contrary) => {
    const { sandbox, url } = await start(bare, contrary);
    let runs = 0;
    sandbox.implement(CLASS, "Touch", () => {
      if (++runs === 2) throw new MError("COMMAND", "*Function must return a value");
    });
    const proxy = await proxyFor(url);
    await using db = await connect(proxy.url);
    const chunk = await db.create(CLASS);
    await chunk.callVoid("Touch");
    await expect(chunk.callVoid("Touch")).rejects.toThrow(ServerError);
    expect([await proxy.count(() => chunk.callVoid("Touch")), runs]).toEqual([1, 3]);
  });

  test("a server with no %GetRow is asked for it once", async () => {
    await using db = await connect((await start(bare, ["no-get-row"])).url);
    for (const name of ["a", "b"]) await db.call(CLASS, "Embed", name);
    const calls = spyOn(StatementResult.prototype, "call");
    for (let n = 0; n < 2; n++) expect(await db.query("SELECT Name FROM App.Chunk")).toHaveLength(2);
    expect(calls.mock.calls.filter(([name]) => name === "%GetRow")).toHaveLength(1);
  });

  test("a method that is missing inside %GetRow does not cost a row", async () => {
    await using db = await connect((await start(bare)).url);
    for (const name of ["a", "b"]) await db.call(CLASS, "Embed", name);
    const { call } = StatementResult.prototype;
    spyOn(StatementResult.prototype, "call", function (name, args) {
      const result = call.call(this, name, args);
      if (name === "%GetRow")
        throw new MError("METHOD DOES NOT EXIST", "%GetRow+4^%sqlcq.USER.cls1.1 *Total,App.Chunk");
      return result;
    });
    await expect(db.query("SELECT Name FROM App.Chunk").toArray()).rejects.toThrow("*Total");
  });
});
