import type { Property } from "../classes/class-info.js";
import { isObjectName } from "../classes/descriptor.js";
import type { Batch } from "../drivers/batch.js";
import { type Content, Fault, type Operand } from "../drivers/driver.js";
import { type Subject, UsageError } from "../errors.js";
import { Oref, textOf, type Wire } from "../values/wire.js";
import type { ObjectState } from "./object-state.js";

/** One value of a property, in the server's form. A collection has one for each key, and any other property one. */
export interface Element {
  readonly key: string;
  readonly content: Content;
  /** The object that it is or refers to, if that is in memory. */
  readonly object?: ObjectState | undefined;
}

/**
 * One property of one object: the value that the program sees, and the one that the server has. Whether the two
 * differ is for the unit of work to know. This base holds nothing, and serves properties that only the server holds.
 */
export abstract class Slot {
  constructor(
    readonly state: ObjectState,
    readonly property: Property,
  ) {}

  get subject(): Subject {
    return this.state.subject(this.property.name);
  }

  get holdsObjects(): boolean {
    return isObjectName(this.property.type) || this.property.type === "value";
  }

  /** Whether sending an edit runs the user's server code. */
  get hasSetter(): boolean {
    return this.state.info.members.methods.includes(`${this.property.name}Set`);
  }

  /** What the server has; undefined until it has said. */
  get stored(): readonly Element[] | undefined {
    return undefined;
  }

  abstract read(): unknown;

  write(value: unknown): void {
    this.stage(value)();
  }

  /** Checks a value and changes nothing. Gives the function that then assigns it. */
  stage(_value: unknown): () => void {
    throw new UsageError("INVALID_ARGUMENT", "This property cannot be assigned.", this.subject);
  }

  /** The server's value, for showing one that does not fit its type. */
  raw(): Content {
    return undefined;
  }

  /** By key, the ids of references that read as null because their objects cannot be opened. */
  hiddenIds(): ReadonlyMap<string, string> | undefined {
    return undefined;
  }

  /** The embedded objects that the program sees here. */
  parts(): readonly ObjectState[] {
    return [];
  }

  /** As `parts()`, with any object that may yet turn out to be one. */
  shownObjects(): readonly ObjectState[] {
    return this.parts();
  }

  /** The loaded objects that the program sees this refer to. */
  targets(): readonly ObjectState[] {
    return [];
  }

  /** Takes the server's value, and shows it unless an edit is pending. Tells whether it differs from the last one. */
  receive(_content: Content): boolean {
    return false;
  }

  /** The program's value as it is now. */
  capture(): readonly Element[] {
    return [];
  }

  /** Adds the steps that set a captured value. They may be a patch if the server is known to have `stored`. */
  send(_batch: Batch, _target: Operand, _elements: readonly Element[], _mayPatch: boolean): void {}

  /** The server now has this value. */
  accept(_elements: readonly Element[]): void {}

  /** Shows the server's value again. */
  revert(): void {}

  /** Reports changes made inside byte arrays, which cannot report them by themselves. */
  detectEdits(): void {}

  /** The server may have moved the position of a stream here. */
  interrupt(_cause: "reload" | "method" | "save"): void {}
}

/** By value, as M compares: 1 and "1" are the same. */
export function sameContent(a: Content, b: Content): boolean {
  if (a === b) return true;
  if (Array.isArray(a) || Array.isArray(b)) {
    return (
      Array.isArray(a) &&
      Array.isArray(b) &&
      a.length === b.length &&
      a.every((item, index) => sameContent(item, b[index]))
    );
  }
  if (a instanceof Fault || b instanceof Fault)
    return a instanceof Fault && b instanceof Fault && a.status === b.status;
  if (a instanceof Oref || b instanceof Oref) return a instanceof Oref && b instanceof Oref && a.handle === b.handle;
  return textOf(a as Wire) === textOf(b as Wire);
}

/** The id in an element of a reference; null if it is empty or its object is not saved. */
export const idIn = ({ content, object }: Element): string | null =>
  object?.id ?? (content instanceof Oref ? null : textOf(content as Wire) || null);
