import { Decimal } from "cache-gen/runtime";
import { expect, test } from "vitest";
import { call, DRIVER_ROUTES, driverFor } from "../support/drivers.js";

test.each(DRIVER_ROUTES)("a number reads alike, whichever way the server holds it ($route)", async (route) => {
  const { sandbox, run } = await driverFor(route);
  const held = [new Decimal("1e3"), new Decimal("1.5"), 10n ** 30n, 10n ** 30n + 1n];
  sandbox.implement("Sample.Check", "Fail", (_call, index) => held[index]);
  const { results } = await run(...held.map((_, index) => call("Sample.Check", "Fail", BigInt(index))));
  expect(results.flat()).toEqual([1000n, new Decimal("1.5"), new Decimal("1e30"), String(10n ** 30n + 1n)]);
});
