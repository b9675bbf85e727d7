import { type ErrorKind, kindOfEntry, kindOfSqlcode, type StatusEntry } from "./error-kinds.js";

export type { ErrorKind, StatusEntry };

/** What an error is about. */
export interface Subject {
  readonly className?: string;
  readonly id?: string;
  readonly member?: string;
  readonly argument?: string;
}

function label({ className, id, member, argument }: Subject): string {
  const name = [className, member].filter(Boolean).join(".");
  const details = [id !== undefined && `id ${id}`, argument && `argument ${argument}`].filter(Boolean).join(", ");
  return name && details ? `${name} (${details})` : name || details;
}

/** The base of every error that cache-gen throws. `code` is stable; the message is not. */
export class CacheError<Code extends string = string> extends Error {
  readonly code: Code;
  declare readonly className?: string;
  declare readonly id?: string;
  declare readonly member?: string;
  declare readonly argument?: string;
  /** In a bulk call, the position of the item that failed, from 0. */
  declare readonly index?: number;

  constructor(code: Code, message: string, subject: Subject = {}, options?: ErrorOptions) {
    const prefix = label(subject);
    super(prefix ? `${prefix}: ${message}` : message, options);
    Object.defineProperty(this, "name", { value: new.target.name, configurable: true, writable: true });
    this.code = code;
    for (const [key, value] of Object.entries(subject)) if (value !== undefined) Object.assign(this, { [key]: value });
  }
}

/** Marks an error as that of one item of a bulk call. A lost connection is no item's fault. */
export function atIndex<T>(error: T, index: number): T {
  if (!(error instanceof CacheError) || error instanceof ConnectionError || error.index !== undefined) return error;
  const message = `Item ${index}: ${error.message}`;
  const stack = error.stack?.replace(error.message, () => message);
  return Object.assign(error, { index, message, stack });
}

export type ConnectionErrorCode =
  | "INVALID_URL"
  | "UNREACHABLE"
  | "TLS_FAILED"
  | "LOGIN_FAILED"
  | "ACCESS_DENIED"
  | "UNKNOWN_NAMESPACE"
  | "NO_LICENSE"
  | "UNSUPPORTED_SERVER"
  | "BRIDGE_MISSING"
  | "BRIDGE_VERSION"
  | "ATELIER_MISSING"
  | "HTTP_ERROR"
  | "PROTOCOL_ERROR"
  | "CONNECTION_LOST"
  | "CONNECTION_CLOSED"
  | "TIMEOUT"
  | "ABORTED"
  | "POOL_TIMEOUT";

/** The server could not be reached, refused us, or went away. */
export class ConnectionError extends CacheError<ConnectionErrorCode> {
  /** True when the request was sent and no answer came: the server may or may not have carried it out. */
  readonly outcomeUnknown: boolean;

  constructor(
    code: ConnectionErrorCode,
    message: string,
    subject?: Subject,
    options?: ErrorOptions & { outcomeUnknown?: boolean },
  ) {
    super(code, message, subject, options);
    this.outcomeUnknown = options?.outcomeUnknown ?? false;
  }
}

/** No object has that id or key. */
export class NotFoundError extends CacheError<"NOT_FOUND"> {
  constructor(message: string, subject?: Subject) {
    super("NOT_FOUND", message, subject);
  }
}

/** Server code returned a failed `%Status`, or threw an exception. */
export class StatusError extends CacheError<"STATUS"> {
  /** Every error code in the status, outermost first, nested ones included. */
  readonly codes: readonly (number | string)[];
  readonly errors: readonly StatusEntry[];
  /** The server's own rendering, in its language. */
  readonly text: string;
  /** That of the first error that has one. */
  readonly kind: ErrorKind;

  constructor(status: { text: string; errors: readonly StatusEntry[] }, subject?: Subject) {
    super("STATUS", status.text, subject);
    this.codes = status.errors.map((entry) => entry.code);
    this.errors = status.errors;
    this.text = status.text;
    this.kind = status.errors.map(kindOfEntry).find(Boolean) ?? "other";
  }
}

/** Server code raised an error such as `<UNDEFINED>`. */
export class ServerError extends CacheError<"SERVER_ERROR"> {
  constructor(message: string, subject?: Subject) {
    super("SERVER_ERROR", message, subject);
  }
}

/** An SQL statement failed, when prepared, executed or fetched. */
export class SqlError extends CacheError<"SQL_ERROR"> {
  readonly sqlcode: number;
  readonly kind: ErrorKind;
  /** The SQL, with `?` for its values. A class query's is not known. */
  declare readonly statement?: string;

  constructor(sqlcode: number, message: string, subject?: Subject) {
    super("SQL_ERROR", `SQLCODE ${sqlcode}: ${message}`, subject);
    this.sqlcode = sqlcode;
    this.kind = kindOfSqlcode(sqlcode) ?? "other";
  }
}

/** A value cannot be sent (`INVALID_VALUE`) or read (`UNEXPECTED_VALUE`) as its type without damage. */
export class MarshalError extends CacheError<"INVALID_VALUE" | "UNEXPECTED_VALUE"> {}

export type UsageErrorCode =
  | "INVALID_ARGUMENT"
  | "OBJECT_DELETED"
  | "OBJECT_DISPOSED"
  | "OBJECT_EDITED"
  | "OBJECT_REPLACED"
  | "OBJECT_ROLLED_BACK"
  | "CONNECTION_RETURNED"
  | "OUTSIDE_TRANSACTION"
  | "TRANSACTION_ENDED"
  | "STREAM_INTERRUPTED"
  | "GENERATED_CODE_MISMATCH";

/** The program asked for something that the rules for objects and transactions forbid. */
export class UsageError extends CacheError<UsageErrorCode> {}

// A program may load cache-gen twice, and a `catch` must not miss an error of the other copy.
for (const [name, type] of Object.entries({
  CacheError,
  ConnectionError,
  NotFoundError,
  StatusError,
  ServerError,
  SqlError,
  MarshalError,
  UsageError,
})) {
  const brand = Symbol.for(`cache-gen.${name}`);
  Object.defineProperty(type.prototype, brand, { value: true });
  Object.defineProperty(type, Symbol.hasInstance, {
    value(this: unknown, value: unknown) {
      return this === type ? brand in Object(value) : Function.prototype[Symbol.hasInstance].call(this, value);
    },
  });
}
