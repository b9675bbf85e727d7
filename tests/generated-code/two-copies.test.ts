// The test's imports are the source, and the build is a second copy of it.
import { createRequire } from "node:module";
import { CacheDialect } from "cache-gen/kysely";
import * as ours from "cache-gen/runtime";
import { expect, test } from "vitest";
import { SamplePerson } from "../../samples/generated/index.js";
import { sandboxFor } from "../support/servers.js";

const other = createRequire(import.meta.url)("../../packages/runtime/dist/index.js");

test("what holds the other copy's state is refused, and the error says that there are two", async () => {
  const { url } = await sandboxFor();
  await using db = await ours.connect(url);
  await using otherDb = await other.connect(url);
  await using otherPool = other.createPool(url);
  const person = await SamplePerson.open(db, "1");
  const otherObject = await otherDb.call("Sample.Person", "%OpenId", "2");
  const attempts = {
    connection: () => SamplePerson.open(otherDb, "1"),
    pool: () => new CacheDialect({ pool: otherPool }),
    link: () => person.Spouse.set(otherObject),
    argument: () => db.call("Sample.Person", "%OpenId", otherObject),
    assign: () => ours.assign(otherObject, {}),
    class: () => other.describe(SamplePerson),
    statement: () => db.query(other.sql`SELECT 1`).first(),
    fragment: () => db.query(ours.sql`SELECT ${other.sql`1`}`).first(),
    clauses: () => SamplePerson.all(db, other.sql`WHERE ID = 1`).first(),
    variable: () => db.call("Sample.Person", "%OpenId", other.ref("1")),
    status: () => person.set("Name", other.Status.OK),
  };
  for (const [name, attempt] of Object.entries(attempts))
    await expect.soft((async () => await attempt())(), name).rejects.toThrow("two copies");
});

test("errors are instances of either copy's class, and of no other", async () => {
  const error = await other.connect("nonsense").catch((thrown) => thrown);
  class Own extends ours.ConnectionError {}
  const types = [ours.CacheError, ours.ConnectionError, ours.UsageError, Own];
  expect(ours.CacheError).not.toBe(other.CacheError);
  expect(types.map((type) => error instanceof type)).toEqual([true, true, false, false]);
  expect(types.map((type) => new Own("TIMEOUT", "") instanceof type)).toEqual([true, true, false, true]);
  expect([null, "text", new Error()].some((value) => value instanceof ours.CacheError)).toBe(false);
});

test("a Decimal or a Temporal value from another copy of its library keeps its value", async () => {
  const require = createRequire(import.meta.url);
  const { Decimal } = require("decimal.js");
  const { Temporal } = await import(`${require.resolve("temporal-polyfill/full")}`);
  expect(Temporal.PlainDate).not.toBe(ours.Temporal.PlainDate);
  await using db = await ours.connect((await sandboxFor()).url);
  const person = await SamplePerson.open(db, "1");
  person.DOB = Temporal.PlainDate.from("1942-01-18");
  await person.set("Name", new Decimal("123456789.012345678"));
  await person.save();
  await person.reload();
  expect([String(person.DOB), person.Name]).toEqual(["1942-01-18", "123456789.012345678"]);
});
