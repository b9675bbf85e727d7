import { statusOf } from "../basics/errors.js";
import type { ServerProcess } from "../engine/process.js";
import type { Argument, Methods, Result } from "../engine/server-object.js";
import { STREAM_METHODS, Stream } from "../objects/stream.js";

/** `%Routine`: a stream over a routine's source. */
export class Routine extends Stream {
  constructor(
    process: ServerProcess,
    readonly fileName: string,
  ) {
    const source = process.namespace.documents.read(fileName);
    super(process, "%Library.Routine", source ? [source] : []);
  }

  override call(name: string, args: readonly Argument[]): Result {
    return this.dispatch(METHODS, name, args);
  }
}

const METHODS: Methods<Routine> = {
  ...STREAM_METHODS,
  Save: (self, { process }) => statusOf(() => process.namespace.documents.save(self.fileName, self.chunks.join(""))),
  Compile: (self, { process }, _flags) => statusOf(() => process.namespace.documents.compile([self.fileName])),
};
