import type WebSocket from "ws";
import { BridgeDriver } from "../bridge/bridge-driver.js";
import { greet } from "../bridge/bridge-link.js";
import type { Driver } from "../driver.js";
import type { Endpoint } from "../endpoint.js";
import { protocolError } from "../network-errors.js";
import { SocketLink } from "./socket-link.js";
import { WebClient } from "./web-client.js";
import { checkAdmission, logInByForm, loginPath } from "./web-login.js";

/**
 * On demand, so that superserver programs do not pay for it at start-up. Only a module with no state of ours may be
 * loaded so: in a CommonJS package, tsx gives `import()` a second copy of all that it reaches.
 */
export const loadWebSocket = async (): Promise<typeof WebSocket> => (await import("./ws.js")).WebSocket;

export async function openWeb(
  Socket: typeof WebSocket,
  endpoint: Endpoint,
  heartbeat: number,
  signal: AbortSignal,
): Promise<Driver> {
  const client = new WebClient(endpoint);
  let link: SocketLink | undefined;
  signal.addEventListener("abort", () => void link?.close(signal.reason));
  try {
    await logInByForm(client, signal);
    signal.throwIfAborted();
    link = new SocketLink(Socket, client, heartbeat);
    const verdict = await link.next();
    if (!verdict.slice(1).startsWith("cache-gen:")) throw protocolError(endpoint, "the socket's greeting is not ours");
    checkAdmission(verdict.slice(1), endpoint);
    return new BridgeDriver(link, greet((await link.next()).slice(1), endpoint));
  } catch (error) {
    await (link ? link.close(error as Error) : client.logOut("GET", loginPath(endpoint)));
    throw error;
  }
}
