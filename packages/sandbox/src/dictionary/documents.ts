import { type ClassDefinition, CodegenError, parseClassFile, printUdl, qualifyClassName } from "cache-gen/codegen";
import { BRIDGE_ROUTINE } from "cache-gen/internal";
import { StatusFailure } from "../basics/errors.js";
import { decodeText, encodeProse, encodeText } from "../basics/locale.js";
import type { Database } from "../storage/database.js";
import type { CachedQueries } from "./cached-queries.js";
import { decodeClass, encodeClass } from "./class-text.js";
import { listedClassesIn } from "./listed-classes.js";
import { type Procedure, proceduresIn } from "./procedures.js";

/** The last protocol of a Caché that had no WebSockets. */
const LAST_WITHOUT_SOCKETS = 49;

const split = (fileName: string) => {
  const [, name = "", extension = ""] = /^(.*)\.([^.]*)$/s.exec(fileName) ?? [];
  return { name, isClass: extension.toLowerCase() === "cls" };
};

/** The namespace, as its source code sees it. */
interface Host extends Database {
  readonly cachedQueries: CachedQueries;
  /** Adds, replaces or (with undefined) deletes compiled classes. */
  change(changes: ReadonlyMap<string, ClassDefinition | undefined>): void;
}

/** The namespace's source code. A saved document takes effect when it is compiled. */
export class Documents {
  readonly #namespace: Host;
  readonly #classes = new Map<string, { text: string; definition: ClassDefinition }>();
  readonly #routines = new Map<string, string>();
  readonly #compiledRoutines = new Map<string, string>();

  /** Each compiled class's stored procedures. Only a saved text has them: the class model drops their keywords. */
  readonly #procedures = new Map<string, readonly Procedure[]>();

  constructor(namespace: Host) {
    this.#namespace = namespace;
  }

  /** The compiled bridge routine's own version; undefined if there is none. */
  get bridgeVersion(): string | undefined {
    return /^version\(\) quit (\S+)/m.exec(this.#compiledRoutines.get(BRIDGE_ROUTINE) ?? "")?.[1];
  }

  get hasWebSockets(): boolean {
    return this.#namespace.settings.protocol > LAST_WITHOUT_SOCKETS;
  }

  /** By its qualified SQL name. */
  findProcedure(sqlName: string): Procedure | undefined {
    return [...this.#procedures.values()].flat().find((each) => each.sqlName.toLowerCase() === sqlName.toLowerCase());
  }

  /** Every class with source, compiled or not. A user who may not read the code database sees none, and no error. */
  definitions(): Map<string, ClassDefinition> {
    const { library, settings } = this.#namespace;
    if (settings.denied.includes("code")) return new Map();
    const compiled = [...library.names].flatMap((name) => library.find(name) ?? []);
    return new Map([
      ...this.#listed().map((definition) => [definition.name, definition] as const),
      ...compiled.map(({ name, definition }) => [name, definition] as const),
      ...[...this.#classes].map(([name, { definition }]) => [name, definition] as const),
    ]);
  }

  read(fileName: string): string | undefined {
    const { name, isClass } = split(fileName);
    if (!isClass) return this.#routines.get(name);
    const saved = this.#classes.get(name);
    if (saved && !saved.text.startsWith("<")) return saved.text;
    const { library, settings } = this.#namespace;
    const definition =
      saved?.definition ?? library.find(name)?.definition ?? this.#listed().find((listed) => listed.name === name);
    return definition && encodeText(printUdl(decodeClass(definition, settings.codePage)), settings.codePage);
  }

  /** A class may be UDL or an XML export. */
  save(fileName: string, text: string): void {
    const { name, isClass } = split(fileName);
    if (!isClass) {
      this.#routines.set(name, text.replaceAll("\r\n", "\n"));
      return;
    }
    const { codePage } = this.#namespace.settings;
    try {
      const [parsed] = parseClassFile(decodeText(text, codePage), decodeText(fileName, codePage));
      const definition = parsed && encodeClass(parsed, codePage);
      if (!definition || qualifyClassName(definition.name) !== name)
        throw new CodegenError(`The text is not that of class ${decodeText(name, codePage)}`);
      this.#classes.set(name, { text, definition });
      this.#namespace.store.forgetDerivedData();
    } catch (error) {
      throw error instanceof CodegenError ? new StatusFailure(5001, encodeProse(error.message, codePage)) : error;
    }
  }

  compile(fileNames: readonly string[]): void {
    const changes = new Map<string, ClassDefinition>();
    for (const fileName of fileNames) {
      const { name, isClass } = split(fileName);
      const text = this.read(fileName);
      if (text === undefined) throw new StatusFailure(5001, `${fileName} does not exist`);
      const saved = this.#classes.get(name);
      if (saved?.definition.supers.includes("%CSP.WebSocket") && !this.hasWebSockets)
        throw new StatusFailure(5373, "%CSP.WebSocket", name);
      if (!isClass) this.#compiledRoutines.set(name, text);
      else if (saved) changes.set(name, saved.definition);
    }
    for (const name of changes.keys())
      this.#procedures.set(name, proceduresIn(name, this.#classes.get(name)?.text ?? ""));
    if (changes.size > 0) this.#namespace.change(changes);
  }

  /** `withData` also empties the class's extent. */
  delete(fileName: string, withData = false): void {
    const { name, isClass } = split(fileName);
    if (this.read(fileName) === undefined) throw new StatusFailure(5001, `${fileName} does not exist`);
    if (!isClass) {
      this.#routines.delete(name);
      this.#compiledRoutines.delete(name);
      return;
    }
    const { store } = this.#namespace;
    if (withData) for (const id of [...store.rows(name).keys()]) store.write(name, id, undefined);
    this.#classes.delete(name);
    this.#procedures.delete(name);
    this.#namespace.change(new Map([[name, undefined]]));
  }

  #listed(): ClassDefinition[] {
    const { settings, cachedQueries } = this.#namespace;
    return [...listedClassesIn(settings.namespace), ...cachedQueries.classes];
  }
}
