import { startSandbox } from "cache-gen/sandbox";
import { afterAll, afterEach, expect, test } from "vitest";
import { buildApp } from "../src/app.js";

const sandbox = await startSandbox({ bridge: true });
const seeded = sandbox.snapshot();
const app = await buildApp(sandbox.url, { logger: false });

afterEach(() => sandbox.restore(seeded));
afterAll(async () => {
  await app.close();
  await sandbox.close();
});

const jo = { Name: "Zyx,Jo", SSN: "000-00-0001" };

test("a new person can be read back, without the SSN", async () => {
  const created = await app.inject().post("/people").body(jo);
  expect(created.statusCode).toBe(201);
  const person = (await app.inject().get(`/people/${created.json().id}`)).json();
  expect(person.Name).toBe("Zyx,Jo");
  expect(person).not.toHaveProperty("SSN");
});

test("an SSN can be used once", async () => {
  // The test above stored this SSN too, but the snapshot has been restored since.
  expect((await app.inject().post("/people").body(jo)).statusCode).toBe(201);
  expect((await app.inject().post("/people").body(jo)).statusCode).toBe(409);
});
