import {
  type Argument,
  type Content,
  type Expectation,
  Fault,
  type Form,
  faultIn,
  type Operand,
  type Snapshot,
  type Step,
  type StepFlags,
  StepResult,
} from "../drivers/driver.js";
import { type CacheError, ServerError, StatusError, type Subject } from "../errors.js";
import type { ObjectState } from "../unit-of-work/object-state.js";
import { Status } from "../values/status.js";
import type { Wire } from "../values/wire.js";

export interface CallFlags extends StepFlags {
  expect?: Expectation;
}

/** For a step that only matters if it fails. */
export const CHECKED: CallFlags = { expect: "status", quiet: true };

/** Steps being gathered for one exchange with the server. */
export class Batch {
  readonly steps: Step[] = [];
  /** Set when the batch may reload objects, which gives their embedded objects new handles. */
  reloads = false;
  /** Extra milliseconds that the server is expected to spend waiting. */
  grace = 0;

  add(step: Step): StepResult {
    if (step.op === "refresh" || step.op === "fetchObjects") this.reloads = true;
    return new StepResult(this.steps.push(step) - 1);
  }

  /** A string target is a class. */
  call(target: Operand, method: string, args: readonly Argument[] = [], flags?: CallFlags): StepResult {
    return this.add(
      typeof target === "string"
        ? { op: "classMethod", className: target, method, args, expect: "value", ...flags }
        : { op: "method", target, method, args, expect: "value", ...flags },
    );
  }

  get(target: Operand, property: string, flags?: StepFlags): StepResult {
    return this.add({ op: "get", target, property, ...flags });
  }

  read(target: Operand, form: Form, flags?: StepFlags): StepResult {
    return this.add({ op: "snapshot", target, form, ...flags });
  }

  /** Reads an object anew when the batch ends, even if a step fails. */
  snapshot({ oref, info, isTracked }: ObjectState): void {
    if (isTracked) this.read(oref, { read: "object", shape: info.name }, { always: true, tolerant: true, quiet: true });
  }
}

export const errorFrom = (fault: Fault, subject: Subject): CacheError =>
  fault.status === undefined
    ? new ServerError(fault.message, subject)
    : new StatusError(new Status(fault.status, fault.message), subject);

/** The `Status` in content that was read in the `status` form, if it is a failure. */
export function failedStatus(content: Content): Status | undefined {
  const fault = Array.isArray(content) ? content[0] : content;
  return fault instanceof Fault && fault.status !== undefined ? new Status(fault.status, fault.message) : undefined;
}

/** What came of a batch. */
export class Outcome {
  constructor(
    readonly results: readonly (readonly Content[] | undefined)[],
    readonly snapshots: readonly Snapshot[],
    /** The error of the step that stopped the batch. */
    readonly error: Error | undefined,
    /** Keeps the reply's objects from being collected before the caller has picked them up. */
    readonly objects: readonly ObjectState[],
  ) {}

  ran({ step }: StepResult): boolean {
    return this.results[step] !== undefined;
  }

  fault({ step }: StepResult): Fault | undefined {
    return faultIn(this.results[step]);
  }

  content({ step, output }: StepResult): Content {
    return this.results[step]?.[output];
  }

  /** For a step that gives a single value. A failure reads as no value. */
  value(result: StepResult): Wire {
    const content = this.content(result);
    return content instanceof Fault ? undefined : (content as Wire);
  }

  check(): this {
    if (this.error) throw this.error;
    return this;
  }
}
