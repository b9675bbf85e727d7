import type { ObjectState } from "./object-state.js";
import type { Slot } from "./slot.js";

/** A setter is server code, and may link and unlink as any method may. */
const mayChangeLinks = (slot: Slot) => slot.holdsObjects || slot.hasSetter;

/**
 * The answers that `include` got from the server, for the links of each object. They are held through that object, so
 * they are collected with it. The unit of work forgets them as soon as the server might answer otherwise.
 */
export class LoadedAhead {
  readonly #hasUnsentEdits: () => boolean;
  #byOwner: WeakMap<ObjectState, Map<object, unknown>> | undefined;
  #wasRelinked = false;

  constructor(hasUnsentEdits: () => boolean) {
    this.#hasUnsentEdits = hasUnsentEdits;
  }

  answerOf(owner: ObjectState, link: object): unknown {
    return this.#byOwner?.get(owner.root)?.get(link);
  }

  /** Call it before asking the server. Gives the function that keeps the answer, unless it is out of date by then. */
  expect({ root }: ObjectState, link: object): (answer: unknown) => void {
    this.#byOwner ??= new WeakMap();
    const answers = this.#byOwner.get(root) ?? new Map();
    this.#byOwner.set(root, answers);
    answers.delete(link);
    return (answer) => {
      // An edit made while the call waited for its turn is not in the answer.
      this.#wasRelinked &&= this.#hasUnsentEdits();
      if (!this.#wasRelinked) answers.set(link, answer);
    };
  }

  noteEdit(slot: Slot): void {
    if (!mayChangeLinks(slot)) return;
    this.#wasRelinked = true;
    this.forgetAll();
  }

  forget(owner: ObjectState): void {
    this.#byOwner?.delete(owner.root);
  }

  forgetAll(): void {
    this.#byOwner = undefined;
  }
}
