import type { ClassDefinition } from "cache-gen/codegen";
import type { Database } from "../storage/database.js";
import { CLASS_TABLES, rowsOfClass } from "./dictionary-rows.js";
import { listedClass } from "./listed-classes.js";

/** Past this many the oldest is purged, so that a long run does not grow without end. */
const MOST_KEPT = 1000;

/** A server keeps a class for each statement that has been prepared, and lists it like any other. */
export class CachedQueries {
  readonly #namespace: Database;
  readonly #byText = new Map<string, ClassDefinition>();
  #count = 0;

  constructor(namespace: Database) {
    this.#namespace = namespace;
  }

  get classes(): Iterable<ClassDefinition> {
    return this.#byText.values();
  }

  add(text: string): void {
    if (this.#byText.has(text)) return;
    const inName = this.#namespace.settings.namespace.replaceAll("%", "p").replace(/[^\p{L}\d]/gu, "");
    const definition = listedClass(`%sqlcq.${inName}.cls${++this.#count}`, { supers: ["%SQL.StatementResult"] });
    this.#byText.set(text, definition);
    this.#list(definition, true);
    const [oldest] = this.#byText;
    if (!oldest || this.#byText.size <= MOST_KEPT) return;
    this.#byText.delete(oldest[0]);
    this.#list(oldest[1], false);
  }

  /** Patches the dictionary, as making it again for each statement would be slow. */
  #list(definition: ClassDefinition, isPresent: boolean): void {
    const { store, settings } = this.#namespace;
    if (settings.denied.includes("code")) return;
    for (const extent of CLASS_TABLES.filter((table) => store.isDerived(table))) {
      for (const [id, row] of rowsOfClass(this.#namespace, extent, definition.name, definition))
        store.write(extent, id, isPresent ? row : undefined);
    }
  }
}
