import type { CacheValue } from "../api/types.js";
import type { Catalog } from "../classes/catalog.js";
import { type ClassInfo, resultForm, UNTYPED } from "../classes/class-info.js";
import type { MethodDescriptor, ValueType } from "../classes/descriptor.js";
import type { Batch } from "../drivers/batch.js";
import { StepResult } from "../drivers/driver.js";
import { type Subject, UsageError } from "../errors.js";
import type { Session } from "../session/session.js";
import type { ObjectState } from "../unit-of-work/object-state.js";
import { reading, sending } from "../values/marshalling.js";
import { Arguments, UNTYPED_ARGUMENTS } from "./arguments.js";
import { incoming } from "./incoming.js";
import { operandOf, outgoing } from "./outgoing.js";

const ANY_VALUE: ValueType = { type: "value" };

export function assertName(name: unknown, what: string): asserts name is string {
  if (typeof name === "string" && name !== "" && name.length <= 500) return;
  throw new UsageError("INVALID_ARGUMENT", `The ${what} name must be text of 1 to 500 characters.`);
}

async function prepareClasses(session: Session, catalog: Catalog, types: readonly ValueType[]): Promise<void> {
  for (const { class: name } of types)
    if (name && catalog.has(name)) await session.classes.prepare(await catalog.load(name));
}

/** Reads a step's value whole, if its type needs more than the value itself. */
function readWhole(
  batch: Batch,
  value: StepResult,
  declared: ValueType,
  catalog: Catalog | undefined,
  always = false,
): StepResult {
  const form = resultForm(declared, catalog);
  return form.read === "value" && !form.collection ? value : batch.read(value, form, { always });
}

/** Calls a method, then refreshes the receiver and the object arguments. A string target is a class. */
export function callTyped(
  session: Session,
  info: ClassInfo,
  target: ObjectState | string,
  method: MethodDescriptor & { name: string },
  values: readonly unknown[],
): Promise<unknown> {
  const subject: Subject =
    typeof target === "string" ? { className: target, member: method.name } : target.subject(method.name);
  const args = new Arguments(session, subject, method.args ?? [], values);
  const involved = typeof target === "string" ? args.objects : [target, ...args.objects];
  const { returns } = method;
  const expect = !returns ? "void" : returns.type === "status" && !returns.collection ? "status" : "value";
  const catalog = info.generated?.catalog;

  return session.turn(subject, async (turn) => {
    session.classes.know(catalog);
    if (catalog && (returns?.class || args.outputs.length > 0)) {
      await prepareClasses(session, catalog, [returns ?? ANY_VALUE, ...args.outputs.map((output) => output.declared)]);
    }
    for (const state of involved) state.detectEdits();
    const batch = turn.batch();
    const call = batch.call(operandOf(target, batch), method.name, args.addTo(batch), { expect });
    const result = returns && expect === "value" ? readWhole(batch, call, returns, catalog) : undefined;
    const outputs = args.outputs.map(({ declared }, index) =>
      readWhole(batch, new StepResult(call.step, index + 1), declared, catalog, true),
    );
    for (const state of involved) batch.snapshot(state.root.isTracked ? state.root : state);
    for (const state of involved) if (state.owner) batch.snapshot(state);

    const outcome = await turn.attempt(batch);
    session.objects.lastSideEffectAt = session.objects.tick();
    for (const state of involved) state.root.usedAt = session.objects.lastSideEffectAt;
    // A method that fails with a status has often explained itself in its Output arguments.
    if (outcome.ran(call) && (!outcome.error || outcome.fault(call)?.status !== undefined)) {
      for (const [index, { variable, declared, subject }] of args.outputs.entries()) {
        const content = outcome.content(outputs[index] as StepResult);
        try {
          variable.value = reading(subject, () => incoming(session, declared, content, catalog));
        } catch (error) {
          throw outcome.error ?? error;
        }
      }
    }
    outcome.check();
    return result && returns && reading(subject, () => incoming(session, returns, outcome.content(result), catalog));
  });
}

export async function callUntyped(
  session: Session,
  target: ObjectState | string,
  name: string,
  values: readonly unknown[],
  wantsValue: boolean,
): Promise<CacheValue> {
  assertName(name, "method");
  const method = { name, args: UNTYPED_ARGUMENTS, returns: wantsValue ? ANY_VALUE : undefined };
  return (await callTyped(session, UNTYPED, target, method, values)) as CacheValue;
}

export async function getProperty(state: ObjectState, name: string, declared = ANY_VALUE): Promise<unknown> {
  assertName(name, "property");
  const { session } = state;
  const catalog = state.info.generated?.catalog;
  const subject = state.subject(name);
  return await session.turn(subject, async (turn) => {
    if (catalog) await prepareClasses(session, catalog, [declared]);
    state.detectEdits();
    const batch = turn.batch();
    const value = readWhole(batch, batch.get(operandOf(state, batch), name), declared, catalog);
    const content = (await turn.run(batch)).content(value);
    return reading(subject, () => incoming(session, declared, content, catalog));
  });
}

export async function setProperty(
  state: ObjectState,
  name: string,
  declared: ValueType | undefined,
  value: unknown,
): Promise<void> {
  assertName(name, "property");
  const subject = state.subject(name);
  const checked = sending(subject, () => outgoing(state.session, declared ?? ANY_VALUE, value));
  await state.session.turn(subject, async (turn) => {
    const batch = turn.batch();
    batch.add({ op: "set", target: operandOf(state, batch), property: name, value: operandOf(checked, batch) });
    batch.snapshot(state);
    state.touch();
    await turn.run(batch);
  });
}
