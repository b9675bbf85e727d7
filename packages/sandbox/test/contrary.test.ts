// Each doubt has two readings. A doubt's name switches that one alone, and `true` switches all.
import { startSandbox } from "cache-gen/sandbox";
import { describe, expect, test } from "vitest";
import { sandboxFor } from "../../../tests/support/servers.js";
import { rawConnection } from "./raw-connection.js";

const SETTINGS = [undefined, ["lowers-lock"], ["counts-once"], ["ignores-empty-write"], ["false-modified"], true];

describe.each(SETTINGS.map((contrary) => ({ contrary })))("contrary: $contrary", ({ contrary }) => {
  const isOn = (doubt) => contrary === true || contrary?.includes(doubt) === true;

  async function start() {
    const sandbox = await sandboxFor({ contrary });
    return { sandbox, raw: await rawConnection(sandbox) };
  }

  test("opening again at a lower concurrency", async () => {
    const { sandbox, raw } = await start();
    const other = await rawConnection(sandbox);
    await other.ask("%SYSTEM.SQL", "SetProcessLockTimeout", 0n);
    await raw.ask("Sample.Person", "%OpenId", "1", 4n);
    await raw.ask("Sample.Person", "%OpenId", "1", 3n);
    expect(await other.ask("Sample.Person", "%OpenId", "1", 4n)).toBe("");
    expect((await other.ask("Sample.Person", "%OpenId", "1", 2n)) !== "").toBe(isOn("lowers-lock"));
    await raw.ask("Sample.Person", "%OpenId", "1");
    expect(sandbox.stats().locks).toBe(isOn("lowers-lock") ? 0 : 1);
  });

  test("one release of an object that was sent twice", async () => {
    const { raw } = await start();
    const open = (id) => raw.ask("Sample.Person", "%OpenId", id);
    const [{ handle }] = [await open("1"), await open("1")];
    await raw.release([handle]);
    expect((await open("2")).handle === handle).toBe(isOn("counts-once"));
  });

  test("an empty write after a rewind", async () => {
    const { raw } = await start();
    const notes = await raw.get(await raw.ask("Sample.Employee", "%OpenId", "101"), "Notes");
    await raw.ask(notes, "Rewind");
    expect(await raw.ask(notes, "Write", "")).toBe(1n);
    expect((await raw.get(notes, "Size")) > 0n).toBe(isOn("ignores-empty-write"));
  });

  test.each(["%Save", "%Reload"])("reading an empty serial property, until %s", async (method) => {
    const { raw } = await start();
    const person = await raw.ask("Sample.Person", "%New");
    await raw.set(person, "Name", "Ada");
    await raw.set(person, "SSN", "000-00-0000");
    await raw.ask(person, "%Save");
    expect(await raw.ask(person, "%ObjectModified")).toBe(0n);
    await raw.get(person, "Home");
    expect(await raw.ask(person, "%ObjectModified")).toBe(BigInt(isOn("false-modified")));
    await raw.ask(person, method);
    expect(await raw.ask(person, "%ObjectModified")).toBe(0n);
  });
});

test("a doubt that is not known is refused, with those that are", async () => {
  await expect(startSandbox({ contrary: ["lower-lock"] })).rejects.toThrow(/no "lower-lock".*lowers-lock, counts-once/);
  await expect(startSandbox({ contrary: "counts-once" })).rejects.toThrow("an array of");
});
