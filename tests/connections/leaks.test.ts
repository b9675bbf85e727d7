import { connect, sql } from "cache-gen/runtime";
import { describe, expect, test, vi } from "vitest";
import { SampleCompany, SamplePerson } from "../../samples/generated/index.js";
import { collectGarbage } from "../support/garbage.js";
import { node } from "../support/project.js";
import { ROUTES, sandboxFor } from "../support/servers.js";

describe.each(ROUTES)("nothing grows ($route)", ({ route, options, urlOf }) => {
  /** The bare route gathers up to 100 releases before it sends them. */
  const allowance = route === "superserver" ? 100 : 0;

  const drained = (sandbox, db) =>
    vi.waitFor(async () => {
      globalThis.gc();
      await new Promise(setImmediate);
      await db.transactionLevel();
      expect(sandbox.stats().liveObjects).toBeLessThanOrEqual(allowance);
    }, 20_000);

  test("objects that are dropped are released, cycles and locks included", async () => {
    const sandbox = await sandboxFor(options);
    await using db = await connect(urlOf(sandbox));
    await (async () => {
      for (let n = 0; n < 600; n++) await SamplePerson.open(db, 1 + (n % 200));
      for await (const company of SampleCompany.all(db))
        for await (const employee of company.Employees) await employee.Spouse.get();
      for (let id = 101; id <= 200; id++) await (await SamplePerson.open(db, id, { concurrency: 4 })).Company.get();
      for (let n = 0; n < 200; n++) await SamplePerson.ByName(db, "A");
    })();
    await drained(sandbox, db);
    expect(sandbox.stats().locks).toBe(0);
  });

  test("a way through released objects outlasts thousands of others that are forgotten", async () => {
    const sandbox = await sandboxFor(options);
    await using db = await connect(urlOf(sandbox));
    const update = "UPDATE Sample.Person SET Spouse = ? WHERE ID = ?";
    for (const id of [1, 2, 3]) await db.execute(update, [id + 1, id]);
    await db.execute("UPDATE Sample.Person SET Spouse = 5 WHERE ID > 4");
    const first = await SamplePerson.open(db, 1);
    await (async () => void [await SamplePerson.open(db, 2), await SamplePerson.open(db, 3)])();
    const last = await SamplePerson.open(db, 4);
    for (let round = 0; round < 8; round++) {
      await (async () => void (await SamplePerson.all(db, sql`WHERE ID > 4`)))();
      await collectGarbage();
    }
    last.Name = "Reached,Far";
    await first.save();
    expect(await db.query("SELECT Name FROM Sample.Person WHERE ID = 4")).toEqual([{ Name: "Reached,Far" }]);
  });

  test("dispose releases at once, however often the object was received", async () => {
    const sandbox = await sandboxFor(options);
    await using db = await connect(urlOf(sandbox));
    for (let n = 0; n < 5; n++) await SamplePerson.open(db, 1);
    await (await SamplePerson.open(db, 1)).dispose();
    expect(sandbox.stats().liveObjects).toBe(0);
  });

  test("a closed connection or pool lets the process end", async () => {
    const sandbox = await sandboxFor(options);
    const program = `
      import { connect, createPool } from "cache-gen/runtime";
      const db = await connect(process.argv[1], { timeout: 3_600_000 });
      const pool = createPool(process.argv[1], { max: 2, queueTimeout: 3_600_000 });
      await Promise.all([1, 2, 3].map(() => pool.use((lent) => lent.open("Sample.Person", 1))));
      await connect(process.argv[1], { password: "wrong", timeout: 3_600_000 }).catch(() => {});
      await Promise.all([db.close(), pool.close()]);
      console.log("closed");`;
    expect(await node(["--input-type=module", "-e", program, urlOf(sandbox)])).toEqual({
      status: 0,
      stdout: "closed\n",
      stderr: "",
    });
  });
});
