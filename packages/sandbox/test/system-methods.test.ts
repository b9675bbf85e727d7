import { Status } from "cache-gen/runtime";
import { expect, test } from "vitest";
import { sandboxFor } from "../../../tests/support/servers.js";
import { rawConnection } from "./raw-connection.js";

test("%LockId counts, shares its name with opening, and outlasts the object's own lock", async () => {
  const sandbox = await sandboxFor();
  const [raw, other] = [await rawConnection(sandbox), await rawConnection(sandbox)];
  await other.ask("%SYSTEM.SQL", "SetProcessLockTimeout", 0n);
  const theirAttempt = async (shared) => new Status(String(await other.ask("Sample.Person", "%LockId", "101", shared)));
  const employee = await raw.ask("Sample.Employee", "%OpenId", "101", 4n);
  expect((await theirAttempt(1n)).codes).toEqual([5804]);
  for (const _ of [1, 2]) expect(await raw.ask("Sample.Employee", "%LockId", "101")).toBe(1n);
  await raw.release([employee.handle]);
  await raw.ask("Sample.Person", "%UnlockId", "101");
  await raw.ask("Sample.Person", "%UnlockId", "101", 1n);
  expect(await other.ask("Sample.Person", "%OpenId", "101", 3n)).toBe("");
  await raw.ask("Sample.Person", "%UnlockId", "101");
  expect(sandbox.stats().locks).toBe(0);

  await raw.ask("Sample.Person", "%LockId", "101", 1n);
  expect([(await theirAttempt(1n)).ok, (await theirAttempt(0n)).codes]).toEqual([true, [5803]]);
});

test("%UnlockId waits for the end of a transaction, unless it is immediate", async () => {
  const sandbox = await sandboxFor();
  const raw = await rawConnection(sandbox);
  await raw.transaction("begin");
  for (const id of ["1", "2"]) await raw.ask("Sample.Person", "%LockId", id);
  await raw.ask("Sample.Person", "%UnlockId", "1", 0n, 0n);
  await raw.ask("Sample.Person", "%UnlockId", "2", 0n, 1n);
  expect(sandbox.stats().locks).toBe(1);
  await raw.transaction("commit");
  expect(sandbox.stats().locks).toBe(0);
});
