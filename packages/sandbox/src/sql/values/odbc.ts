// Each datatype's LogicalToOdbc and OdbcToLogical.
import { Misfit, packList, type Scalar, textOf, unpackList } from "cache-gen/internal";
import { MError, statusText } from "../../basics/errors.js";
import { SqlFailure } from "../failures.js";
import { dateKindOf, logicalToOdbc, odbcToLogical } from "./dates.js";
import { NULL } from "./text.js";
import type { SqlType } from "./types.js";

/** Whether a value of this type is given differently in ODBC mode. */
export const hasOdbcForm = (type: SqlType): boolean =>
  dateKindOf(type) !== undefined || type.form === "list" || type.labels !== undefined;

function converted(type: SqlType, value: Scalar): Scalar {
  const { form, labels, element, delimiter = "," } = type;
  if (form === "list")
    return unpackList(textOf(value))
      .map((item = NULL) => textOf(element ? toOdbc(element, item) : item))
      .join(delimiter);
  if (form === "status") return textOf(value) === "1" ? value : statusText(value);
  if (labels) return labels.get(textOf(value)) ?? NULL;
  return form !== "timestamp" && dateKindOf(type) ? logicalToOdbc(type, value) : value;
}

/** A cell as ODBC mode gives it. Throws `MError` for a value that its datatype cannot convert. */
export function toOdbc(type: SqlType, value: Scalar): Scalar {
  try {
    return value === NULL ? value : converted(type, value);
  } catch (error) {
    if (!(error instanceof Misfit || error instanceof SqlFailure)) throw error;
    throw new MError(type.form === "list" ? "LIST" : "ILLEGAL VALUE", error.message);
  }
}

/** A parameter or literal of ODBC mode as a logical value. Throws `SqlFailure`. */
export function fromOdbc(type: SqlType, value: Scalar): Scalar {
  const { form, labels, element, delimiter = "," } = type;
  if (value === NULL) return value;
  if (form === "list") {
    const items = textOf(value).split(delimiter);
    return packList(element ? items.map((item) => fromOdbc(element, item)) : items);
  }
  if (labels) return [...labels].find(([, label]) => label === textOf(value))?.[0] ?? NULL;
  return dateKindOf(type) ? odbcToLogical(type, value) : value;
}
