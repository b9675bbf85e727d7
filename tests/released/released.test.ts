// generated/ is what version 0.1.0 wrote for samples/classes and tests/conformance/classes. Users have such files
// committed, so these are never edited or generated again: if a test here fails, mend the runtime.
import { cpSync } from "node:fs";
import { join } from "node:path";
import { connect, createPool, Decimal, ref, StatusError, sql, Temporal } from "cache-gen/runtime";
import { describe, expect, test } from "vitest";
import { conformance, unique } from "../conformance/routes.js";
import { createProject, ROOT } from "../support/project.js";
import { ROUTES, sandboxFor } from "../support/servers.js";
import {
  CacheGenTestCalls as Calls,
  CacheGenTestCompany as Company,
  CacheGenTestEmployee as Employee,
  CacheGenTestPerson as Person,
  CacheGenTestSite as Site,
  CacheGenTestValues as Values,
} from "./generated/conformance/index.js";
import { SampleCompany, SampleEmployee, SamplePerson } from "./generated/samples/index.js";

const PROGRAM = `
import { type Database, ref, sql, type Temporal } from "cache-gen/runtime";
import { CacheGenTestPerson as Person } from "./generated/conformance/index.js";
import { SampleCompany, SampleEmployee, SamplePerson } from "./generated/samples/index.js";
declare const db: Database;

const person = await SamplePerson.create(db, { Name: "Doe,Jo", DOB: "1942-01-18", Home: { City: "Reno" } });
person.DOB satisfies Temporal.PlainDate | null;
person.FavoriteColors.push("blue");
person.Spouse.set(await SampleEmployee.open(db, 101, { concurrency: 4 }));
(await person.save()) satisfies string;
(await person.Age.get()) satisfies number | null;
await SamplePerson.StoredProcTest(db, "a", ref<string>());
for await (const row of SamplePerson.ByName(db, "A")) row.Name satisfies string | null;
for await (const company of SampleCompany.all(db, sql\`ORDER BY Name\`))
  (await company.Employees.toArray()) satisfies SampleEmployee[];
(await Person.open(db, 1)).Friends.push(await Person.create(db, { Notes: "text" }));
// @ts-expect-error
person.Name = 1;
// @ts-expect-error
person.Spouse.set(await SampleCompany.open(db, 1));
// @ts-expect-error
await SamplePerson.create(db, { Age: 5 });
`;

test("released code compiles against this runtime, with a program that uses it", async () => {
  const project = createProject({ "program.ts": PROGRAM });
  cpSync(join(ROOT, "tests/released/generated"), project.path("generated"), { recursive: true });
  expect(await project.compile("--noEmit")).toBe("");
});

describe.each(ROUTES)("released code for SAMPLES ($route)", ({ options, urlOf }) => {
  test("opens, calls, queries and saves, through a connection and a pool", async () => {
    const url = urlOf(await sandboxFor(options));
    await using db = await connect(url);
    const person = await SamplePerson.open(db, 1);
    expect(await SamplePerson.openBySSNKey(db, person.SSN)).toBe(person);
    expect(await SamplePerson.open(db, 101)).toBeInstanceOf(SampleEmployee);
    expect(await person.Addition(17, 20)).toBe(37);
    expect((await SamplePerson.ByName(db, person.Name)).map((row) => row.SSN)).toContain(person.SSN);

    const [employee] = await (await SampleCompany.open(db, 1)).Employees.toArray();
    employee.Home.City = "Reno";
    employee.Spouse.set(person);
    await employee.save();
    await using pool = createPool(url);
    const stored = await pool.use(async (lent) => (await SampleEmployee.open(lent, employee.id)).toJSON());
    expect(stored).toMatchObject({ Home: { City: "Reno" }, Spouse: "1", Company: "1" });
  });
});

conformance("released code", () => {
  test("stores every kind of property", async ({ db, other }) => {
    const friend = await Person.create(db, { Name: "Bo" });
    const made = await Person.create(db, {
      Name: "Al",
      Code: unique(),
      Home: { City: "Leeds", Geo: { Height: 3 } },
      Friend: friend,
      Tags: ["a", "b"],
      Scores: new Map([["x", 1]]),
      Places: [{ City: "York" }],
      Friends: [friend],
      Notes: "text",
      Photo: Uint8Array.of(0, 255),
    });
    await made.save();
    const person = await Person.openByCodeKey(other, made.Code);
    expect(person.toJSON()).toMatchObject({
      id: made.id,
      Nick: "none",
      Home: { City: "Leeds", Geo: { Height: 3 } },
      Tags: ["a", "b"],
      Scores: { x: 1 },
      Places: [{ City: "York" }],
      Friends: [friend.id],
    });
    expect([(await person.Friend.get()).Name, await person.Shout.get()]).toEqual(["Bo", "Al!"]);
    expect([await person.Notes.text(), [...(await person.Photo.bytes())]]).toEqual(["text", [0, 255]]);
  });

  test("converts values", async ({ db, other }) => {
    const given = { ABigInt: 2n ** 62n, ABoolean: true, AList: [1, "two"], AJson: { a: [1] } };
    const id = await (await Values.create(db, { ...given, ADate: "1942-01-18", ANumeric: "1.25" })).save();
    const values = await Values.open(other, id);
    for (const [name, value] of Object.entries(given)) expect(values[name]).toEqual(value);
    expect(Temporal.PlainDate.compare(values.ADate, "1942-01-18")).toBe(0);
    expect(values.ANumeric).toEqual(new Decimal("1.25"));
  });

  test("calls methods and queries", async ({ db }) => {
    const remainder = ref();
    expect([await Calls.Divide(db, 7, 2, remainder), remainder.value]).toEqual([3, 1]);
    await expect(Calls.Fail(db, "no", ref())).rejects.toThrow(StatusError);
    expect((await Calls.Count(db, 2)).map((row) => row.N)).toEqual([1, 2]);
    const person = await Person.create(db, { Name: "Al", Code: unique() });
    await person.Move("York");
    expect(await person.Describe()).toBe("Al of York");
    await person.save();
    expect(await Person.all(db, sql`WHERE Code = ${person.Code}`).first()).toBe(person);
  });

  test("follows relationships, rolls back and deletes", async ({ db, other }) => {
    const company = await Company.create(db, { Name: "Acme" });
    const employee = await Employee.create(db, { Name: "Al", Company: company });
    await company.Sites.add(await Site.create(db, { Name: "Works" }));
    const copy = await Company.open(other, await company.save());
    expect([await copy.Staff.count(), await copy.Sites.count()]).toEqual([1, 1]);

    const undone = db.transaction(async () => {
      employee.Name = "Undone";
      await employee.save();
      throw new Error("boom");
    });
    await expect(undone).rejects.toThrow("boom");
    expect(employee.Name).toBe("Al");
    const { id } = employee;
    await Employee.delete(db, id);
    expect(await Employee.exists(other, id)).toBe(false);
  });
});
