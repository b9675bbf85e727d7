import type { Entry, ObjectState } from "./object-state.js";

/** The objects that have given the program a byte array. Nothing reports a change inside one, so it is looked for. */
export class LentBytes {
  readonly #lenders = new Set<Entry>();

  get size(): number {
    return this.#lenders.size;
  }

  add(entry: Entry): void {
    this.#lenders.add(entry);
  }

  /** Tells whether it was one. */
  delete(entry: Entry): boolean {
    return this.#lenders.delete(entry);
  }

  /** In these objects and their parts, or else in all. */
  detectEdits(states?: readonly ObjectState[]): void {
    if (this.#lenders.size === 0) return;
    const lenders = states
      ? states.flatMap(({ root }) => [...root.parts()].filter((part) => this.#lenders.has(part.entry)))
      : [...this.#lenders].flatMap((entry) => entry.state?.deref() ?? []);
    for (const { slots } of lenders) for (const slot of slots.values()) slot.detectEdits();
  }
}
