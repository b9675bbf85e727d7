import { BRIDGE_ROUTINE } from "cache-gen/internal";
import { MError } from "../basics/errors.js";
import type { Device, ServerProcess } from "../engine/process.js";

/** The device that server code writes to while the bridge runs. */
export class BridgeDevice implements Device {
  /** The null device, that with its output redirected to the routine, or else the client's own socket. */
  state: "null" | "redirected" | "socket" = "socket";
  readonly #process: ServerProcess;
  readonly #output: string[] = [];
  #hasLeaked = false;

  constructor(process: ServerProcess) {
    this.#process = process;
  }

  write(text: string): void {
    if (this.state === "socket") this.#hasLeaked = true;
    if (this.state !== "redirected") return;
    // The routine that takes redirected output is looked up in the current namespace.
    if (!this.#process.isInOwnNamespace) throw new MError("NOROUTINE", `*${BRIDGE_ROUTINE}`);
    this.#output.push(text);
  }

  onNullClosed(): void {
    this.state = "socket";
  }

  takeOutput(): string[] {
    return this.#output.splice(0);
  }

  /** Text on the socket would garble the protocol, so the connection is cut. */
  assertNoLeak(): void {
    if (this.#hasLeaked) throw new Error("Server code wrote to the client's socket.");
  }
}
