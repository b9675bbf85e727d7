import { isDecimal, packList, type Scalar } from "cache-gen/internal";

export type Values = ReadonlyMap<string, Stored>;

/** Stands for a stream's own storage. A stream in memory shares it with the row that it was loaded from or saved to. */
export type StreamKey = object;

export type Composite =
  | { readonly kind: "reference"; readonly className: string; readonly id: string }
  | { readonly kind: "serial"; readonly className: string; readonly values: Values }
  | { readonly kind: "collection"; readonly className: string; readonly values: Values; readonly elementClass: string }
  | { readonly kind: "stream"; readonly className: string; readonly chunks: readonly string[]; readonly key: StreamKey }
  | { readonly kind: "json"; readonly text: string };

/** A value on disk. It is never changed in place, so an undo log can keep it as it is. */
export type Stored = Scalar | Composite;

export interface Row {
  readonly className: string;
  readonly values: Values;
}

export const isComposite = (content: unknown): content is Composite =>
  typeof content === "object" && content !== null && "kind" in content && !isDecimal(content);

/** What is stored at a path such as `Home.Zip`. */
export function storedAt(values: Values, [name = "", ...rest]: readonly string[]): Stored {
  const stored = values.get(name) ?? "";
  if (rest.length === 0) return stored;
  return isComposite(stored) && stored.kind === "serial" ? storedAt(stored.values, rest) : "";
}

/** The keys of the streams among these values, however deeply embedded. */
export function* streamKeysIn(values: Values): Generator<StreamKey> {
  for (const stored of values.values()) {
    if (!isComposite(stored)) continue;
    if (stored.kind === "stream") yield stored.key;
    else if ("values" in stored) yield* streamKeysIn(stored.values);
  }
}

export function withStreamEmptied(values: Values, key: StreamKey): Values {
  const emptied = (stored: Stored): Stored => {
    if (!isComposite(stored)) return stored;
    if (stored.kind === "stream") return stored.key === key ? { ...stored, chunks: [] } : stored;
    return "values" in stored ? { ...stored, values: withStreamEmptied(stored.values, key) } : stored;
  };
  return new Map([...values].map(([name, stored]) => [name, emptied(stored)]));
}

/** The same value, with streams that share no row's storage. */
export function withStreamsDetached(stored: Composite): Composite {
  if (stored.kind === "stream") return { ...stored, key: {} };
  if (!("values" in stored)) return stored;
  const detached = (item: Stored) => (isComposite(item) ? withStreamsDetached(item) : item);
  return { ...stored, values: new Map([...stored.values].map(([name, item]) => [name, detached(item)])) };
}

/** The logical value that SQL and indexes see. A stream has none of its own. */
export function logicalValue(stored: Stored): Scalar {
  if (!isComposite(stored)) return stored;
  switch (stored.kind) {
    case "reference":
      return stored.id;
    case "json":
      return stored.text;
    case "stream":
      return "";
    default: {
      const isKeyed = stored.kind === "collection" && stored.className.includes("Array");
      return packList(
        [...stored.values].map(([key, item]) => (isKeyed ? packList([key, logicalValue(item)]) : logicalValue(item))),
      );
    }
  }
}
