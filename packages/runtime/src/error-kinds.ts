/** One error inside a `%Status`. */
export interface StatusEntry {
  /** A Caché error number, or text such as `<Ens>ErrGeneral`. */
  readonly code: number | string;
  readonly parameters: readonly string[];
}

/** Why the server refused a write, whether it was made through an object or in SQL. */
export type ErrorKind = "unique" | "required" | "invalid" | "version" | "lock" | "referenced" | "other";

const KINDS: readonly { kind: ErrorKind; statusCodes: readonly unknown[]; sqlcodes: readonly number[] }[] = [
  { kind: "unique", statusCodes: [5805, 5808], sqlcodes: [-119, -120, -125] },
  { kind: "required", statusCodes: [5659], sqlcodes: [-108] },
  {
    kind: "invalid",
    statusCodes: [5802, 7201, 7202, 7203, 7204, 7205, 7206, 7207, 7208, 7209],
    sqlcodes: [-104, -105, -146, -147],
  },
  { kind: "version", statusCodes: [5800], sqlcodes: [-139] },
  { kind: "lock", statusCodes: [5803, 5804], sqlcodes: [-110, -114] },
  { kind: "referenced", statusCodes: [5823, 5829, 5831], sqlcodes: [-121, -122, -123, -124] },
];

/** The errors of a `%Status` whose parameters are an SQLCODE and its message. */
export const wrapsSqlcode = ({ code }: StatusEntry): boolean => code === 5540 || code === 5521;

export const kindOfSqlcode = (sqlcode: number): ErrorKind | undefined =>
  KINDS.find(({ sqlcodes }) => sqlcodes.includes(sqlcode))?.kind;

export const kindOfEntry = (entry: StatusEntry): ErrorKind | undefined =>
  wrapsSqlcode(entry)
    ? kindOfSqlcode(Number(entry.parameters[0]))
    : KINDS.find(({ statusCodes }) => statusCodes.includes(entry.code))?.kind;
