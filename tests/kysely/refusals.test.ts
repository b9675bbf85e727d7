import { CacheDialect } from "cache-gen/kysely";
import { sql } from "kysely";
import { expect, test } from "vitest";
import { BARE_CACHE, startShop } from "./support.js";

test("what Caché lacks is refused by name, and nothing is sent", async () => {
  const { kysely, sandbox } = await startShop(BARE_CACHE);
  const select = kysely.selectFrom("T").select("A");
  const insert = kysely.insertInto("T").values([{ A: 1 }, { A: 2 }]);
  const update = kysely.updateTable("T").set({ A: 1 });
  const aggregate = (change) => select.select(({ fn }) => change(fn.sum("A")).as("s"));
  const before = sandbox.stats().requests;
  for (const [name, query] of [
    [
      "common table",
      kysely
        .with("w", () => select)
        .selectFrom("w")
        .selectAll()
        .offset(1),
    ],
    [
      "common table",
      kysely
        .with("w", () => select)
        .insertInto("T")
        .values({ A: 1 }),
    ],
    ["onConflict", insert.onConflict((conflict) => conflict.doNothing())],
    ["onDuplicateKeyUpdate", insert.onDuplicateKeyUpdate({ A: 1 })],
    ["orIgnore", insert.orIgnore()],
    ["replaceInto", kysely.replaceInto("T").values({ A: 1 })],
    ["mergeInto", kysely.mergeInto("T").using("U", "U.A", "T.A").whenMatched().thenDelete()],
    ["output", insert.output("inserted.A")],
    ["returning", update.returning("A")],
    ["returning", kysely.insertInto("T").columns(["A"]).expression(select).returning("A")],
    ["subquery in values", kysely.insertInto("T").values({ A: select })],
    ["array", kysely.insertInto("T").values({ A: [1] })],
    ["array", kysely.updateTable("T").set({ A: [1] })],
    ["many rows inside", { execute: () => sql`${insert}`.execute(kysely) }],
    ["limit on an update", update.limit(1)],
    ["limit on an update or delete", kysely.deleteFrom("T").limit(1)],
    ["using", kysely.deleteFrom("T").using("U")],
    ["distinctOn", select.distinctOn("A")],
    ["forUpdate", select.forUpdate().offset(1)],
    ["intersect", select.intersect(select)],
    ["except", select.except(select).limit(1)],
    ["lateralInnerJoin", select.innerJoinLateral(select.as("s"), (join) => join.onTrue())],
    ["ilike", select.where("A", "ilike", "a")],
    ["operator %", select.where((eb) => eb(eb("A", "%", 2), "=", 0))],
    ["is with anything but null", select.where("A", "is", true)],
    ["tuples", select.where((eb) => eb(eb.refTuple("A", "B"), "=", eb.tuple(1, 2)))],
    ["nullsLast", select.orderBy("A", (order) => order.nullsLast())],
    ["collate", select.orderBy("A", (order) => order.collate("x"))],
    ["window functions", aggregate((sum) => sum.over())],
    ["filterWhere", aggregate((sum) => sum.filterWhere("A", "=", 1))],
    ["JSON", select.select((eb) => eb.ref("A", "->").key("b").as("b"))],
    ["with ties", select.fetch(1, "with ties")],
    ["percent", select.top(1, "percent")],
    ["expression as limit", select.limit(sql`1 + 1`)],
    ["limit must be a whole number", select.limit(-1)],
    ["offset must be a whole number", select.offset("1")],
    ["one name", kysely.selectFrom(["T", "U"]).selectAll().offset(1)],
    ["one name", select.select("U.a").offset(1)],
    ["one name", select.selectAll().offset(1)],
    ["one name", kysely.selectFrom(["T", "U"]).selectAll("T").select("U.A").offset(1)],
    ["one name", kysely.selectFrom("T").select(["ID", "%ID"]).offset(1)],
    ["one name", select.select("U.A").union(select).limit(1)],
    ["one name", select.union(select.select("U.A").limit(1))],
    ["updateTable with many tables", kysely.updateTable(["T", "U"]).set({ A: 1 })],
    ["deleteFrom with many tables", kysely.deleteFrom(["T", "U"])],
    ["as a literal", select.where("A", "=", sql.lit(new Date()))],
    ["explain", { execute: () => select.explain() }],
    ["createTable", kysely.schema.createTable("T").addColumn("A", "integer")],
    ["introspection", { execute: () => kysely.introspection.getTables() }],
  ]) {
    await expect(async () => await query.execute(), name).rejects.toMatchObject({
      code: "INVALID_ARGUMENT",
      message: expect.stringContaining(name),
    });
  }
  expect(sandbox.stats().requests).toBe(before);
});

test("the advice for % is the form of MOD that Caché has", async () => {
  const { kysely } = await startShop(BARE_CACHE);
  expect(() => kysely.selectNoFrom((eb) => eb(eb.val(7), "%", 4).as("rest")).compile()).toThrow("{fn MOD(a, b)}");
  const { rest } = await kysely.selectNoFrom(sql`{fn MOD(7, 4)}`.as("rest")).executeTakeFirstOrThrow();
  expect(Number(rest)).toBe(3);
});

test("the SQL quotes only what needs it, and its parameters are in order", async () => {
  const { kysely } = await startShop(BARE_CACHE);
  const query = kysely.selectFrom("%Pack.User").select(["%ID", "Home_City", "Date", "%NOLOCK", "Größe"]).distinct();
  expect(
    query.where("A", "=", "a").where("B", "=", sql.lit(true)).orderBy("A").limit(10).offset(5).compile(),
  ).toMatchObject({
    sql: 'select * from (select distinct top ? %ID, Home_City, "Date", "%NOLOCK", Größe from %Pack."User" where A = ? and B = 1 order by A) where %VID > ?',
    parameters: [15, "a", 5],
  });
});

test("the dialect takes a pool or a connection, and not both", async () => {
  const { db, pool } = await startShop(BARE_CACHE);
  for (const config of [undefined, {}, { db, pool }, { db: pool }, { pool: db }, db])
    expect(() => new CacheDialect(config)).toThrow("either { pool }");
});
