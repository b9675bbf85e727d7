// What `onCall` and the tracing channel are told. It is safe to log, so nothing in it may quote a value or an id.
import { CacheError } from "../errors.js";

export type CallKind =
  | "open"
  | "create"
  | "save"
  | "reload"
  | "delete"
  | "dispose"
  | "method"
  | "property"
  | "link"
  | "stream"
  | "query"
  | "prepare"
  | "execute"
  | "bulk"
  | "transaction"
  | "sync";

/** One call that has ended. */
export interface CallEvent {
  readonly kind: CallKind;
  readonly className: string | undefined;
  /** The method, query or property, or else the name of the operation. */
  readonly member: string | undefined;
  /** With `?` for its values. */
  readonly sql: string | undefined;
  /** How long the caller waited. */
  readonly ms: number;
  readonly roundTrips: number;
  /** A copy of the caller's error, with its class and codes but not its text, which may quote values. */
  readonly error: Error | undefined;
}

export type CallHandler = (call: CallEvent) => unknown;

const SAFE_FIELDS = ["code", "kind", "codes", "sqlcode", "className", "member", "index", "outcomeUnknown"];

export function withoutValues(error: unknown): Error {
  if (!(error instanceof CacheError)) return new Error("The program's own code threw.");
  const fields = Object.entries(error).filter(([key]) => SAFE_FIELDS.includes(key));
  const copy = Object.setPrototypeOf(new Error(error.code), Object.getPrototypeOf(error));
  Object.defineProperty(copy, "name", { value: error.name, configurable: true, writable: true });
  return Object.assign(copy, structuredClone(Object.fromEntries(fields)));
}
