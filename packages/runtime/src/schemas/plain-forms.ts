// A class's schema takes what `create` takes, and so the forms that `toJSON()` gives.
import type { z } from "zod";
import { isField } from "../classes/class-info.js";
import { isPlainObject } from "../values/json.js";
import { fromPlain, isBlank, withoutOwnKeys } from "../values/plain.js";
import { refusalOr } from "./checks.js";
import type { ClassRules, PropertyRules } from "./rules.js";
import { report, type Screen } from "./screened.js";

const storedKeys = (properties: ClassRules) =>
  Object.entries(properties).flatMap(([key, rules]) => (isField(rules) && rules.inverse === undefined ? key : []));

/** Turns the JSON form of one value into the form that the schema's type states. */
export const fromJsonForm =
  ({ type }: PropertyRules): Screen =>
  (payload) => {
    const refusal = refusalOr(() => {
      payload.value = fromPlain({ type }, payload.value);
      return undefined;
    });
    return refusal !== undefined && report(payload, refusal);
  };

/** Drops what `create` would pass over, unless the program has given the schema a place for it. */
export function dropOwnKeys(
  payload: z.core.ParsePayload,
  schema: z.ZodType,
  properties: ClassRules,
  own: readonly string[] = [],
): void {
  const { shape, catchall } = (schema as z.ZodObject)._zod.def;
  if (!isPlainObject(payload.value) || catchall?._zod.def.type !== "never") return;
  const unwanted = own.filter((key) => !Object.hasOwn(shape, key));
  const stored = [...storedKeys(properties), ...own.filter((key) => key !== "id")];
  payload.value = withoutOwnKeys(payload.value, unwanted, stored);
}

/** Whether this is the JSON of an embedded object that nothing was put in. `create` leaves such a one untouched. */
export function isBlankJson(properties: ClassRules, value: Record<string, unknown>): boolean {
  const stored = storedKeys(properties);
  return (
    Object.values(properties).some(({ required, type }) => required || type === "embedded") &&
    Object.values(properties).every(({ initial }) => !initial) &&
    Object.keys(value).length === stored.length &&
    stored.every((key) => isBlank(value[key]))
  );
}
