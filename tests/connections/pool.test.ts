import { connect, createPool } from "cache-gen/runtime";
import { describe, expect, test, vi } from "vitest";
import { sessionOf } from "../../packages/runtime/src/api/session-of.js";
import { SampleCompany, SampleEmployee, SamplePerson } from "../../samples/generated/index.js";
import { collectGarbage } from "../support/garbage.js";
import { gate } from "../support/gate.js";
import { proxyFor, stall } from "../support/proxy.js";
import { FUNCTION_ROUTES, ROUTES, sandboxFor } from "../support/servers.js";

describe.each([...ROUTES, ...FUNCTION_ROUTES])("the pool ($route)", ({ options, urlOf }) => {
  test("200 tasks on 8 connections lose no update", async () => {
    const sandbox = await sandboxFor({ ...options, licenses: 8 });
    await using pool = createPool(urlOf(sandbox), { max: 8, queueTimeout: 0 });
    const revenue = () => pool.use(async (db) => (await SampleCompany.open(db, 1)).Revenue);
    const before = await revenue();
    const addOne = async (db) => {
      const company = await SampleCompany.open(db, 1, { concurrency: 4 });
      company.Revenue += 1;
      await company.save();
    };
    await Promise.all(Array.from({ length: 200 }, () => pool.use(addOne)));
    expect([await revenue(), pool.stats]).toEqual([before + 200, { busy: 0, idle: 8, waiting: 0 }]);
  });

  test("tasks are served in order, and wait no longer than the limit", async () => {
    const url = urlOf(await sandboxFor(options));
    await using pool = createPool(url, { max: 1 });
    const order = [];
    await Promise.all([1, 2, 3, 4].map((n) => pool.use(() => order.push(n))));
    expect(order).toEqual([1, 2, 3, 4]);

    await using impatient = createPool(url, { max: 1, queueTimeout: 30 });
    const { open, wait } = gate();
    const holder = impatient.use(wait);
    await expect(impatient.use(() => {})).rejects.toMatchObject({ code: "POOL_TIMEOUT" });
    await expect(impatient.use(() => {}, { signal: AbortSignal.timeout(1) })).rejects.toMatchObject({
      code: "ABORTED",
    });
    open();
    await holder;
    expect(impatient.stats).toEqual({ busy: 0, idle: 1, waiting: 0 });
  });

  test("a borrower's transaction, locks, edits and cycles do not reach the next", async () => {
    const sandbox = await sandboxFor(options);
    await using pool = createPool(urlOf(sandbox), { max: 1 });
    const read = (db) =>
      SampleEmployee.open(db, 101).then(async (employee) => [employee.Name, (await employee.Company.get()).Name]);
    const before = await pool.use(read);
    await pool.use(async (db) => {
      await db.execute("START TRANSACTION");
      const employee = await SampleEmployee.open(db, 101, { concurrency: 4 });
      await Object.assign(employee, { Name: "Uncommitted" }).save();
      (await employee.Company.get()).Name = "Unsaved";
      await db.sync();
    });
    expect(sandbox.stats()).toMatchObject({ locks: 0, openTransactions: 0, liveObjects: 0 });
    expect(await pool.use(read)).toEqual(before);
  });

  test("an object or connection used after it went back throws", async () => {
    await using pool = createPool(urlOf(await sandboxFor(options)));
    const [db, person, colors] = await pool.use(async (lent) => {
      const opened = await SamplePerson.open(lent, 1);
      return [lent, opened, opened.FavoriteColors];
    });
    expect(() => person.Name).toThrow(/gone back to the pool/);
    expect(() => colors.push("late")).toThrow(/gone back to the pool/);
    await expect(person.save()).rejects.toMatchObject({ code: "CONNECTION_RETURNED" });
    await expect(SamplePerson.open(db, 1)).rejects.toMatchObject({ code: "CONNECTION_RETURNED" });
  });

  test("dead connections are replaced, even one that died idle and unnoticed", async () => {
    const proxy = await proxyFor(urlOf(await sandboxFor(options)));
    await using pool = createPool(proxy.url, { max: 1 });
    const exists = (db) => SamplePerson.exists(db, 1);
    await expect(pool.use((db) => exists(db, proxy.cutAll()))).rejects.toMatchObject({ code: "CONNECTION_LOST" });
    expect(await pool.use(exists)).toBe(true);
    proxy.cutAll();
    expect(await pool.use(exists)).toBe(true);
  });

  test.runIf(options.bridge)("a task of one call takes two round trips", async () => {
    const { url, count } = await proxyFor(urlOf(await sandboxFor(options)));
    await using pool = createPool(url, { max: 1 });
    await pool.use(() => {});
    const tasks = [
      (db) => SamplePerson.exists(db, 1),
      (db) => SampleEmployee.open(db, 101, { concurrency: 4 }),
      (db) => SamplePerson.all(db, { take: 5 }),
      (db) => SamplePerson.all(db).first(),
      (db) => SamplePerson.all(db).count(),
      (db) => SamplePerson.ByName(db, "A"),
      (db) => db.query("SELECT Name FROM Sample.Person").first(),
      (db) => db.execute("UPDATE Sample.Person SET Name = 'a' WHERE ID = 1"),
    ];
    for (const task of tasks) expect(await count(() => pool.use(task)), String(task)).toBe(2);
  });

  test("an idle connection is checked on each heartbeat, and dropped if it has gone silent", async () => {
    const proxy = await proxyFor(urlOf(await sandboxFor(options)));
    await using pool = createPool(proxy.url, { heartbeat: 20, timeout: 2000 });
    await pool.use(() => {});
    const { onReply } = proxy;
    proxy.onReply = stall;
    await vi.waitFor(() => expect(pool.stats.idle).toBe(0), 20_000);
    proxy.onReply = onReply;
    expect(await pool.use((db) => SamplePerson.exists(db, 1))).toBe(true);
  });

  test("idleTimeout frees the licence units of connections that are not in use", async () => {
    const sandbox = await sandboxFor(options);
    await using pool = createPool(urlOf(sandbox), { idleTimeout: 20 });
    const { open, wait } = gate();
    const busy = pool.use((db) => wait().then(() => SamplePerson.exists(db, 1)));
    await pool.use(() => {});
    await vi.waitFor(() => expect(pool.stats).toEqual({ busy: 1, idle: 0, waiting: 0 }), 20_000);
    open();
    expect(await busy).toBe(true);
    await vi.waitFor(() => expect(sandbox.stats()).toMatchObject({ connections: 0, webSessions: 0 }), 20_000);
    expect(await pool.use((db) => SamplePerson.exists(db, 1))).toBe(true);
  });

  test("close with a timeout cuts off the tasks that are left, and their transactions roll back", async () => {
    const sandbox = await sandboxFor(options);
    const pool = createPool(urlOf(sandbox));
    const [written, resume] = [gate(), gate()];
    const stuck = pool.use((db) =>
      db.transaction(async () => {
        await db.execute("UPDATE Sample.Person SET Name = 'cut off'");
        written.open();
        await resume.wait();
      }),
    );
    await written.wait();
    const loggingIn = pool.use((db) => resume.wait().then(() => SamplePerson.exists(db, 1))).catch((error) => error);
    await Promise.all([pool.close(), pool.close({ timeout: 0 })]);
    await vi.waitFor(() => expect(sandbox.stats()).toMatchObject({ connections: 0, openTransactions: 0 }), 20_000);
    resume.open();
    await expect(stuck).rejects.toMatchObject({ name: "ConnectionError" });
    expect(await loggingIn).toMatchObject({ name: "ConnectionError" });
    await using db = await connect(urlOf(sandbox));
    expect(await SamplePerson.all(db, { where: { Name: "cut off" } }).count()).toBe(0);
  });

  test("a failed connect frees its place, and close lets running tasks finish", async () => {
    const sandbox = await sandboxFor({ ...options, licenses: 1 });
    const pool = createPool(urlOf(sandbox), { max: 1 });
    const rival = await connect(urlOf(sandbox));
    await expect(pool.use(() => {})).rejects.toMatchObject({ code: "NO_LICENSE" });
    await rival.close();
    await vi.waitFor(() => expect(sandbox.stats().connections).toBe(0));

    const { open, wait } = gate();
    const running = pool.use((db) => wait().then(() => SamplePerson.exists(db, 1)));
    const waiting = pool.use(() => {});
    const closing = pool.close();
    await expect(waiting).rejects.toMatchObject({ code: "CONNECTION_CLOSED" });
    open();
    expect(await running).toBe(true);
    await closing;
    await vi.waitFor(() => expect(sandbox.stats()).toMatchObject({ connections: 0, webSessions: 0 }));
  });
});

test("a task that is aborted while it logs in on the web route leaves no session", async () => {
  const sandbox = await sandboxFor({ bridge: true });
  const proxy = await proxyFor(sandbox.webUrl);
  await using pool = createPool(proxy.url);
  const controller = new AbortController();
  let sessions;
  proxy.onReply = (bytes, link) => {
    sessions ??= sandbox.stats().webSessions;
    controller.abort();
    link.send(bytes);
  };
  await expect(pool.use(() => {}, { signal: controller.signal })).rejects.toMatchObject({ code: "ABORTED" });
  await vi.waitFor(() => expect([sessions, sandbox.stats().webSessions]).toEqual([1, 0]), 20_000);
});

test("a chain of tasks, each started inside the one before, keeps no ended session", async () => {
  await using pool = createPool((await sandboxFor({ bridge: true })).url, { max: 1 });
  let first;
  const isKept = await new Promise((resolve) => {
    const step = (left) =>
      pool.use((db) =>
        db.transaction(async () => {
          first ??= new WeakRef(sessionOf(db));
          if (left > 0) setTimeout(() => step(left - 1));
          else resolve(await collectGarbage().then(() => first.deref() !== undefined));
        }),
      );
    void step(5);
  });
  expect(isKept).toBe(false);
});

test("close with a timeout does not wait for a silent web server", async () => {
  const proxy = await proxyFor((await sandboxFor({ bridge: true })).webUrl);
  const pool = createPool(proxy.url);
  await pool.use(() => {});
  proxy.onReply = stall;
  const patient = pool.close().then(() => "patient");
  expect(await Promise.race([patient, pool.close({ timeout: 0 }).then(() => "timed")])).toBe("timed");
  await patient;
});
