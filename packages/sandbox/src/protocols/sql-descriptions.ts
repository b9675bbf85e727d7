import { packList } from "cache-gen/internal";
import type { Settings } from "../settings/options.js";
import type { Form, ResultColumn, SqlType } from "../sql/values/types.js";
import { hasFeatureBits, SINCE } from "./login.js";

/** The types whose values travel in their logical form. */
const LOGICAL_TYPES: Partial<Record<Form, number>> = { date: 1091, time: 1092, posixTime: 1093 };

/** Auto-increment, case-sensitive, currency, read-only and eight more, with a byte for each. */
const COLUMN_FLAGS = "\0".repeat(12);

/** How the SQL messages of one protocol describe columns and parameters. */
export class Descriptions {
  readonly #settings: Settings;
  readonly #protocol: number;

  constructor(settings: Settings, protocol: number) {
    this.#settings = settings;
    this.#protocol = protocol;
  }

  /** The ODBC type that says so, if values of this type travel in their logical form. */
  logicalType({ form }: SqlType): number | undefined {
    const { contrary, product } = this.#settings;
    const isLogical = contrary.has("logical-dates") || (form === "posixTime" && product === "iris");
    return isLogical && this.#protocol >= SINCE.logicalDates ? LOGICAL_TYPES[form] : undefined;
  }

  /** What comes before a query's columns. The driver of protocol 57 expects it whatever was granted. */
  get featureItem(): string {
    const isSent = this.#protocol === SINCE.featureBits || this.#settings.contrary.has("feature-item");
    return isSent && hasFeatureBits(this.#settings, this.#protocol) ? packList([0n]) : "";
  }

  columns(columns: readonly ResultColumn[]): string {
    const items = columns.flatMap((column) => [
      column.name,
      ...this.#type(column),
      column.name,
      "",
      "",
      "",
      COLUMN_FLAGS,
    ]);
    return packList([BigInt(columns.length), ...items]);
  }

  parameters(types: readonly SqlType[]): string {
    const flags = this.#protocol >= SINCE.parameterFlags ? [1n] : [];
    return packList([BigInt(types.length), ...types.flatMap((type) => this.#type(type)), ...flags]);
  }

  #type(type: SqlType): bigint[] {
    return [this.logicalType(type) ?? type.odbcType, type.precision, type.scale, type.nullable].map(BigInt);
  }
}
