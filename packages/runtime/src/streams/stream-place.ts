import type { StreamName } from "../classes/descriptor.js";
import type { Batch } from "../drivers/batch.js";
import type { Operand } from "../drivers/driver.js";
import { NotFoundError, type Subject, UsageError } from "../errors.js";
import type { Session } from "../session/session.js";
import type { Turn } from "../session/turn.js";
import type { ObjectState } from "../unit-of-work/object-state.js";
import { Oref } from "../values/wire.js";

/** An object that is a stream, a property of an object, or the OID from a row. */
interface Location {
  state?: ObjectState;
  readonly property?: string;
  readonly oid?: string;
}

/** Where a stream is on the server. */
export class StreamPlace {
  /** Counts the operations begun. The server keeps one position, so each makes those before it stale. */
  operations = 0;
  readonly #location: Location;

  constructor(
    readonly session: Session,
    readonly type: StreamName,
    location: Location,
  ) {
    this.#location = location;
  }

  get subject(): Subject {
    const { state, property } = this.#location;
    return state?.subject(property) ?? { member: "stream" };
  }

  /** A row's stream is opened when first used, and then kept, so that its position lasts. */
  async open(turn: Turn): Promise<void> {
    if (this.#location.state) return;
    const batch = turn.batch();
    const opened = batch.call("%Stream.Object", "%Open", [this.#location.oid]);
    const stream = (await turn.run(batch)).value(opened);
    if (!(stream instanceof Oref)) throw new NotFoundError("The row's stream no longer exists.", this.subject);
    this.#location.state = this.session.objects.adopt(stream);
  }

  locate(batch: Batch): Operand {
    const { state, property, oid } = this.#location;
    if (!state) return batch.call("%Stream.Object", "%Open", [oid], { quiet: true });
    state.assertAlive(property);
    return property === undefined ? state.oref : batch.get(state.oref, property, { quiet: true });
  }

  /** For use as an argument: server code then moves the position. */
  lend(batch: Batch): Operand {
    this.operations++;
    const stream = this.locate(batch);
    batch.call(stream, "Rewind", [], { expect: "void", quiet: true });
    return stream;
  }

  /** Notes a write. */
  touch(): void {
    if (this.#location.oid !== undefined) {
      throw new UsageError(
        "INVALID_ARGUMENT",
        "A row's stream is read-only. Open the object to change it.",
        this.subject,
      );
    }
    this.#location.state?.touch();
  }
}

export const streamPlaces = new WeakMap<object, StreamPlace>();
