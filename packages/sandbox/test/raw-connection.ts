import { parseEndpoint } from "cache-gen/internal";
import { onTestFinished } from "vitest";
import { Channel } from "../../runtime/src/drivers/superserver/channel.js";
import { logIn } from "../../runtime/src/drivers/superserver/login.js";
import { NativeCalls } from "../../runtime/src/drivers/superserver/native-calls.js";

/** Native requests with no object layer above them, until the test ends. */
export async function rawConnection(sandbox) {
  const channel = new Channel(parseEndpoint(sandbox.url));
  onTestFinished(() => channel.close());
  await logIn(channel);
  const calls = new NativeCalls(channel);
  return Object.assign(calls, { ask: (target, method, ...args) => calls.call(target, method, args, true) });
}
