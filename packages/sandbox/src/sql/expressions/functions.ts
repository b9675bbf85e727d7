import { packList, type Scalar } from "cache-gen/internal";
import { Decimal } from "cache-gen/runtime";
import type { ServerProcess } from "../../engine/process.js";
import { SqlFailure, unmodelled } from "../failures.js";
import type { Call, Expression } from "../syntax/tree.js";
import { calculate, compareNumbers, round, toInteger, toNumber } from "../values/numbers.js";
import { NULL } from "../values/text.js";
import { type Form, isNumber, type SqlType, typeOf } from "../values/types.js";
import { choiceType, heldTo } from "./choices.js";
import { comparison } from "./conditions.js";
import { DATE_FUNCTIONS } from "./date-functions.js";
import { compilePair, compileUnconverted } from "./expressions.js";
import { arithmeticType, derived, numberType } from "./operators.js";
import type { Scope, Value } from "./scope.js";
import { TEXT_FUNCTIONS } from "./text-functions.js";

/** The compiled arguments. The arity has been checked, so a function may take as many as it asked for. */
type Arguments = [Value, Value, Value, ...Value[]];

export interface SqlFunction {
  /** `{FN NAME}` is the spelling in ODBC's braces, and `[NAME]` stands for both spellings. */
  readonly names: string;
  readonly arity: readonly [least: number, most: number];
  compile(args: Arguments, nodes: readonly Expression[], context: SqlType | undefined, scope: Scope): Value;
}

function firstPresent(args: readonly Value[], nodes: readonly Expression[], _context: unknown, scope: Scope): Value {
  const [first, second, third] = args as Arguments;
  // Of two, a literal may be text after a number or a number after text. The first then gives the type.
  const types = [first.type, second.type];
  const isMixed = types.some(isNumber) && types.some(({ form }) => form === "string");
  const deciding = isMixed && !third && second.isConstant && nodes[0]?.kind !== "parameter" ? [first] : args;
  const type = choiceType(nodes, deciding, "COALESCE");
  const choices = heldTo(type, nodes, args, scope);
  return {
    type,
    read(frame) {
      for (const arg of choices) {
        const value = arg.read(frame);
        if (value !== NULL) return value;
      }
      return NULL;
    },
  };
}

const whole = (names: string, rounding: Parameters<typeof round>[2]): SqlFunction => ({
  names,
  arity: [1, 1],
  compile: ([arg]) =>
    derived({ ...numberType(arg.type), scale: 0 }, [arg], ([value = NULL]) => round(toNumber(value), 0, rounding)),
});

const variable = (names: string, form: Form, read: (process: ServerProcess) => Scalar): SqlFunction => ({
  names,
  arity: [0, 0],
  compile: () => ({ type: typeOf(form), read: ({ process }) => read(process) }),
});

const GENERAL_FUNCTIONS: SqlFunction[] = [
  { names: "COALESCE", arity: [2, 140], compile: firstPresent },
  { names: "ISNULL,NVL,{FN IFNULL}", arity: [2, 2], compile: firstPresent },
  {
    // Not the IFNULL of other databases: with two arguments it is NULL unless the first is.
    names: "IFNULL",
    arity: [2, 3],
    compile([tested, ...values], [, ...nodes], _context, scope) {
      const type = choiceType(nodes, values, "IFNULL");
      const results = heldTo(type, nodes, values, scope);
      return { type, read: (frame) => results[tested.read(frame) === NULL ? 0 : 1]?.read(frame) ?? NULL };
    },
  },
  {
    names: "NULLIF",
    arity: [2, 2],
    compile([first, second], nodes, _context, scope) {
      const isEqual = comparison("=", [first, second], scope);
      const isWidened = nodes[0]?.kind === "parameter" && ["integer", "bigint"].includes(first.type.form);
      const type = isWidened ? typeOf("decimal") : { ...first.type, nullable: true, collation: undefined };
      return { type, read: (frame) => (isEqual(frame) ? NULL : first.read(frame)) };
    },
  },
  {
    names: "$LISTBUILD,$LB",
    arity: [1, Number.POSITIVE_INFINITY],
    compile: (args) => ({ type: typeOf("list"), read: (frame) => packList(args.map((arg) => arg.read(frame))) }),
  },
  {
    // Text has no ODBC form of its own, so the logical value reaches the client in any mode.
    names: "%INTERNAL",
    arity: [1, 1],
    compile: ([arg]) => derived(typeOf("string"), [arg], ([value = NULL]) => value),
  },
  variable("$TLEVEL", "integer", ({ level }) => BigInt(level)),
  variable("$ZVERSION", "string", ({ namespace }) => namespace.settings.version),
  variable("$NAMESPACE", "string", ({ currentNamespace }) => currentNamespace),
  {
    names: "[ABS]",
    arity: [1, 1],
    compile: ([arg]) =>
      derived(numberType(arg.type), [arg], ([value = NULL]) => {
        const number = toNumber(value);
        return compareNumbers(number, 0n) < 0 ? calculate("-", 0n, number) : number;
      }),
  },
  whole("[FLOOR]", Decimal.ROUND_FLOOR),
  whole("[CEILING]", Decimal.ROUND_CEIL),
  {
    names: "[ROUND]",
    arity: [2, 3],
    compile: (args) =>
      derived(numberType(args[0].type), args, ([value = NULL, places = NULL, truncates = 0n]) =>
        round(toNumber(value), toInteger(places), toInteger(truncates) ? Decimal.ROUND_DOWN : Decimal.ROUND_HALF_UP),
      ),
  },
  {
    names: "[MOD]",
    arity: [2, 2],
    compile: (args) =>
      derived(arithmeticType("/", args[0].type, args[1].type), args, ([first = NULL, second = NULL]) => {
        const [dividend, divisor] = [toNumber(first), toNumber(second)];
        if (compareNumbers(dividend, 0n) * compareNumbers(divisor, 0n) < 0)
          unmodelled("MOD with one negative operand, which depends on a server's settings", "write #");
        return calculate("#", dividend, divisor);
      }),
  },
];

let byName: Map<string, SqlFunction> | undefined;

function findFunction(name: string): SqlFunction | undefined {
  byName ??= new Map(
    [...GENERAL_FUNCTIONS, ...TEXT_FUNCTIONS, ...DATE_FUNCTIONS].flatMap((known) =>
      known.names
        .replace(/\[(\w+)\]/g, "$1,{FN $1}")
        .split(",")
        .map((spelling) => [spelling, known] as const),
    ),
  );
  return byName.get(name);
}

export function compileCall({ name, args }: Call, scope: Scope, context: SqlType | undefined): Value {
  // Caché has MOD only in ODBC's braces.
  const known = name === "MOD" && scope.compilation.catalog.isCache ? undefined : findFunction(name);
  if (!known) {
    const advice = findFunction(`{FN ${name}}`) ? `; write {fn ${name}(…)}` : "";
    throw new SqlFailure(-359, `The sandbox has no SQL function ${name}${advice}`);
  }
  const [least, most] = known.arity;
  if (args.length < least || args.length > most)
    throw new SqlFailure(-1, `${name} takes ${least === most ? least : `${least} to ${most}`} arguments`);
  const values =
    name === "NULLIF"
      ? compilePair(...(args as [Expression, Expression]), scope)
      : args.map((arg) => compileUnconverted(arg, scope, name === "%ODBCIN" ? context : undefined));
  const value = known.compile(values as Arguments, args, context, scope);
  if (value.isConstant) scope.compilation.checks.push(value.read);
  return value;
}
