import { MError, OK } from "../basics/errors.js";
import type { ServerProcess } from "../engine/process.js";
import {
  type Argument,
  type Methods,
  numberOf,
  type Result,
  ServerObject,
  text,
  type Value,
} from "../engine/server-object.js";
import { type StreamKey, withStreamEmptied } from "../storage/rows.js";

const DEFAULT_READ = 32_656;

/** A character or binary stream, in memory whatever its class. Writing after a read or a rewind erases it. */
export class Stream extends ServerObject {
  chunks: string[];
  modified = false;
  #mode: "rewound" | "reading" | "writing" = "rewound";
  #chunk = 0;
  #offset = 0;
  #atEnd = false;

  constructor(
    process: ServerProcess,
    className: string,
    chunks: readonly string[] = [],
    public key: StreamKey = {},
  ) {
    super(process, className);
    this.chunks = [...chunks];
    this.#atEnd = chunks.length === 0;
  }

  get isBinary(): boolean {
    const compiled = this.process.namespace.library.find(this.className);
    return (
      compiled?.clientDataType === "BINARYSTREAM" ||
      (compiled?.primaryChain ?? [this.className]).some((name) => /^%.*Bin/.test(name))
    );
  }

  rewind(): void {
    this.#mode = "rewound";
    this.#chunk = 0;
    this.#offset = 0;
    this.#atEnd = this.chunks.length === 0;
  }

  moveToEnd(): void {
    this.#mode = "writing";
  }

  read(length: number): string {
    if (this.#mode === "writing") this.rewind();
    this.#mode = "reading";
    let result = "";
    for (
      let chunk = this.chunks[this.#chunk];
      chunk !== undefined && result.length < length;
      chunk = this.chunks[this.#chunk]
    ) {
      const part = chunk.slice(this.#offset, this.#offset + length - result.length);
      result += part;
      this.#offset += part.length;
      if (this.#offset < chunk.length) break;
      this.#chunk++;
      this.#offset = 0;
    }
    this.#atEnd = this.#chunk >= this.chunks.length;
    return result;
  }

  write(data: string): void {
    if (this.isBinary && /[\u0100-\uffff]/.test(data)) throw new MError("WIDE CHAR", `in ${this.className}`);
    if (this.#mode !== "writing") this.chunks = [];
    this.#mode = "writing";
    this.modified = true;
    if (data) this.chunks.push(data);
  }

  /** Unlike a write, this reaches the disk at once, and no save is needed. */
  clear(): void {
    this.rewind();
    this.write("");
    this.rewind();
    const { store } = this.process.namespace;
    const home = store.homeOf(this.key);
    const row = home && store.read(home.extent, home.id);
    if (row) this.process.file(home.extent, home.id, { ...row, values: withStreamEmptied(row.values, this.key) });
  }

  override get(name: string): Value {
    if (name === "Size") return BigInt(this.chunks.reduce((size, chunk) => size + chunk.length, 0));
    return name === "AtEnd" ? BigInt(this.#atEnd) : super.get(name);
  }

  override call(name: string, args: readonly Argument[]): Result {
    return this.dispatch(STREAM_METHODS, name, args);
  }

  override isModified(): boolean {
    return this.modified;
  }

  override detach(): void {
    this.key = {};
  }

  override markSaved(): void {
    this.modified = false;
  }
}

const returnsOk = (_done: unknown) => OK;

export const STREAM_METHODS: Methods<Stream> = {
  IsCharacter: (self) => BigInt(!self.isBinary),
  Rewind: (self) => returnsOk(self.rewind()),
  MoveToEnd: (self) => returnsOk(self.moveToEnd()),
  Write(self, { process }, data) {
    const isIgnored = text(data) === "" && process.namespace.settings.contrary.has("ignores-empty-write");
    return isIgnored ? OK : returnsOk(self.write(text(data)));
  },
  WriteLine: (self, _call, data) => returnsOk(self.write(`${text(data)}\r\n`)),
  Read(self, call, length, _status) {
    const data = self.read(length === undefined ? DEFAULT_READ : numberOf(length));
    call.out(0, data ? BigInt(data.length) : -1n);
    call.out(1, OK);
    return data;
  },
  Clear: (self) => returnsOk(self.clear()),
  CopyFrom(self, _call, source) {
    if (!(source instanceof Stream)) throw new MError("INVALID OREF", "CopyFrom takes a stream");
    for (const chunk of ["", ...source.chunks]) self.write(chunk);
    return OK;
  },
};
