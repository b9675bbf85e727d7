import { Fault, type Oref, type Wire } from "cache-gen/internal";
import { StatusException } from "../basics/errors.js";
import { BridgeDevice } from "./bridge-device.js";
import type { wishesOf } from "./bridge-requests.js";
import { ProcessMachine } from "./process-machine.js";

/** A process as the bridge routine uses it: whatever server code does to the namespace or the device is undone. */
export class BridgeMachine extends ProcessMachine {
  readonly device = new BridgeDevice(this.process);
  #wishes = { keepsOutput: true, takesThrown: false };

  startBatch(wishes: ReturnType<typeof wishesOf>): void {
    this.#wishes = wishes;
    this.#restore();
  }

  override call(...args: Parameters<ProcessMachine["call"]>): Promise<Wire> {
    return this.#guard(super.call(...args));
  }

  override get(target: Oref, property: string): Promise<Wire> {
    return this.#guard(super.get(target, property));
  }

  override set(target: Oref, property: string, value: Wire): Promise<void> {
    return this.#guard(super.set(target, property, value));
  }

  async #guard<T>(operation: Promise<T>): Promise<T> {
    try {
      return await operation;
    } catch (error) {
      throw error instanceof StatusException && !this.#wishes.takesThrown ? new Fault(error.errorText()) : error;
    } finally {
      this.#restore();
    }
  }

  #restore(): void {
    const { process, device } = this;
    process.currentNamespace = process.namespace.settings.namespace;
    process.device = device;
    device.state = this.#wishes.keepsOutput ? "redirected" : "null";
  }
}
