import { type CodePage, codePageOfServer, isAscii } from "../values/code-page.js";
import { isPlainObject } from "../values/json.js";
import { ByRef } from "../values/list-format.js";
import { codePagesMet } from "../values/list-functions.js";
import { Misfit, Oref } from "../values/wire.js";
import { Batch } from "./batch.js";
import {
  type Driver,
  Fault,
  type OutputHandler,
  type Reply,
  type ServerInfo,
  type Step,
  Unsendable,
} from "./driver.js";
import type { Endpoint } from "./endpoint.js";

type Convert = (text: string) => string;

const mapFields = (object: object, map: (field: unknown) => unknown) =>
  Object.fromEntries(Object.entries(object).map(([key, field]) => [key, map(field)]));

/** A copy with every string converted. It knows no step by name, so a new kind needs nothing here. */
function converted<T>(content: T, convert: Convert, charset: string): T {
  const copy = (value: unknown): unknown => {
    if (typeof value === "string") return convert(value);
    if (typeof value !== "object") return value;
    if (Array.isArray(value)) return value.map(copy);
    if (value instanceof Oref)
      return isAscii(value.className) ? value : new Oref(value.handle, convert(value.className));
    if (value instanceof ByRef) return new ByRef(copy(value.value));
    if (value instanceof Fault) {
      const fault = Object.assign(new Fault(convert(value.message)), mapFields(value, copy), { charset });
      return Object.setPrototypeOf(fault, Object.getPrototypeOf(value));
    }
    return isPlainObject(value) ? mapFields(value, copy) : value;
  };
  return copy(content) as T;
}

/** Lets all above it see text, while the driver inside it carries an 8-bit server's bytes. */
class CodePageDriver implements Driver {
  readonly info: ServerInfo;
  readonly #driver: Driver;
  readonly #codePage: CodePage;

  constructor(driver: Driver, codePage: CodePage) {
    this.info = { ...driver.info, version: codePage.decode(driver.info.version), charset: codePage.name };
    this.#driver = driver;
    this.#codePage = codePage;
  }

  get closed(): boolean {
    return this.#driver.closed;
  }

  get roundTrips(): number {
    return this.#driver.roundTrips;
  }

  get heardAt(): number {
    return this.#driver.heardAt;
  }

  async run(steps: readonly Step[], onOutput?: OutputHandler): Promise<Reply> {
    const { name, decode } = this.#codePage;
    const refusals = new Map<number, Unsendable>();
    const encoded = steps.map((step, index): Step => {
      try {
        return this.#encode(step);
      } catch (error) {
        if (!(error instanceof Misfit)) throw error;
        refusals.set(index, new Unsendable(error.message));
        // This fails on any server and changes nothing, so the rest of the batch goes as after any failure.
        return { op: "get", target: "", property: "Unsent", tolerant: step.tolerant, always: step.always };
      }
    });
    const reply = await this.#driver.run(encoded, onOutput && ((bytes) => onOutput(decode(bytes))));
    const text = name === "Latin1" ? reply : converted(reply, decode, name);
    if (refusals.size === 0) return text;
    const results = text.results.map((result, index) =>
      result && refusals.has(index) ? [refusals.get(index)] : result,
    );
    return { ...text, results };
  }

  close(reason?: Error): Promise<void> {
    return this.#driver.close(reason);
  }

  /** A shape rides with any call, and must not fail it. A name that the server cannot hold is one that it lacks. */
  #encode(step: Step): Step {
    const { name, encode } = this.#codePage;
    const encodeName = (text: string) => {
      try {
        return encode(text);
      } catch {
        return text.replace(/[\x80-\uffff]/g, (character) => `\\u${character.charCodeAt(0).toString(16)}`);
      }
    };
    return converted(step, step.op === "define" ? encodeName : encode, name);
  }
}

/** Undefined if the server will not say. */
async function askCharset(driver: Driver): Promise<string | undefined> {
  const batch = new Batch();
  const { step } = batch.get(batch.call("%SYS.NLS.Locale", "%New", [], { quiet: true }), "CharacterSet");
  const [answer] = (await driver.run(batch.steps)).results[step] ?? [];
  return typeof answer === "string" && answer !== "" ? answer : undefined;
}

/** A Unicode server's driver is given back as it is. */
export async function withCodePage(driver: Driver, endpoint: Endpoint): Promise<Driver> {
  if (driver.info.unicode) return driver;
  const codePage = codePageOfServer(endpoint.charset || driver.info.charset || (await askCharset(driver)));
  codePagesMet.add(codePage);
  return new CodePageDriver(driver, codePage);
}
