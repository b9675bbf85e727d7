import { join } from "node:path";
import { connect } from "cache-gen/runtime";
import { startSandbox } from "cache-gen/sandbox";
import { afterAll, afterEach, describe, expect, onTestFinished, test } from "vitest";
import { createProject, ROOT, readTree } from "../../../tests/support/project.js";
import { buildApp } from "../src/app.js";
import { SamplePerson } from "../src/generated/index.js";

const person = (n, more = {}) => ({ Name: `Zyx,${n}`, SSN: `000-00-000${n}`, ...more });

describe.each([
  ["IRIS with the bridge", { bridge: true }],
  ["IRIS with nothing installed", {}],
  ["Caché with the bridge", { product: "cache", bridge: true }],
])("on a sandbox that acts as %s", async (_, options) => {
  const sandbox = await startSandbox(options);
  const seeded = sandbox.snapshot();
  const app = await buildApp(sandbox.url, { logger: false });
  afterEach(() => sandbox.restore(seeded));
  afterAll(async () => {
    await app.close();
    await sandbox.close();
  });

  async function send(method, url, body?) {
    const reply = await app.inject({ method, url, body });
    return { status: reply.statusCode, ...reply.json() };
  }

  test("the list filters, sorts, pages, counts, and names each spouse", async () => {
    const Home = { State: "NV" };
    const { ids } = await send("POST", "/people/import", [
      person(3, { Home, DOB: "1990-01-01" }),
      person(2, { Home, DOB: "1989-12-31" }),
      person(1),
    ]);
    await send("PATCH", `/people/${ids[1]}`, { Spouse: ids[2] });
    expect(await send("GET", "/people?name=Zyx&skip=1&take=1")).toMatchObject({
      total: 3,
      items: [{ id: ids[1], Name: "Zyx,2", Spouse: ids[2], spouseName: "Zyx,1" }],
    });
    expect(await send("GET", "/people?name=Zyx&state=NV")).toMatchObject({ total: 2 });
    expect(await send("GET", "/people?name=Zyx&bornFrom=1990-01-01")).toMatchObject({
      items: [{ Name: "Zyx,3", spouseName: null }],
    });
    expect(await send("GET", "/people?name=%25")).toEqual({ status: 200, total: 0, items: [] });
  });

  test("a reply shows only the chosen properties, of an employee too", async () => {
    const shown = ["id", "Name", "DOB", "Home", "Spouse", "FavoriteColors"];
    expect(Object.keys(await send("GET", "/people/101"))).toEqual(["status", ...shown]);
    const { items } = await send("GET", "/people");
    expect(items.map(Object.keys)).toEqual(Array(20).fill([...shown, "spouseName"]));
  });

  test("PATCH merges an address, clears with null, and leaves the rest", async () => {
    const before = await send("GET", "/people/1");
    const after = { ...before, DOB: null, Home: { ...before.Home, City: "Elko" }, Spouse: "7" };
    expect(await send("PATCH", "/people/1", { DOB: null, Home: { City: "Elko" }, Spouse: "7" })).toEqual(after);
    expect(await send("GET", "/people/1")).toEqual(after);
  });

  test("two PATCHes at once are both stored", async () => {
    await Promise.all([{ City: "Elko" }, { Zip: "89801" }].map((Home) => send("PATCH", "/people/1", { Home })));
    expect((await send("GET", "/people/1")).Home).toMatchObject({ City: "Elko", Zip: "89801" });
  });

  test.each(["SSN=000-00-0001", "name[ne]=x", "name=a&name=b", "name=", "take=101", "skip=-1", "bornFrom=2001-02-30"])(
    "the list refuses %s",
    async (query) => {
      expect(await send("GET", `/people?${query}`)).toMatchObject({ status: 400 });
    },
  );

  test.each([
    { SSN: "000-00-0001" },
    { Salary: 1 },
    { id: "2" },
    { Office: { City: "Elko" } },
    { Home: { Planet: "Mars" } },
    { Home: { State: "Nevada" } },
    { Name: { ne: null } },
    { Name: null },
    { Name: "" },
    { DOB: "2001-02-30" },
    { Spouse: { Name: "New,One" } },
    { Spouse: "9999" },
  ])("PATCH refuses %j, and stores nothing", async (body) => {
    const before = await send("GET", "/people/101");
    expect(await send("PATCH", "/people/101", { FavoriteColors: ["teal"], ...body })).toMatchObject({ status: 400 });
    expect(await send("GET", "/people/101")).toEqual(before);
  });

  test.each([{ SSN: undefined }, { SSN: "1" }, { Spouse: "1" }])("POST refuses %o", async (more) => {
    expect(await send("POST", "/people", person(1, more))).toMatchObject({ status: 400 });
  });

  test("an unknown id is 404, and a malformed one 400", async () => {
    expect(await send("GET", "/people/9999")).toMatchObject({ status: 404 });
    expect(await send("PATCH", "/people/9999", {})).toMatchObject({ status: 404 });
    expect(await send("GET", "/people/01")).toMatchObject({ status: 400 });
  });

  test("a failed import names its item, and stores none", async () => {
    expect(await send("POST", "/people/import", [person(1), person(2), person(1)])).toEqual({
      status: 409,
      message: "A value that must be unique is already in use.",
      index: 2,
    });
    expect(await send("POST", "/people/import", [person(1), person(2, { Name: 5 })])).toMatchObject({
      status: 400,
      message: expect.stringContaining("body/1/Name"),
    });
    expect(await send("GET", "/people?name=Zyx")).toMatchObject({ total: 0 });
  });

  test("a person that someone has locked is 409", async () => {
    await using db = await connect(sandbox.url);
    await using _locked = await SamplePerson.open(db, "1", { concurrency: 4 });
    expect(await send("PATCH", "/people/1", { Name: "Zyx,Jo" })).toEqual({
      status: 409,
      message: "Someone else is editing this record.",
    });
  });
});

/** A sandbox gives a body only to a declared method, so this Sample.Person declares a callback of its save. */
function classesWithCallback() {
  const { "Person.cls": source, ...others } = readTree(join(ROOT, "samples/classes/Sample"));
  const callback = "Method %OnBeforeSave(insert As %Boolean) As %Status [ Private ]\n{\n    Quit 1\n}\n}\n";
  return [createProject({ ...others, "Person.cls": source.replace(/\}\s*$/, callback) }, { linked: false }).path()];
}

async function start() {
  const sandbox = await startSandbox({ bridge: true, classes: classesWithCallback() });
  const log = [];
  const app = await buildApp(sandbox.url, { logger: { stream: { write: (line) => log.push(JSON.parse(line)) } } });
  onTestFinished(async () => {
    await app.close();
    await sandbox.close();
  });
  return { sandbox, app, log };
}

test("with the database gone, the answer is 503", async () => {
  const { sandbox, app } = await start();
  await sandbox.close();
  expect((await app.inject("/people/1")).statusCode).toBe(503);
});

test("a fault in server code is 500, and its text goes only to the log", async () => {
  const { sandbox, app, log } = await start();
  sandbox.implement("Sample.Person", { "%OnBeforeSave": ({ error }) => error("Audit is down") });
  const reply = await app.inject().post("/people").body(person(1));
  expect([reply.statusCode, reply.json()]).toEqual([500, { message: "Something went wrong." }]);
  expect(JSON.stringify(log)).toContain("Audit is down");
});

test("database calls are logged, with no values", async () => {
  const { app, log } = await start();
  for (const status of [201, 409]) expect((await app.inject().post("/people").body(person(1))).statusCode).toBe(status);
  expect(log).toContainEqual(
    expect.objectContaining({
      msg: "database call",
      className: "Sample.Person",
      error: expect.objectContaining({ kind: "unique" }),
    }),
  );
  expect(JSON.stringify(log)).not.toMatch(/Zyx|000-00/);
});

test("the OpenAPI document has every route, with the class's limits", async () => {
  const { paths } = (await (await start()).app.inject("/openapi.json")).json();
  expect(Object.keys(paths).sort()).toEqual(["/people", "/people/import", "/people/{id}"]);
  expect(paths["/people"].post.requestBody.content["application/json"].schema).toMatchObject({
    required: ["Name", "SSN"],
    additionalProperties: false,
    properties: { Name: { type: "string", maxLength: 50 } },
  });
});

describe("closing during a save", () => {
  async function closeDuring(wait) {
    const { sandbox, app } = await start();
    const address = await app.listen({ host: "127.0.0.1", port: 0 });
    let closed;
    sandbox.implement("Sample.Person", {
      "%OnBeforeSave": async () => {
        closed = app.close();
        await wait();
        return 1;
      },
    });
    const headers = { "content-type": "application/json" };
    const reply = await fetch(`${address}/people`, { method: "POST", headers, body: JSON.stringify(person(1)) });
    await closed;
    return reply.status;
  }

  test("lets it finish", async () => {
    expect(await closeDuring(() => new Promise((resolve) => setTimeout(resolve, 50)))).toBe(201);
  });

  test("gives up on one that is stuck, and says that its outcome is unknown", async () => {
    const stuck = [];
    const status = await closeDuring(() => new Promise((resolve) => stuck.push(resolve)));
    for (const release of stuck) release();
    expect(status).toBe(504);
  });
});
