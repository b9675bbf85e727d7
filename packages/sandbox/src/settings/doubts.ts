const DOUBTS = [
  "lowers-lock",
  "counts-once",
  "ignores-empty-write",
  "false-modified",
  "early-dictionary",
  "stub-on-accessors",
  "null-parameters",
  "null-bodies",
  "strict-void",
  "terse-exceptions",
  "odbc-login",
  "feature-item",
  "logical-dates",
  "no-delimited-identifiers",
  "no-get-row",
  "function-runs-twice",
  "short-function-text",
  "late-privileges",
  "bare-query-results",
  "sorted-star",
  "logout-opens-session",
  "gateway-times-out",
] as const;

/**
 * A behaviour of a server that no source settles, named for the reading that the sandbox does not take by default.
 * docs/sandbox.md gives both readings of each.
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
