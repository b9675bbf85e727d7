import type { CacheObject } from "../api/cache-object.js";
import type { CacheInput } from "../api/types.js";
import type { ClassInfo, Property } from "../classes/class-info.js";
import { isStreamName } from "../classes/descriptor.js";
import { MarshalError, ServerError, type Subject, UsageError } from "../errors.js";
import type { Session } from "../session/session.js";
import type { Turn } from "../session/turn.js";
import type { CacheStream, StreamSource } from "../streams/stream.js";
import { type ObjectState, stateOf } from "../unit-of-work/object-state.js";
import { isPlainObject } from "../values/json.js";
import { Oref, show } from "../values/wire.js";
import { Arguments, UNTYPED_ARGUMENTS } from "./arguments.js";

export interface CreateOptions {
  /** The arguments of `%OnNew`, as logical values. */
  args?: readonly (CacheInput | undefined)[];
}

/** `%New` leaves its reason in a variable, which only this method is documented to show. */
async function refusal(turn: Turn, subject: Subject): Promise<ServerError> {
  let reason = "";
  const batch = turn.batchWithoutEdits();
  batch.call("%SYSTEM.OBJ", "DisplayError", [], { tolerant: true, quiet: true });
  await turn.attempt(batch, (text) => {
    reason += text;
  });
  return new ServerError(
    `%New gave no object. ${reason.trim() || "The class may be abstract, or its %OnNew refused."}`,
    subject,
  );
}

async function embeddedElement(state: ObjectState, property: Property, item: unknown): Promise<unknown> {
  const catalog = state.info.generated?.catalog;
  if (!isPlainObject(item) || !property.class || !catalog?.has(property.class)) return item;
  return createObject(state.session, await catalog.load(property.class), item);
}

async function assign(state: ObjectState, values: unknown): Promise<void> {
  if (!isPlainObject(values))
    throw new MarshalError("INVALID_VALUE", `expected initial values, got ${show(values)}`, state.subject("create"));
  for (const [key, value] of Object.entries(values)) {
    if (value === undefined) continue;
    const slot = state.slot(key);
    const { property } = slot;
    if (isStreamName(property.type) && !property.calculated)
      await (slot.read() as CacheStream).write(value as StreamSource);
    else if (property.type !== "embedded") slot.write(value);
    else if (isPlainObject(value) && !property.collection) await assign(stateOf(slot.read() as object), value);
    else if (Array.isArray(value))
      slot.write(await Promise.all(value.map((item) => embeddedElement(state, property, item))));
    else if (value instanceof Map) {
      const entries = [...value].map(
        async ([name, item]) => [name, await embeddedElement(state, property, item)] as const,
      );
      slot.write(new Map(await Promise.all(entries)));
    } else slot.write(value);
  }
}

export async function createObject(
  session: Session,
  info: ClassInfo,
  values: unknown = {},
  options: CreateOptions = {},
  className = info.name,
): Promise<CacheObject> {
  const subject = { className, member: "%New" };
  if (options.args && !Array.isArray(options.args))
    throw new UsageError("INVALID_ARGUMENT", "args must be an array.", subject);
  const args = new Arguments(session, subject, UNTYPED_ARGUMENTS, options.args ?? []);
  const state = await session.turn(subject, async (turn) => {
    await session.classes.prepare(info);
    const batch = turn.batch();
    const created = batch.call(className, "%New", args.addTo(batch));
    batch.read(created, { read: "object" }, { quiet: true });
    for (const argument of args.objects) batch.snapshot(argument);
    const oref = (await turn.run(batch)).value(created);
    if (!(oref instanceof Oref)) throw await refusal(turn, subject);
    return session.objects.adopt(oref);
  });
  try {
    await assign(state, values);
  } catch (error) {
    session.objects.retire(state, "disposed");
    throw error;
  }
  return state.object;
}
