// What a schema must know of each property: its descriptor, and all that the server checks or fills in at the save.
import {
  exactNumber,
  isField,
  isNumericText,
  limitChecker,
  type PropertyRules,
  patternToRegExp,
  type SaveLimits,
  type Scalar,
  textOf,
} from "cache-gen/internal";
import { Decimal } from "cache-gen/runtime";
import type { Parameters } from "../model/definitions.js";
import type { CompiledClass, CompiledProperty, Library } from "../model/library.js";
import { isExpression, numericLimit } from "../model/value-types.js";
import type { Member } from "./members.js";
import type { ClassPlan, Plan } from "./plan.js";

type PropertyMember = Pick<Extract<Member, { kind: "properties" }>, "property" | "descriptor">;

const NUMBERS = /^(integer|bigint|decimal|float|double|date|time|posixTime|filemanDate|filemanTimestamp)(Text)?$/;
const COUNTERS = ["%Library.Counter", "%Library.AutoIncrement"];
const isTimestamp = (text: string) => /^\d{4}-\d\d-\d\d( \d\d:\d\d:\d\d(\.\d{1,9})?)?$/.test(text);

export function saveLimits({ descriptor: { type, values } }: PropertyMember, parameters: Parameters): SaveLimits {
  const { MINLEN, MAXLEN, PATTERN = "", MINVAL, MAXVAL = "", VALUELIST = "" } = parameters;
  if (type === "string" || type === "binary")
    return {
      minLength: numericLimit(MINLEN),
      maxLength: numericLimit(MAXLEN),
      pattern: patternToRegExp(PATTERN) && PATTERN,
    };
  const isLiteral = NUMBERS.test(type) ? isNumericText : type.startsWith("timestamp") ? isTimestamp : undefined;
  if (!isLiteral) return {};
  // A date before 1840-12-31 is negative, and needs a MINVAL that allows it.
  const min = MINVAL || (type === "date" || type === "dateText" ? "0" : "");
  const items = values || isExpression(VALUELIST) ? [] : VALUELIST.split(VALUELIST.charAt(0)).filter(Boolean);
  return {
    min: isLiteral(min) ? min : undefined,
    max: isLiteral(MAXVAL) ? MAXVAL : undefined,
    among: items.length > 0 ? items.filter(isLiteral) : undefined,
  };
}

const isAssigned = (library: Library, { identity, sqlComputed, collection, type }: CompiledProperty) =>
  identity || sqlComputed || (!collection && library.find(type)?.primaryChain.some((name) => COUNTERS.includes(name)));

/** Undefined for an expression, which only a server can work out. */
function literalValue(source: string) {
  return /^"([^"]|"")*"$/.test(source) ? source.slice(1, -1).replaceAll('""', '"') : exactNumber(source);
}

/** Text that no server takes for a value of this type. */
function isOfWrongKind(type: string, start: unknown): boolean {
  if (typeof start !== "string" || (type === "double" && /^[+-]?(INF|INFINITY|NAN)$/i.test(start))) return false;
  if (NUMBERS.test(type) || type === "boolean") return !/^[+-]*(\d+\.?\d*|\.\d+)(E[+-]?\d+)?$/i.test(start.trim());
  return type.startsWith("filemanTime") && !/^\d/.test(start.trim());
}

const SECONDS_A_DAY = 86_400;
const LAST_DAY = 2_980_013;
const MOMENT = /^\d{4}-(0?[1-9]|1[0-2])-(0?[1-9]|[12]\d|3[01])($|[ T]([01]?\d|2[0-3]):[0-5]?\d(:[0-5]?\d)?(?![\d:]))/;

/** A value that is no day, time or moment, whatever limits the property has. */
function isOffTheCalendar(type: string, text: string): boolean {
  if (/^time(Text)?$/.test(type)) return Number(text) < 0 || Number(text) >= SECONDS_A_DAY;
  if (/^date(Text)?$/.test(type)) return Math.trunc(Number(text)) > LAST_DAY;
  return type.startsWith("timestamp") && !MOMENT.test(text.trim());
}

/** The save cuts and rounds a value before it checks the limits. */
function normalised(start: Scalar, { type, scale, truncateAt }: PropertyMember["descriptor"]): string {
  const text = textOf(start);
  if (!NUMBERS.test(type) || !isNumericText(text)) return text.slice(0, truncateAt);
  if (type === "integer" || type === "bigint") return new Decimal(text).trunc().toFixed();
  return scale === undefined ? text : new Decimal(text).toFixed(scale, Decimal.ROUND_HALF_UP);
}

/** Whether a new object of this class holds anything before it is given values. */
function startsFilled(library: Library, compiled: CompiledClass | undefined, seen = new Set<unknown>()): boolean {
  if (compiled?.kind !== "serial" || seen.has(compiled)) return false;
  seen.add(compiled);
  return [...compiled.properties.values()].some(
    ({ initialExpression = '""', collection, type }) =>
      initialExpression !== '""' || (!collection && startsFilled(library, library.find(type), seen)),
  );
}

/** `keyPaths` are those of the IdKey, from this property down. */
export function propertyRules(
  plan: Plan,
  owner: ClassPlan,
  member: PropertyMember,
  keyPaths: string[][],
): PropertyRules {
  const { library } = plan;
  const { property } = member;
  const { type, class: className, collection, values, scale, truncateAt, required } = member.descriptor;
  const limits = { ...saveLimits(member, library.effectiveParameters(property)), values };
  const start = literalValue(property.initialExpression ?? '""');
  // The first save checks an initial value too, so one that breaks a limit has to be replaced.
  const isChecked = start !== undefined && start !== "" && owner.compiled.kind === "persistent";
  const startsUnfit =
    isChecked &&
    ((!collection && (isOfWrongKind(type, start) || isOffTheCalendar(type, textOf(start)))) ||
      // A VALUELIST is matched as text, so "01" is not 1.
      limitChecker({ values })(start) !== undefined ||
      limitChecker(limits)(normalised(start, member.descriptor)) !== undefined);
  const inner = keyPaths.filter((path) => path.length > 0);
  const part = type === "embedded" && !collection ? library.find(className ?? "") : undefined;
  const isRequired = required || property.required || property.cardinality === "parent" || keyPaths.length > 0;
  // An embedded object is made when it is first read, and a private one never is.
  const hasInitial =
    (start !== "" && !startsUnfit) || (inner.length === 0 && !property.private && startsFilled(library, part));
  return {
    ...{ type, class: className, collection, scale, truncateAt, ...limits },
    required: isRequired || undefined,
    initial: (isRequired && hasInitial) || undefined,
    assigned: (isRequired && isAssigned(library, property)) || undefined,
    mustBeGiven: (startsUnfit && !isRequired) || undefined,
    key: keyPaths.length > inner.length || undefined,
    properties:
      part && inner.length > 0 && plan.names.has(part.name)
        ? Object.fromEntries(classRules(plan, plan.of(part), inner))
        : undefined,
  } as PropertyRules;
}

function memberRules(
  plan: Plan,
  { descriptor: { class: className = "", inverse = "" } }: PropertyMember,
): PropertyRules {
  const compiled = plan.names.has(className) ? plan.library.find(className) : undefined;
  const members = compiled ? [...plan.of(compiled).members.values()] : [];
  const side = members.find(({ member }) => member.kind === "properties" && member.name === inverse);
  return { type: "reference", class: className, collection: "list", inverse: side?.key ?? inverse };
}

export const idKeyPaths = ({ kind, indexes }: CompiledClass) =>
  [...indexes.values()].flatMap(({ idKey, properties }) =>
    idKey && kind === "persistent" ? properties.map((path) => path.split(".")) : [],
  );

/** The properties that `create` takes, by their TypeScript names. */
export function classRules(
  plan: Plan,
  owner: ClassPlan,
  keyPaths = idKeyPaths(owner.compiled),
): Map<string, PropertyRules> {
  const rules = new Map<string, PropertyRules>();
  for (const { key, member } of owner.members.values()) {
    if (member.kind !== "properties") continue;
    const { readOnly, calculated, many } = member.descriptor;
    if (many) rules.set(key, memberRules(plan, member));
    if (readOnly || calculated || many) continue;
    const paths = keyPaths.filter(([name]) => name === member.name).map((path) => path.slice(1));
    rules.set(key, propertyRules(plan, owner, member, paths));
  }
  return rules;
}

/** The keys of `toJSON()` that `create` passes over. Undefined if there are none. */
export function ownKeysOf({ runtimeBase, members }: ClassPlan): string[] | undefined {
  const keys = runtimeBase === "Persistent" ? ["id"] : [];
  for (const { key, member } of members.values())
    if (member.kind === "properties" && member.descriptor.readOnly && isField(member.descriptor)) keys.push(key);
  return keys.length > 0 ? keys : undefined;
}
