import type { Temporal } from "temporal-polyfill";
import type { Decimal } from "./decimal.js";
import type { ListInput } from "./list.js";
import type { Status } from "./status.js";

/** What can be sent as one logical value where no type is declared. */
export type ScalarInput =
  | string
  | number
  | bigint
  | boolean
  | Decimal
  | Uint8Array
  | ListInput
  | Status
  | Temporal.PlainDate
  | Temporal.PlainTime
  | Temporal.PlainDateTime
  | null;
