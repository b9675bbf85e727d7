// A vector is neither text nor a number. The sandbox holds one as the text that a server shows for it.
import { randomBytes } from "node:crypto";
import { packList, type Wire } from "cache-gen/internal";

/** Random, so that no text of the user's is taken for it. The elements are not kept, since no client can read them. */
export const VECTOR = `${randomBytes(16).toString("hex").toUpperCase()}@$vector`;

/** An empty item of a type that the vendor's own driver refuses. A server's real bytes have not been seen. */
const VECTOR_ITEM = "\x02\x0d";

export const packValues = (values: readonly Wire[]): string =>
  values.includes(VECTOR)
    ? values.map((value) => (value === VECTOR ? VECTOR_ITEM : packList([value]))).join("")
    : packList(values);

/** The bridge tags whatever is not text as a number. */
export const tagVectors = (tokens: string): string => tokens.replaceAll(`s${VECTOR}|`, () => `n${VECTOR}|`);
