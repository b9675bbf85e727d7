import type { ServerObject } from "./server-object.js";

/** One process's objects. Those with no references are freed between operations, and their numbers are reused. */
export class Heap {
  readonly #objects = new Map<number, ServerObject>();
  readonly #unreferenced = new Set<ServerObject>();
  readonly #freeNumbers: number[] = [];

  get size(): number {
    return this.#objects.size;
  }

  add(object: ServerObject): number {
    const number = this.#freeNumbers.pop() ?? this.#objects.size + 1;
    this.#objects.set(number, object);
    this.#unreferenced.add(object);
    return number;
  }

  find(number: number): ServerObject | undefined {
    return this.#objects.get(number);
  }

  /** Those that something refers to, by number. */
  live(): ServerObject[] {
    return [...this.#objects.values()].filter((object) => object.references > 0).sort((a, b) => a.number - b.number);
  }

  retain(object: ServerObject): void {
    object.references++;
  }

  release(object: ServerObject): void {
    if (--object.references === 0) this.#unreferenced.add(object);
  }

  sweep(): void {
    for (const object of this.#unreferenced) {
      this.#unreferenced.delete(object);
      if (object.references > 0 || this.#objects.get(object.number) !== object) continue;
      object.beforeFree();
      this.#objects.delete(object.number);
      this.#freeNumbers.push(object.number);
      object.free();
    }
  }
}
