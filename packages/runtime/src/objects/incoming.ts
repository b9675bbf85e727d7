import type { CacheValue } from "../api/types.js";
import type { Catalog } from "../classes/catalog.js";
import { isObjectName, isStreamName, type ValueType } from "../classes/descriptor.js";
import { failedStatus } from "../drivers/batch.js";
import type { Content } from "../drivers/driver.js";
import type { Session } from "../session/session.js";
import { CacheStream } from "../streams/stream.js";
import { StreamPlace } from "../streams/stream-place.js";
import type { ObjectState } from "../unit-of-work/object-state.js";
import { decodeScalar, type ScalarType } from "../values/type-table.js";
import { expected, isEmpty, Misfit, narrowInteger, Oref, textOf, type Wire } from "../values/wire.js";

export function untypedValue(session: Session, value: Wire): CacheValue {
  if (isEmpty(value)) return null;
  if (value instanceof Oref) return session.objects.adopt(value).object;
  return typeof value === "bigint" ? narrowInteger(value) : value;
}

/** Throws unless the object is what the generated type says. */
export function assertClass(state: ObjectState, className: string | undefined, catalog: Catalog | undefined): void {
  if (className && catalog?.has(className) && !state.info.lineage.has(className)) {
    throw new Misfit(`expected an object of class ${className}, got one of ${state.className}`);
  }
}

/** The keys and elements of a collection that was read whole. */
export function entriesOf(collection: "list" | "array", content: Content): [string, Content][] {
  if (isEmpty(content)) return [];
  if (!Array.isArray(content)) return expected("a collection", content);
  if (collection === "list") return content.map((item, index) => [String(index + 1), item]);
  return Array.from({ length: content.length / 2 }, (_, index) => [textOf(content[index * 2]), content[index * 2 + 1]]);
}

/** The JavaScript value for content that was read in the type's `resultForm`. Throws `Misfit`. */
export function incoming(session: Session, declared: ValueType, content: Content, catalog?: Catalog): unknown {
  const { type, collection } = declared;
  if (collection) {
    if (isEmpty(content)) return null;
    const element = { ...declared, collection: undefined, required: true };
    const entries = entriesOf(collection, content).map(
      ([key, item]) => [key, incoming(session, element, item, catalog)] as const,
    );
    return collection === "list" ? entries.map(([, item]) => item) : new Map(entries);
  }
  const value = content as Wire;
  if (type === "value") return untypedValue(session, value);
  if (!isObjectName(type) && !isStreamName(type))
    return failedStatus(content) ?? decodeScalar(declared as ScalarType, value);
  if (isEmpty(value) && !declared.required) return null;
  if (!(value instanceof Oref)) return expected(isStreamName(type) ? "a stream" : "an object", value ?? "");
  const state = session.objects.adopt(value);
  if (isStreamName(type)) return new CacheStream(new StreamPlace(session, type, { state }));
  assertClass(state, declared.class, catalog);
  return state.object;
}
