import { connect, sql } from "cache-gen/runtime";
import { describe, expect, test } from "vitest";
import { SampleCompany, SampleEmployee, SamplePerson } from "../../samples/generated/index.js";
import { proxyFor } from "../support/proxy.js";
import { ROUTES, sandboxFor } from "../support/servers.js";

describe.each(ROUTES.filter(({ options }) => options.bridge))(
  "round trips on the socket ($route)",
  ({ options, urlOf }) => {
    const start = async () => {
      const proxy = await proxyFor(urlOf(await sandboxFor(options)));
      return { count: proxy.count, url: proxy.url };
    };

    test("an open, a save and a call take one each", async () => {
      const { count, url } = await start();
      await using db = await connect(url);
      let person;
      expect(await count(async () => (person = await SamplePerson.open(db, 1)))).toBe(1);
      expect([person.Home.City, person.Office.City, person.FavoriteColors[0]]).toEqual(
        Array(3).fill(expect.any(String)),
      );
      expect(await count(() => SamplePerson.open(db, 101)), "a subclass instance").toBe(1);

      Object.assign(person, { Name: "Doe,Jo", DOB: "1942-01-18" });
      person.Home.City = "Boston";
      for (let n = 0; n < 5000; n++) person.FavoriteColors.push(`colour ${n}`);
      expect(await count(() => person.save())).toBe(1);
      person.Office.Zip = "02134";
      expect(await count(() => person.Addition(17, 20))).toBe(1);
    });

    test("so do a second open, a locking one, and a save that must load its way or copy a part", async () => {
      const { count, url } = await start();
      await using db = await connect(url);
      const [person, employee] = [await SamplePerson.open(db, 1), await SamplePerson.open(db, 101)];
      const [colleague] = (await (await employee.Company.get()).Employees.toArray()).filter((e) => e !== employee);
      person.Spouse.setId(2);
      await person.save();
      await person.Addition(1, 2);
      expect(await count(() => SamplePerson.open(db, 1)), "after a method").toBe(1);
      await (await SampleCompany.open(db, 20)).Employees.add(await SampleEmployee.create(db));
      expect(await count(() => SamplePerson.openBySSNKey(db, person.SSN)), "with a company's move unsaved").toBe(1);
      expect(await count(() => SamplePerson.open(db, 1, { concurrency: 4 }))).toBe(1);
      expect(await count(() => SamplePerson.open(db, 3, { concurrency: 3, lockTimeout: 1000 }))).toBe(1);
      colleague.Home = person.Home;
      colleague.Home.City = "Copied";
      expect(await count(() => employee.save())).toBe(1);
      expect(await db.query("SELECT ID FROM Sample.Person WHERE Home_City = 'Copied'")).toEqual([
        { ID: +colleague.id },
      ]);
    });

    test("10,000 rows and 1,000 objects take at most 15 each", async () => {
      const { count, url } = await start();
      await using db = await connect(url);
      let rows;
      const pairs = sql`SELECT TOP 10000 a.ID, a.Name, b.SSN, b.DOB FROM Sample.Person a, Sample.Person b`;
      expect(await count(async () => (rows = await db.query(pairs)))).toBeLessThanOrEqual(15);
      expect(rows).toHaveLength(10_000);

      for (let n = 0; n < 800; n++) {
        await db.execute(
          sql`INSERT INTO Sample.Person (Name, SSN, Home_City) VALUES ('New', ${`000-00-${1000 + n}`}, 'Reno')`,
        );
      }
      expect(await count(async () => (rows = await SamplePerson.all(db).toArray()))).toBeLessThanOrEqual(15);
      expect([rows.length, rows.at(-1).Home.City]).toEqual([1000, "Reno"]);
    });
  },
);
