import { Misfit, type Scalar, textOf, unpackList } from "cache-gen/internal";
import { upperCase } from "../../basics/locale.js";
import { misleading, SqlFailure, unmodelled } from "../failures.js";
import type { Comparison, Condition, Expression } from "../syntax/tree.js";
import { compareKeys, hashOf, keysFor, sharedCollation } from "../values/keys.js";
import { charactersOf, collate, isLike, NULL } from "../values/text.js";
import { isNumber, isStream, typeOf } from "../values/types.js";
import {
  compileExpression,
  compilePair,
  compileSubquery,
  compileUnconverted,
  onlyColumnType,
  takesContext,
} from "./expressions.js";
import { type Frame, once, type Scope, type Test, type Value } from "./scope.js";

const OUTCOMES: Record<Comparison, (order: number) => boolean> = {
  "=": (order) => order === 0,
  "<>": (order) => order !== 0,
  "<": (order) => order < 0,
  "<=": (order) => order <= 0,
  ">": (order) => order > 0,
  ">=": (order) => order >= 0,
};

export function compileCondition(node: Condition, scope: Scope): Test {
  switch (node.kind) {
    case "and":
    case "or":
      return junction(
        node.operands.map((operand) => compileCondition(operand, scope)),
        node.kind === "or",
      );
    case "not": {
      const test = compileCondition(node.operand, scope);
      return (frame) => {
        const outcome = test(frame);
        return outcome === undefined ? undefined : !outcome;
      };
    }
    case "compare":
      return comparison(node.operator, compilePair(node.left, node.right, scope), scope);
    case "isNull": {
      const { read } = compileExpression(node.left, scope);
      return (frame) => read(frame) === NULL;
    }
    case "exists": {
      const { rows } = compileSubquery(node.query, scope);
      return (frame) => rows(frame).length > 0;
    }
    case "inQuery":
      return compileInQuery(node, scope);
    case "inList":
      return compileInList(node.left, node.right, scope);
    default:
      return compileMatch(node, scope);
  }
}

/** `decisive` is the outcome that settles it: true for OR, and false for AND. */
const junction =
  (tests: readonly Test[], decisive: boolean): Test =>
  (frame) => {
    let otherwise: boolean | undefined = !decisive;
    for (const test of tests) {
      const outcome = test(frame);
      if (outcome === decisive) return decisive;
      if (outcome === undefined) otherwise = undefined;
    }
    return otherwise;
  };

/** What follows from a constant is worked out once, as the run starts. */
function following<T>({ isConstant, read }: Value, { compilation }: Scope, compute: (value: Scalar) => T) {
  const reader = (frame: Frame) => compute(read(frame));
  if (!isConstant) return reader;
  const remembered = once(reader);
  compilation.checks.push(remembered);
  return remembered;
}

export function comparison(operator: Comparison, [left, right]: readonly [Value, Value], scope: Scope): Test {
  const [leftKeyOf, rightKeyOf] = keysFor(left, right);
  const [readLeft, readRight] = [following(left, scope, leftKeyOf), following(right, scope, rightKeyOf)];
  const ordersNumbers =
    /^[<>]=?$/.test(operator) && [left, right].some((side) => isNumber(side.type) && !side.isConstant);
  return (frame) => {
    const [ours, theirs] = [readLeft(frame), readRight(frame)];
    if (ours === undefined || theirs === undefined) return undefined;
    const text = ordersNumbers && [ours, theirs].find((key) => typeof key === "string");
    if (text) misleading(`to compare a number with the text "${text}" for size`, "give a number");
    return OUTCOMES[operator](compareKeys(ours, theirs));
  };
}

function compileInQuery({ left, query }: Condition & { kind: "inQuery" }, scope: Scope): Test {
  const relation = compileSubquery(query, scope);
  const type = onlyColumnType(relation);
  const value = compileExpression(left, scope, takesContext(left, scope) ? type : undefined);
  const [keyOf, memberKeyOf] = keysFor(value, { type });
  const gather = (frame: Frame) => new Set(relation.rows(frame).map(([member = NULL]) => hashOf(memberKeyOf(member))));
  const membersOf = relation.isCorrelated ? gather : once(gather);
  return (frame) => {
    const [key, members] = [keyOf(value.read(frame)), membersOf(frame)];
    if (members.size === 0) return false;
    if (key !== undefined && members.has(hashOf(key))) return true;
    return key === undefined || members.has(hashOf(undefined)) ? undefined : false;
  };
}

function itemsOf(list: Scalar): Scalar[] {
  try {
    return unpackList(textOf(list)).map((item) => (item ?? NULL) as Scalar);
  } catch (error) {
    throw error instanceof Misfit ? new SqlFailure(-400, "Fatal error occurred: <LIST>; %INLIST takes a list") : error;
  }
}

function compileInList(left: Expression, right: Expression, scope: Scope): Test {
  const [value, list] = [compileExpression(left, scope), compileUnconverted(right, scope, typeOf("list"))];
  const [keyOf, memberKeyOf] = keysFor(value, { type: typeOf("string"), isConstant: true });
  const membersOf = following(
    list,
    scope,
    (packed) => new Set(itemsOf(packed).map((item) => hashOf(memberKeyOf(item)))),
  );
  return (frame) => {
    const key = keyOf(value.read(frame));
    return key === undefined || list.read(frame) === NULL ? undefined : membersOf(frame).has(hashOf(key));
  };
}

/** These look at the logical value as text, whatever its type. */
function compileMatch(node: Condition & { kind: "like" | "startsWith" | "contains" | "inList" }, scope: Scope): Test {
  const [value, pattern] = [compileExpression(node.left, scope), compileExpression(node.right, scope)];
  if (isStream(value.type)) throw new SqlFailure(-313, "The sandbox tests a stream only for NULL");
  const escapeWith = node.kind === "like" && node.escapeWith && compileExpression(node.escapeWith, scope);
  const collation = node.kind === "contains" ? "EXACT" : sharedCollation(value.type, pattern.type);
  return (frame) => {
    const [subject, sought] = [value.read(frame), pattern.read(frame)];
    // A NULL prefix is an empty one.
    if (subject === NULL || (sought === NULL && node.kind !== "startsWith")) return undefined;
    const [text, part] = [collate(subject, collation), collate(sought, collation)];
    if (node.kind !== "like") return node.kind === "startsWith" ? text.startsWith(part) : text.includes(part);
    if (part.length < charactersOf(sought).length)
      unmodelled(`a LIKE pattern whose end the collation ${collation} drops`, "apply %EXACT to the column");
    const mark = escapeWith ? textOf(escapeWith.read(frame)) : undefined;
    if (mark !== undefined && mark.length !== 1) throw new SqlFailure(-400, "ESCAPE takes one character");
    return isLike(text, part, mark && collation.includes("UPPER") ? upperCase(mark) : mark);
  };
}
