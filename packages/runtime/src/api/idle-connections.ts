// A connection can die unnoticed while it is idle, and a task is never replayed. So idle ones are checked now and then,
// which also keeps a firewall from forgetting them, and a task waits for a check only if there is cause for doubt.
import { setImmediate } from "node:timers/promises";
import type { ClassRegistry } from "../classes/class-registry.js";
import { abortable, isLimit } from "../drivers/deadline.js";
import type { Driver } from "../drivers/driver.js";
import { ConnectionError } from "../errors.js";
import { transactionLevel } from "../session/run-transaction.js";
import { Session } from "../session/session.js";
import { OBJECT_FACTORY } from "./object-factory.js";

export interface Connection {
  readonly driver: Driver;
  readonly classes: ClassRegistry;
}

interface Idle {
  readonly connection: Connection;
  readonly timers: NodeJS.Timeout[];
  /** Another connection has been lost since this one was last heard. */
  isInDoubt: boolean;
  check?: Promise<void> | undefined;
}

export interface IdleSettings {
  readonly timeout: number | undefined;
  readonly heartbeat: number;
  readonly idleTimeout: number;
}

const LIVENESS_TIMEOUT = 5000;
/** With no heartbeat, or a slow one, this much silence is cause for doubt. */
const LONGEST_TRUST = 30_000;

async function probe({ driver, classes }: Connection, timeout = 0): Promise<"alive" | "dead" | "silent"> {
  const limit = Math.min(timeout || LIVENESS_TIMEOUT, LIVENESS_TIMEOUT);
  const session = new Session(driver, { timeout: limit }, OBJECT_FACTORY, classes);
  try {
    return (await transactionLevel(session)) === 0 ? "alive" : "dead";
  } catch (error) {
    return error instanceof ConnectionError && error.code === "TIMEOUT" ? "silent" : "dead";
  } finally {
    session.watchdog.dispose();
  }
}

/** A pool's connections that no task has, the last used last. */
export class IdleConnections {
  readonly #settings: IdleSettings;
  readonly #discard: (connection: Connection) => void;
  #all: Idle[] = [];

  constructor(settings: IdleSettings, discard: (connection: Connection) => void) {
    this.#settings = settings;
    this.#discard = discard;
  }

  get size(): number {
    return this.#all.length;
  }

  add(connection: Connection): void {
    const { heartbeat, idleTimeout } = this.#settings;
    const idle: Idle = { connection, timers: [], isInDoubt: false };
    if (isLimit(heartbeat)) idle.timers.push(setInterval(() => this.#check(idle), heartbeat).unref());
    if (isLimit(idleTimeout)) idle.timers.push(setTimeout(() => this.#drop([idle]), idleTimeout).unref());
    this.#all.push(idle);
  }

  /** Undefined if none is alive, or the signal has fired. */
  async take(signal: AbortSignal | undefined): Promise<Connection | undefined> {
    // Two turns of the event loop let a socket hear of a close that has already arrived.
    if (this.size > 0) await setImmediate().then(setImmediate);
    for (let idle = this.#all.at(-1); idle && !signal?.aborted; idle = this.#all.at(-1)) {
      if (idle.connection.driver.closed) this.#lose(idle);
      else if (this.#isTrusted(idle)) return this.#remove(idle);
      else await abortable(this.#check(idle), signal).catch(() => {});
    }
    return undefined;
  }

  /** Whatever cut one connection may have cut them all. */
  doubtAll(): void {
    for (const idle of this.#all) idle.isInDoubt = true;
  }

  clear(): void {
    this.#drop(this.#all);
  }

  #isTrusted({ connection, isInDoubt, check }: Idle): boolean {
    return !isInDoubt && !check && performance.now() - connection.driver.heardAt < LONGEST_TRUST;
  }

  #check(idle: Idle): Promise<void> {
    idle.check ??= probe(idle.connection, this.#settings.timeout).then((verdict) => {
      Object.assign(idle, { check: undefined, isInDoubt: false });
      const at = this.#all.indexOf(idle);
      // Those idle for longer have met the same firewall, and each would cost the same wait.
      if (verdict === "silent") this.#drop(this.#all.slice(0, Math.max(0, at)));
      if (verdict !== "alive" && at >= 0) this.#lose(idle);
    });
    return idle.check;
  }

  #lose(idle: Idle): void {
    this.#drop([idle]);
    this.doubtAll();
  }

  #drop(idles: readonly Idle[]): void {
    for (const idle of idles) this.#discard(this.#remove(idle));
  }

  #remove(idle: Idle): Connection {
    for (const timer of idle.timers) clearTimeout(timer);
    this.#all = this.#all.filter((other) => other !== idle);
    return idle.connection;
  }
}
