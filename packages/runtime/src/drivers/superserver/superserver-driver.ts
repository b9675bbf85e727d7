import { textOf } from "../../values/wire.js";
import { BridgeDriver } from "../bridge/bridge-driver.js";
import { BRIDGE_ROUTINE, type BridgeLink, greet, type Piece } from "../bridge/bridge-link.js";
import { type Driver, Fault, type OutputHandler, type Reply, type ServerInfo, type Step } from "../driver.js";
import type { Endpoint } from "../endpoint.js";
import { protocolError } from "../network-errors.js";
import { objectsIn } from "../reply-objects.js";
import { runSteps } from "../step-runner.js";
import { Channel } from "./channel.js";
import { logIn } from "./login.js";
import { NativeCalls } from "./native-calls.js";
import { NativeMachine } from "./native-machine.js";

const LONG_STRING_LIMIT = 3_641_144;

class SuperserverDriver implements Driver {
  readonly #channel: Channel;
  readonly #machine: NativeMachine;

  constructor(
    calls: NativeCalls,
    readonly info: ServerInfo,
  ) {
    this.#channel = calls.channel;
    this.#machine = new NativeMachine(calls);
  }

  get closed(): boolean {
    return this.#channel.closed;
  }

  get heardAt(): number {
    return this.#channel.heardAt;
  }

  async run(steps: readonly Step[], onOutput: OutputHandler): Promise<Reply> {
    const machine = this.#machine;
    this.#channel.onOutput = onOutput;
    // A server that refuses the release only keeps its objects longer, which is no fault of this batch.
    if (machine.releaseIsDue) await machine.releaseEnded().catch(ignoreFault);
    const reply = await runSteps(machine, steps);
    if (machine.hasReceived && machine.settle(objectsIn(reply))) await machine.releaseEnded().catch(ignoreFault);
    return reply;
  }

  close(reason?: Error): Promise<void> {
    return this.#channel.close(reason);
  }
}

/** Carries the bridge's pieces as calls of its routine. */
class NativeLink implements BridgeLink {
  readonly #calls: NativeCalls;

  constructor(calls: NativeCalls) {
    this.#calls = calls;
  }

  get endpoint(): Endpoint {
    return this.#calls.channel.endpoint;
  }

  get closed(): boolean {
    return this.#calls.channel.closed;
  }

  get heardAt(): number {
    return this.#calls.channel.heardAt;
  }

  async send(pieces: readonly Piece[], onOutput: OutputHandler): Promise<Piece> {
    this.#calls.channel.onOutput = onOutput;
    let answer = "";
    for (const piece of pieces) answer = await this.#exchange(piece);
    return answer;
  }

  next(): Promise<Piece> {
    return this.#exchange("N");
  }

  close(reason?: Error): Promise<void> {
    return this.#calls.channel.close(reason);
  }

  async #exchange(piece: Piece): Promise<Piece> {
    try {
      return textOf(await this.#calls.function(BRIDGE_ROUTINE, "exchange", [piece]));
    } catch (error) {
      throw error instanceof Fault ? protocolError(this.endpoint, `the bridge failed with ${error.message}`) : error;
    }
  }
}

const ignoreFault = (error: unknown) => (error instanceof Fault ? undefined : Promise.reject(error));

export async function openSuperserver(endpoint: Endpoint, useBridge: boolean, signal: AbortSignal): Promise<Driver> {
  const channel = new Channel(endpoint);
  signal.addEventListener("abort", () => channel.destroy(signal.reason));
  try {
    const { version, unicode } = await logIn(channel);
    const calls = new NativeCalls(channel);
    const hello = useBridge ? await calls.function(BRIDGE_ROUTINE, "hello", []).catch(ignoreFault) : undefined;
    if (hello !== undefined) return new BridgeDriver(new NativeLink(calls), greet(textOf(hello), endpoint));
    const limit = await calls.call("%SYSTEM.SYS", "MaxLocalLength", [], true).catch(ignoreFault);
    const maxStringLength = Number(textOf(limit)) || LONG_STRING_LIMIT;
    const { namespace } = endpoint;
    return new SuperserverDriver(calls, { route: "superserver", namespace, version, unicode, maxStringLength });
  } catch (error) {
    await channel.close();
    throw error;
  }
}
