import { connect } from "cache-gen/runtime";
import { onTestFinished } from "vitest";
import { DRIVER_ROUTES, sandboxOn } from "../support/drivers.js";
import { FUNCTION_ROUTES } from "../support/servers.js";

export const SERVERS = [...DRIVER_ROUTES, ...FUNCTION_ROUTES].flatMap((route) =>
  [false, true].map((isContrary) => ({ name: `${route.route}${isContrary ? ", contrary" : ""}`, route, isContrary })),
);

/** A server that has the Vendor classes too, and two connections to it. */
export async function start({ route, isContrary }, options = {}) {
  const classes = ["tests/unknown-types/classes", "tests/unknown-types/vendor"];
  const sandbox = await sandboxOn(route, { classes, contrary: isContrary || [], ...options });
  const echo = (_, value) => value;
  sandbox.implement("Shop.Note", { EchoCode: echo, EchoParty: echo });
  sandbox.implement("Shop.Shift", { EchoDay: echo, Nearest: () => Float64Array.of(0.5) });
  sandbox.implement("Shop.Shift", "Embed", ({ self }) => void self.set("Embedding", Float64Array.of(0.5)));
  const [db, other] = await Promise.all([1, 2].map(() => connect(route.urlOf(sandbox))));
  onTestFinished(() => Promise.all([db.close(), other.close()]));
  return { db, other };
}
