import { AsyncLocalStorage } from "node:async_hooks";
import type { OutputHandler, SqlMode } from "../drivers/driver.js";
import { UsageError } from "../errors.js";
import { show } from "../values/wire.js";
import type { Transaction } from "./transaction.js";
import type { Upload } from "./uploads.js";

/** Settings for the calls made inside `db.with`. */
export interface CallOptions {
  /** Milliseconds that the server may stay silent; 0 for no limit. Running out closes the connection. */
  timeout?: number;
  /** Aborting a call that is already with the server closes the connection. */
  signal?: AbortSignal;
  /** Receives the text that server code WRITEs. Without it, that text is dropped. */
  onOutput?: OutputHandler;
  /** For `query`, `execute` and `prepare`. Default `"logical"`. See docs/sql.md. */
  sqlMode?: SqlMode;
}

export function assertSqlMode(mode: unknown): void {
  if (mode === undefined || mode === "logical" || mode === "odbc") return;
  throw new UsageError("INVALID_ARGUMENT", `sqlMode must be "logical" or "odbc", not ${show(mode)}.`);
}

export interface Scope extends CallOptions {
  readonly transaction?: Transaction;
  readonly upload?: Upload;
  /** The observed call that is under way. Each turn adds what it costs. */
  readonly call?: { roundTrips: number };
}

interface Owner {
  readonly hasEnded: boolean;
}

const scopes = new AsyncLocalStorage<ReadonlyMap<Owner, Scope>>();

/** The scope that the calling code is inside, for one connection. */
export const scopeOf = (owner: Owner): Scope | undefined => scopes.getStore()?.get(owner);

export function runInScope<T>(owner: Owner, changes: Scope, work: () => T): T {
  const outer = scopeOf(owner);
  const signal =
    outer?.signal && changes.signal
      ? AbortSignal.any([outer.signal, changes.signal])
      : (changes.signal ?? outer?.signal);
  const scope: Scope = {
    timeout: changes.timeout ?? outer?.timeout,
    onOutput: changes.onOutput ?? outer?.onOutput,
    sqlMode: changes.sqlMode ?? outer?.sqlMode,
    transaction: changes.transaction ?? outer?.transaction,
    upload: changes.upload ?? outer?.upload,
    call: changes.call ?? outer?.call,
    signal,
  };
  // Work that a task schedules inherits its scopes, so a chain of such tasks would keep every session.
  const inUse = [...(scopes.getStore() ?? [])].filter(([other]) => !other.hasEnded);
  return scopes.run(new Map(inUse).set(owner, scope), work);
}
