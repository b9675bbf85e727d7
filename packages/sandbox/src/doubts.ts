const DOUBTS = ["lowers-lock", "counts-once", "ignores-empty-write", "false-modified"] as const;

/**
 * A behaviour of a server that no source settles, named for the reading that the sandbox does not take by default.
 *
 * - `lowers-lock`: opening an object in memory again, at a lower or default concurrency, lowers its lock.
 * - `counts-once`: the superserver holds one reference however often it sent an object.
 * - `ignores-empty-write`: `Write("")` on a stream does nothing, even after `Rewind`.
 * - `false-modified`: the embedded object made by reading an empty serial property counts as modified.
 */
export type Doubt = (typeof DOUBTS)[number];

export function doubtsFrom(contrary: true | readonly Doubt[] = []): ReadonlySet<Doubt> {
  if (contrary === true) return new Set(DOUBTS);
  const choices = `It takes true, or an array of: ${DOUBTS.join(", ")}.`;
  if (!Array.isArray(contrary)) throw new TypeError(`The contrary option cannot be ${String(contrary)}. ${choices}`);
  for (const name of contrary)
    if (!DOUBTS.includes(name)) throw new TypeError(`The contrary option has no "${name}". ${choices}`);
  return new Set(contrary);
}
