import { encodeUntypedNumber } from "cache-gen/internal";
import { MError } from "../basics/errors.js";
import { decodeText, encodeText } from "../basics/locale.js";
import type { ServerProcess } from "../engine/process.js";
import { type Argument, type Methods, type Result, ServerObject, text, type Value } from "../engine/server-object.js";

type Container = Record<string, unknown>;

function parse(json: string): Container {
  try {
    const parsed = JSON.parse(json);
    if (typeof parsed === "object" && parsed !== null) return parsed;
  } catch {}
  throw new MError("THROW", "*%Exception.General Parsing error");
}

/** `%DynamicObject` and `%DynamicArray`. It keeps its text until changed, and a nested value is read as a copy. */
export class DynamicObject extends ServerObject {
  #modified = false;

  constructor(
    process: ServerProcess,
    public json: string,
  ) {
    super(process, Array.isArray(parse(json)) ? "%Library.DynamicArray" : "%Library.DynamicObject");
  }

  override get(name: string): Value {
    const [container, key] = [parse(this.#decode(this.json)), this.#decode(name)];
    const item = Object.hasOwn(container, key) ? container[key] : null;
    if (typeof item === "object")
      return item === null ? "" : new DynamicObject(this.process, this.#encode(JSON.stringify(item)));
    return typeof item === "string" ? this.#encode(item) : encodeUntypedNumber(Number(item));
  }

  override set(key: string, value: Value): void {
    const item =
      value instanceof DynamicObject
        ? parse(this.#decode(value.json))
        : typeof value === "string"
          ? this.#decode(value)
          : Number(text(value));
    const container = parse(this.#decode(this.json));
    Object.defineProperty(container, this.#decode(key), { value: item, enumerable: true });
    this.json = this.#encode(JSON.stringify(container));
    this.#modified = true;
  }

  get size(): number {
    return Object.keys(parse(this.json)).length;
  }

  override call(name: string, args: readonly Argument[]): Result {
    return this.dispatch(this.className.endsWith("Array") ? ARRAY_METHODS : METHODS, name, args);
  }

  override isModified(): boolean {
    return this.#modified;
  }

  override markSaved(): void {
    this.#modified = false;
  }

  /** An escape in JSON names a character, not a byte, so it is parsed as text. */
  #decode(bytes: string): string {
    return decodeText(bytes, this.process.namespace.settings.codePage);
  }

  #encode(json: string): string {
    return encodeText(json, this.process.namespace.settings.codePage);
  }
}

const METHODS: Methods<DynamicObject> = {
  "%ToJSON": (self) => self.json,
  "%Size": (self) => BigInt(self.size),
  "%Get": (self, _call, key) => self.get(text(key)),
  "%Set"(self, _call, key, value) {
    self.set(text(key), value ?? "");
    return self;
  },
};

const ARRAY_METHODS: Methods<DynamicObject> = {
  ...METHODS,
  "%Push"(self, _call, value) {
    self.set(String(self.size), value ?? "");
    return self;
  },
};
