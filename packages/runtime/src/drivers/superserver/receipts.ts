/**
 * Counts how often each object was received, and knows which have ended. A server may hold one reference for each
 * sending, or just one. So an object's references all go back together, and only when nothing uses it any more.
 */
export class Receipts {
  /** For the objects in use. */
  readonly #counts = new Map<string, number>();
  /** The same, for those that wait to be released. */
  #ended = new Map<string, number>();
  #endedTotal = 0;
  /** Objects that the caller knows. */
  readonly #held = new Set<string>();
  /** Objects received in the current batch, which its later steps may use. */
  readonly #recent = new Set<string>();

  get hasRecent(): boolean {
    return this.#recent.size > 0;
  }

  /** How many references wait to be given back. */
  get endedTotal(): number {
    return this.#endedTotal;
  }

  /** An object that was waiting to be released is in use again. */
  add(handle: string): void {
    const waiting = this.#ended.get(handle) ?? 0;
    if (this.#ended.delete(handle)) this.#endedTotal -= waiting;
    this.#counts.set(handle, (this.#counts.get(handle) ?? waiting) + 1);
    this.#recent.add(handle);
  }

  /** The caller has finished with an object. If this batch received it too, it lasts until `settle`. */
  letGo(handle: string): void {
    if (this.#held.delete(handle) && !this.#recent.has(handle)) this.#end(handle);
  }

  isRecent(handle: string): boolean {
    return this.#recent.has(handle);
  }

  /** Ends a batch. What it received and did not pass on was a temporary, unless the caller already knew it. */
  settle(passedOn: Iterable<{ readonly handle: string }>): void {
    for (const { handle } of passedOn) if (this.#recent.has(handle)) this.#held.add(handle);
    for (const handle of this.#recent) if (!this.#held.has(handle)) this.#end(handle);
    this.#recent.clear();
  }

  /** Forgets the ended objects, and names each once for every time it was received, in lists of at most `size`. */
  *takeEnded(size: number): Generator<string[]> {
    const ended = this.#ended;
    this.#ended = new Map();
    this.#endedTotal = 0;
    const handles: string[] = [];
    for (const [handle, count] of ended)
      for (let n = 0; n < count; n++) if (handles.push(handle) === size) yield handles.splice(0);
    if (handles.length > 0) yield handles;
  }

  #end(handle: string): void {
    const count = this.#counts.get(handle) ?? 0;
    this.#counts.delete(handle);
    this.#ended.set(handle, count);
    this.#endedTotal += count;
  }
}
