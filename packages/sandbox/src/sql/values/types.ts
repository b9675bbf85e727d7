import { isStreamName, type ValueType } from "cache-gen/internal";
import { SqlFailure } from "../failures.js";

/** What a result's metadata says of a column. */
export interface ColumnType {
  readonly clientType: number;
  readonly odbcType: number;
  readonly precision: number;
  readonly scale: number;
  readonly nullable: boolean;
}

/** As a COLLATION parameter spells it, in upper case: `EXACT`, `SQLUPPER`, `SQLSTRING(20)`. */
export type Collation = string;

/** The type of a column or expression, which is known before any row is read. */
export interface SqlType extends ColumnType {
  /** The logical form. The metadata does not tell it, since several forms share one ODBC type. */
  readonly form: Form;
  /** A text column's, or the one that a collation function gave. Other text has none of its own. */
  readonly collation?: Collation | undefined;
  /** The MINVAL of a `%Date`, below which its OdbcToLogical refuses a date. */
  readonly earliest?: number | undefined;
  /** A list's ODBCDELIMITER, if it is not a comma. */
  readonly delimiter?: string | undefined;
  /** The type of a list collection's elements. */
  readonly element?: SqlType | undefined;
  /** What ODBC mode shows for each value of an `%EnumString`. */
  readonly labels?: ReadonlyMap<string, string> | undefined;
}

/** Client type, ODBC type and precision. */
const FORMS = {
  null: [10, 12, 4096],
  string: [10, 12, 4096],
  binary: [1, -3, 50],
  list: [6, 12, 4096],
  status: [11, 12, 4096],
  binaryStream: [12, -4, 2147483647],
  characterStream: [13, -1, 2147483647],
  stream: [13, -1, 2147483647],
  boolean: [16, -7, 1],
  integer: [5, 4, 10],
  bigint: [18, -5, 19],
  decimal: [14, 2, 19],
  float: [3, 8, 15],
  double: [3, 8, 15],
  date: [2, 9, 10],
  mvDate: [5, 9, 10],
  filemanDate: [19, 9, 10],
  time: [8, 10, 8],
  filemanTime: [8, 10, 8],
  timestamp: [9, 11, 19],
  posixTime: [9, 11, 26],
  filemanTimestamp: [20, 11, 19],
} as const;

export type Form = keyof typeof FORMS;

export const VARCHAR = 12;

export function typeOf(form: Form, details?: Partial<SqlType>): SqlType {
  const [clientType, odbcType, precision] = FORMS[form];
  return { form, clientType, odbcType, precision, scale: 0, nullable: true, ...details };
}

export function columnType({ type, required, scale = 0 }: ValueType, maxLength?: number): SqlType {
  const known = typeOf(Object.hasOwn(FORMS, type) ? (type as Form) : "string", { scale, nullable: !required });
  return { ...known, precision: maxLength ?? known.precision };
}

/** From the narrowest to the widest. */
const NUMBERS: readonly Form[] = ["boolean", "integer", "bigint", "decimal", "float", "double"];

export const isNumber = ({ form }: SqlType): boolean => NUMBERS.includes(form);

export const isStream = ({ form }: SqlType): boolean => isStreamName(form as ValueType["type"]);

export const isApproximate = ({ form }: SqlType): boolean => form === "double" || form === "float";

/** The one type of values that stand in the same place: the results of a CASE, or a column of a UNION. */
export function commonType(types: readonly SqlType[], place: string): SqlType {
  const known = types.filter(({ form }) => form !== "null");
  const [first = typeOf("null")] = known;
  const [scale, precision] = (["scale", "precision"] as const).map((size) =>
    known.reduce((most, type) => Math.max(most, type[size]), first[size]),
  ) as [number, number];
  const forms = new Set(known.map(({ form }) => form));
  const collation = known.every((type) => type.collation === first.collation) ? first.collation : undefined;
  if (forms.size <= 1) return { ...first, scale, precision, collation, nullable: true };
  if (known.every(isNumber)) return typeOf(NUMBERS.findLast((form) => forms.has(form)) as Form, { scale });
  if (forms.size === 2 && forms.has("string") && forms.has("timestamp")) return typeOf("string");
  throw new SqlFailure(-378, `Datatype mismatch in ${place}: ${[...forms].join(" and ")}; use CAST`);
}

export interface ResultColumn extends SqlType {
  readonly name: string;
}
