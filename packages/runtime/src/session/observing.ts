// Times the program's calls, for `onCall` and the tracing channel. With no listener it only runs them.
import { tracingChannel } from "node:diagnostics_channel";
import type { Subject } from "../errors.js";
import type { ObjectState } from "../unit-of-work/object-state.js";
import { type CallEvent, type CallHandler, type CallKind, withoutValues } from "./call-events.js";
import { runInScope } from "./scope.js";
import { type Session, sessionOfState } from "./session.js";

export interface CallSubject extends Subject {
  /** Read again when the call ends, since a typed query's is made on the way. */
  readonly sql?: string | undefined;
}

const tracing = tracingChannel("cache-gen");
const TRACING_EVENTS = [tracing.start, tracing.end, tracing.asyncStart, tracing.asyncEnd, tracing.error];

const isObserved = ({ onCall }: Session) => onCall !== undefined || TRACING_EVENTS.some((each) => each.hasSubscribers);

const failedHandlers = new WeakSet<CallHandler>();

/** A handler that throws or rejects harms no call. It is reported once, and goes on being called. */
function tell(handler: CallHandler, event: CallEvent): void {
  (async () => await handler(event))().catch((cause) => {
    if (failedHandlers.has(handler)) return;
    failedHandlers.add(handler);
    const warning = new Error("cache-gen's onCall handler threw. Its later errors are not reported.", { cause });
    process.emitWarning(Object.assign(warning, { name: "Warning", code: "CACHE_GEN_ON_CALL", detail: cause?.stack }));
  });
}

/** One call, which may run in several stretches, as a loop over pages does. */
export class ObservedCall {
  readonly #session: Session;
  readonly #subject: CallSubject;
  readonly #event: { -readonly [K in keyof CallEvent]: CallEvent[K] };
  #state: "new" | "running" | "ended" = "new";

  private constructor(session: Session, kind: CallKind, subject: CallSubject) {
    const { className, member, sql } = subject;
    this.#session = session;
    this.#subject = subject;
    this.#event = { kind, className, member, sql, ms: 0, roundTrips: 0, error: undefined };
  }

  /** Undefined while nothing listens. */
  static of(session: Session, kind: CallKind, subject: CallSubject): ObservedCall | undefined {
    return isObserved(session) ? new ObservedCall(session, kind, subject) : undefined;
  }

  /** Starts `work` at once, so that calls keep their order. */
  async run<T>(work: () => Promise<T>): Promise<T> {
    const event = this.#event;
    const startedAt = performance.now();
    try {
      const inScope = async () => await runInScope(this.#session, { call: event }, work);
      if (this.#state !== "new") return await inScope();
      this.#state = "running";
      return await tracing.start.runStores(event, () => {
        const running = inScope();
        tracing.end.publish(event);
        return running;
      });
    } catch (error) {
      event.error ??= withoutValues(error);
      throw error;
    } finally {
      event.ms += performance.now() - startedAt;
    }
  }

  /** `error` is one that came between its stretches. */
  end(error?: unknown): void {
    if (this.#state !== "running") return;
    if (error) this.#event.error ??= withoutValues(error);
    this.#state = "ended";
    const event = Object.assign(this.#event, { sql: this.#subject.sql });
    const { onCall } = this.#session;
    if (onCall) tell(onCall, { ...event });
    if (event.error) tracing.error.publish(event);
    tracing.asyncStart.publish(event);
    tracing.asyncEnd.publish(event);
  }
}

/** Runs one of the program's calls. Any that `work` makes through this function is reported by itself. */
export function observed<T>(
  session: Session,
  kind: CallKind,
  subject: CallSubject,
  work: () => Promise<T>,
): Promise<T> {
  const call = ObservedCall.of(session, kind, subject);
  return call ? call.run(work).finally(() => call.end()) : work();
}

/** As `observed`, for a call on one object. */
export const observedOn = <T>(
  state: ObjectState,
  kind: CallKind,
  member: string,
  work: (state: ObjectState) => Promise<T>,
): Promise<T> => observed(sessionOfState(state), kind, { className: state.className, member }, () => work(state));

/** As `observed`, for a loop. The time that the loop's body takes is not counted. */
export async function* observedLoop<T>(
  session: Session,
  kind: CallKind,
  subject: CallSubject,
  items: AsyncGenerator<T>,
): AsyncGenerator<T> {
  const call = ObservedCall.of(session, kind, subject);
  if (!call) return yield* items;
  try {
    for (let next = await call.run(() => items.next()); !next.done; next = await call.run(() => items.next()))
      yield next.value;
  } finally {
    await call.run(() => items.return(undefined)).finally(() => call.end());
  }
}
