// What a property's declaration says of its stored value.
import type { CompiledClass, CompiledProperty } from "cache-gen/codegen";
import { exactNumber, type Scalar } from "cache-gen/internal";
import type { Stored } from "./rows.js";

/** A string or number in source text. Any other expression is ObjectScript, which the sandbox does not run. */
export function literalValue(source: string | undefined): Scalar | undefined {
  if (source === undefined) return undefined;
  if (source === "$$$OK" || source === "$$$YES" || source === "$$$NO") return source === "$$$NO" ? 0n : 1n;
  return /^"([^"]|"")*"$/.test(source) ? source.slice(1, -1).replaceAll('""', '"') : exactNumber(source);
}

export function initialValues({ properties }: CompiledClass): Map<string, Stored> {
  return new Map(
    [...properties.values()].map(({ name, initialExpression }) => [name, literalValue(initialExpression) ?? ""]),
  );
}

export const isStorable = ({ calculated, transient, multidimensional, cardinality }: CompiledProperty): boolean =>
  !calculated && !transient && !multidimensional && cardinality !== "many" && cardinality !== "children";
