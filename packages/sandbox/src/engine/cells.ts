import { isComposite, type Stored, withStreamsDetached } from "../storage/rows.js";
import type { ServerProcess } from "./process.js";
import { ServerObject, type Value } from "./server-object.js";

/** The keyed contents of an object. Each is as it was stored until first read, which swizzles it into memory. */
export class Cells {
  readonly #process: ServerProcess;
  readonly #contents = new Map<string, Value | Stored>();

  constructor(process: ServerProcess) {
    this.#process = process;
  }

  get size(): number {
    return this.#contents.size;
  }

  keys(): string[] {
    return [...this.#contents.keys()];
  }

  /** Without swizzling. */
  peek(key: string): Value | Stored | undefined {
    return this.#contents.get(key);
  }

  get(key: string): Value {
    const content = this.#contents.get(key) ?? "";
    const value = this.#process.swizzle(content);
    // A reference to a deleted object reads as empty, and stays as it is.
    if (value !== content && value !== "") this.set(key, value);
    return value;
  }

  set(key: string, content: Value | Stored | undefined): void {
    const old = this.#contents.get(key);
    if (content instanceof ServerObject) this.#process.heap.retain(content);
    if (content === undefined) this.#contents.delete(key);
    else this.#contents.set(key, content);
    if (old instanceof ServerObject) this.#process.heap.release(old);
  }

  clear(): void {
    for (const key of this.keys()) this.set(key, undefined);
  }

  /** Cuts the streams that have not been read yet off from the disk. */
  detach(): void {
    for (const [key, content] of this.#contents)
      if (!(content instanceof ServerObject) && isComposite(content))
        this.#contents.set(key, withStreamsDetached(content));
  }

  objects(): ServerObject[] {
    return [...this.#contents.values()].filter((content) => content instanceof ServerObject);
  }
}
