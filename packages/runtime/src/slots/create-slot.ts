import { inspect } from "node:util";
import type { Property } from "../classes/class-info.js";
import { isStreamName, type StreamName } from "../classes/descriptor.js";
import { getProperty, setProperty } from "../objects/calls.js";
import { sessionOfState } from "../session/session.js";
import { CacheStream } from "../streams/stream.js";
import { StreamPlace } from "../streams/stream-place.js";
import type { ObjectState } from "../unit-of-work/object-state.js";
import { Slot } from "../unit-of-work/slot.js";
import { CollectionSlot } from "./collection-slot.js";
import { ReferenceSlot } from "./reference-slot.js";
import { RelationshipSlot } from "./relationship-slot.js";
import { ValueSlot } from "./value-slot.js";

class CalculatedSlot extends Slot {
  read(): unknown {
    const { state, property } = this;
    return {
      get: () => getProperty(state, property.name, property),
      ...(property.readOnly ? {} : { set: (value: unknown) => setProperty(state, property.name, property, value) }),
      [inspect.custom]: () => "[calculated]",
    };
  }
}

class StreamSlot extends Slot {
  #place: StreamPlace | undefined;
  #stream: CacheStream | undefined;

  read(): CacheStream {
    this.#place ??= new StreamPlace(sessionOfState(this.state), this.property.type as StreamName, { slot: this });
    this.#stream ??= new CacheStream(this.#place);
    return this.#stream;
  }

  override interrupt(cause: "reload" | "method" | "save"): void {
    this.#place?.interrupt(cause);
  }
}

export function createSlot(state: ObjectState, property: Property): Slot {
  const { type } = property;
  if (property.calculated) return new CalculatedSlot(state, property);
  if (property.many) return new RelationshipSlot(state, property);
  if (property.collection) return new CollectionSlot(state, property);
  if (type === "reference" || type === "object") return new ReferenceSlot(state, property);
  return isStreamName(type) ? new StreamSlot(state, property) : new ValueSlot(state, property);
}
