import { Readable, Writable } from "node:stream";
import { inspect } from "node:util";
import { CHECKED, failedStatus } from "../drivers/batch.js";
import { StepResult } from "../drivers/driver.js";
import { StatusError, UsageError } from "../errors.js";
import type { Turn } from "../session/turn.js";
import { ByRef } from "../values/list-format.js";
import { reading, sending } from "../values/marshalling.js";
import { expected, isTrue, textOf, textToBytes } from "../values/wire.js";
import { chunkSize, encodeUtf8, endsInHalfPair, splitText, toStreamText } from "./stream-chunks.js";
import { type StreamPlace, streamPlaces } from "./stream-place.js";

/** Text or bytes, whole or in chunks (a Node `Readable`, another stream). The two meet through UTF-8. */
export type StreamSource = string | Uint8Array | Iterable<string | Uint8Array> | AsyncIterable<string | Uint8Array>;

export type CharacterStream = CacheStream<string>;
export type BinaryStream = CacheStream<Uint8Array>;

/** One read or write from start to end. */
interface Pass {
  readonly binary: boolean;
  readonly number: number;
  started: boolean;
}

const NO_BYTES = new Uint8Array();

/** A server stream. What is written to a property's stream is stored when its owner is saved. */
export class CacheStream<Chunk extends string | Uint8Array = string | Uint8Array> implements AsyncIterable<Chunk> {
  readonly #place: StreamPlace;

  /** For the runtime only. */
  constructor(place: StreamPlace) {
    this.#place = place;
    streamPlaces.set(this, place);
  }

  /** The whole content. A binary stream must hold UTF-8. */
  async text(): Promise<string> {
    const { binary, text } = await this.#readAll();
    return binary ? reading(this.#place.subject, () => toStreamText(false)(textToBytes(text), true)) : text;
  }

  /** The whole content. A character stream is given as UTF-8. */
  async bytes(): Promise<Uint8Array> {
    const { binary, text } = await this.#readAll();
    return reading(this.#place.subject, () => (binary ? textToBytes(text) : encodeUtf8(text)));
  }

  /** In characters or bytes; -1 if the server does not know. */
  async size(): Promise<number> {
    return await this.#turn(async (turn) => {
      const batch = turn.batch();
      const size = batch.get(this.#place.locate(batch), "Size");
      return Number(textOf((await turn.run(batch)).value(size)));
    });
  }

  /** Replaces the content. */
  write(data: StreamSource): Promise<void> {
    return this.#store(data, "Rewind");
  }

  append(data: StreamSource): Promise<void> {
    return this.#store(data, "MoveToEnd");
  }

  /** Reads from the start, a chunk at a time. */
  async *[Symbol.asyncIterator](): AsyncGenerator<Chunk> {
    const pass = await this.#turn((turn) => this.#begin(turn));
    for (let carried = "", atEnd = false; !atEnd; ) {
      const chunk = await this.#turn((turn) => this.#read(turn, pass));
      const text = carried + chunk.text;
      atEnd = chunk.atEnd;
      carried = !atEnd && endsInHalfPair(text) ? text.slice(-1) : "";
      const whole = carried ? text.slice(0, -1) : text;
      if (whole) yield (pass.binary ? reading(this.#place.subject, () => textToBytes(whole)) : whole) as Chunk;
    }
  }

  /** A Node stream of the content, as strings or bytes. */
  readable(): Readable {
    return Readable.from(this, { highWaterMark: 1 });
  }

  /** A Node stream that replaces the content. */
  writable(): Writable {
    const writer = this.#writer("Rewind");
    return new Writable({
      decodeStrings: false,
      write: (chunk, _encoding, done) => void writer(chunk, false).then(() => done(), done),
      final: (done) => void writer(NO_BYTES, true).then(() => done(), done),
    });
  }

  [inspect.custom](): string {
    return `[${this.#place.type}]`;
  }

  #turn<T>(work: (turn: Turn) => Promise<T>): Promise<T> {
    return this.#place.session.turn(this.#place.subject, async (turn) => {
      await this.#place.open(turn);
      return await work(turn);
    });
  }

  async #begin(turn: Turn): Promise<Pass> {
    let binary = this.#place.type === "binaryStream";
    if (this.#place.type === "stream") {
      const batch = turn.batch();
      const isCharacter = batch.call(this.#place.locate(batch), "IsCharacter");
      binary = !isTrue((await turn.run(batch)).value(isCharacter));
    }
    return { binary, number: ++this.#place.operations, started: false };
  }

  #resume(turn: Turn, pass: Pass, opening: "Rewind" | "MoveToEnd") {
    if (pass.number !== this.#place.operations) {
      throw new UsageError("STREAM_INTERRUPTED", "Another use of this stream moved its position.", this.#place.subject);
    }
    const batch = turn.batch();
    const stream = this.#place.locate(batch);
    if (!pass.started) batch.call(stream, opening, [], { expect: "void", quiet: true });
    return { batch, stream };
  }

  async #read(turn: Turn, pass: Pass): Promise<{ text: string; atEnd: boolean }> {
    const { batch, stream } = this.#resume(turn, pass, "Rewind");
    const read = batch.call(stream, "Read", [BigInt(chunkSize(turn.session)), new ByRef(1n)]);
    const status = batch.read(new StepResult(read.step, 1), { read: "status" });
    const atEnd = batch.get(stream, "AtEnd");
    const outcome = await turn.run(batch);
    pass.started = true;
    const failure = failedStatus(outcome.content(status));
    if (failure) throw new StatusError(failure, this.#place.subject);
    return { text: textOf(outcome.value(read)), atEnd: isTrue(outcome.value(atEnd)) };
  }

  async #readAll(): Promise<{ binary: boolean; text: string }> {
    return await this.#turn(async (turn) => {
      const pass = await this.#begin(turn);
      for (let text = ""; ; ) {
        const chunk = await this.#read(turn, pass);
        text += chunk.text;
        if (chunk.atEnd) return { binary: pass.binary, text };
      }
    });
  }

  async #store(data: StreamSource, opening: "Rewind" | "MoveToEnd"): Promise<void> {
    const writer = this.#writer(opening);
    if (typeof data === "string" || data instanceof Uint8Array) return await writer(data, true);
    sending(this.#place.subject, () => {
      const source = Object(data);
      if (!(Symbol.asyncIterator in source || Symbol.iterator in source))
        expected("text, bytes or chunks of them", data);
    });
    for await (const chunk of data) await writer(chunk, false);
    await writer(NO_BYTES, true);
  }

  /** Each call is one turn, so that the source may itself be a stream on this connection. */
  #writer(opening: "Rewind" | "MoveToEnd"): (data: unknown, last: boolean) => Promise<void> {
    let writing: { pass: Pass; convert: ReturnType<typeof toStreamText> } | undefined;
    return async (data, last) =>
      await this.#turn(async (turn) => {
        const { session } = turn;
        const pass = writing?.pass ?? (await this.#begin(turn));
        writing ??= { pass, convert: toStreamText(pass.binary) };
        const { convert } = writing;
        const chunks = sending(this.#place.subject, () => {
          const parts = splitText(convert(data, last), chunkSize(session));
          for (const part of parts) session.assertFits(part);
          return parts;
        });
        // Writing after a rewind erases the old content; with nothing to write, it takes Clear.
        if (last && !pass.started && chunks.length === 0 && opening === "Rewind") chunks.push("");
        for (const chunk of chunks) {
          const { batch, stream } = this.#resume(turn, pass, opening);
          batch.call(stream, chunk ? "Write" : "Clear", chunk ? [chunk] : [], CHECKED);
          this.#place.touch();
          await turn.run(batch);
          pass.started = true;
        }
      });
  }
}
