import type { CacheObject } from "../api/cache-object.js";
import type { ClassInfo } from "../classes/class-info.js";
import type { KeyDescriptor } from "../classes/descriptor.js";
import { type Batch, failedStatus, type Outcome } from "../drivers/batch.js";
import { type Argument, type Content, StepResult } from "../drivers/driver.js";
import { MarshalError, NotFoundError, StatusError, type Subject, UsageError } from "../errors.js";
import type { Session } from "../session/session.js";
import type { Turn } from "../session/turn.js";
import type { ObjectState } from "../unit-of-work/object-state.js";
import { ByRef } from "../values/list-format.js";
import { reading, sending } from "../values/marshalling.js";
import { bytesToText, expected, isTrue, Oref, type Wire } from "../values/wire.js";
import { Arguments } from "./arguments.js";
import { idText } from "./ids.js";
import { assertClass } from "./incoming.js";

export interface OpenOptions {
  /** 0: no locks; 1: atomic read; 2: shared while loading; 3: shared, and 4: exclusive, until disposed. */
  concurrency?: -1 | 0 | 1 | 2 | 3 | 4;
  /** Milliseconds to wait for the lock, rounded up to whole seconds. Default: the server's, usually 10 s. */
  lockTimeout?: number;
}

const NOT_FOUND_CODES = [5809, 5770];
const FIRST_RETAINED_LOCK = 3;

/**
 * Opening an id that is in the server's memory gives that copy, however old. It is reloaded in the same batch
 * unless that could lose something that the server's modified flag does not show.
 */
export const canReloadAtOnce = (session: Session, info: ClassInfo): boolean =>
  !info.onOpen && !session.objects.anyMoved;

export interface Opened {
  readonly state: ObjectState;
  readonly reloaded: boolean;
}

/** Takes one object from a reply; undefined if it does not exist. Any other failure, such as a lock, is an error. */
export function takeOpened(
  session: Session,
  info: ClassInfo,
  [object, status, reloaded]: readonly Content[],
  subject: Subject,
): Opened | undefined {
  if (!(object instanceof Oref)) {
    const failure = failedStatus(status);
    if (failure && !NOT_FOUND_CODES.includes(failure.codes[0] as number)) throw new StatusError(failure, subject);
    return undefined;
  }
  const state = session.objects.adopt(object);
  reading(subject, () => assertClass(state, info.name, info.generated?.catalog));
  return { state, reloaded: isTrue(reloaded as Wire) };
}

/** Reloads, in a second batch, the unedited objects that the first left as they were. */
export async function reloadTheRest(
  turn: Turn,
  info: ClassInfo,
  opened: readonly Opened[],
  first: Outcome,
  locking: boolean,
): Promise<void> {
  const stale = opened.filter(({ state, reloaded }) => !reloaded && !state.isEdited);
  if (stale.length === 0) return;
  const modified = new Set(first.snapshots.filter((snapshot) => snapshot.modified).map(({ oref }) => oref.handle));
  const batch = turn.batchWithoutEdits();
  for (const { state } of stale) {
    // An object that is new to us may owe its state to %OnOpen or to a method. Only under a lock does the disk win.
    const isNewToUs = state.firstReadAt >= state.usedAt;
    if (isNewToUs && !locking && (info.onOpen || modified.has(state.oref.handle))) continue;
    batch.add({ op: "refresh", target: state.oref, force: true });
    batch.snapshot(state);
  }
  if (batch.steps.length > 0) await turn.run(batch);
}

function checkOptions({ concurrency = -1, lockTimeout }: OpenOptions, subject: Subject) {
  if (![-1, 0, 1, 2, 3, 4].includes(concurrency))
    throw new UsageError("INVALID_ARGUMENT", "concurrency must be -1 to 4.", subject);
  if (lockTimeout !== undefined && !(Number.isFinite(lockTimeout) && lockTimeout >= 0)) {
    throw new UsageError("INVALID_ARGUMENT", "lockTimeout must be a number of milliseconds.", subject);
  }
  return { concurrency, lockTimeout };
}

function withLockTimeout(batch: Batch, milliseconds: number | undefined, addCall: () => StepResult): StepResult {
  if (milliseconds === undefined) return addCall();
  const usual = batch.call("%SYSTEM.SQL", "GetProcessLockTimeout", [], { quiet: true });
  const seconds = Math.ceil(milliseconds / 1000);
  batch.grace = seconds * 1000;
  batch.call("%SYSTEM.SQL", "SetProcessLockTimeout", [BigInt(seconds)], { quiet: true });
  const call = addCall();
  batch.call("%SYSTEM.SQL", "SetProcessLockTimeout", [usual], { quiet: true, always: true });
  return call;
}

interface Lookup {
  readonly subject: Subject & { className: string; member: string };
  readonly method: string;
  keys(batch: Batch): Argument[];
}

function open(
  session: Session,
  info: ClassInfo,
  { subject, method, keys }: Lookup,
  options: OpenOptions,
): Promise<CacheObject | null> {
  const { concurrency, lockTimeout } = checkOptions(options, subject);
  const locking = concurrency >= FIRST_RETAINED_LOCK;
  return session.turn(subject, async (turn) => {
    if (!session.classes.isPrepared(info)) await session.classes.prepare(info);
    const batch = turn.batch();
    const args = [...keys(batch), BigInt(concurrency), new ByRef(1n)];
    const call = withLockTimeout(batch, lockTimeout, () => batch.call(subject.className, method, args));
    const status = batch.read(new StepResult(call.step, 1), { read: "status" });
    const refresh = canReloadAtOnce(session, info)
      ? batch.add({ op: "refresh", target: call, force: false })
      : undefined;
    batch.read(call, { read: "object", shape: info.name }, { quiet: true, always: true });
    const outcome = await turn.attempt(batch);

    // The copy in memory may be of a row that has since been deleted.
    const reloadStatus = refresh && outcome.fault(refresh);
    const failure = reloadStatus?.status === undefined ? undefined : reloadStatus;
    if (!failure) outcome.check();
    const row = failure
      ? ["", failure]
      : [outcome.content(call), outcome.content(status), refresh && outcome.content(refresh)];
    const opened = takeOpened(session, info, row, subject);
    if (!opened) {
      if (locking && failure) await unlock(turn, outcome.value(call), 0);
      return null;
    }
    const { state } = opened;
    if (locking && state.isEdited) {
      await unlock(turn, state.oref, state.handle.lock);
      throw new UsageError(
        "OBJECT_EDITED",
        "This object has unsaved edits made without the lock. Save or reload it first.",
        subject,
      );
    }
    if (locking) state.handle.lock = Math.max(state.handle.lock, concurrency);
    await reloadTheRest(turn, info, [opened], outcome, locking);
    return state.object;
  });
}

async function unlock(turn: Turn, target: Wire, keep: number): Promise<void> {
  const batch = turn.batchWithoutEdits();
  batch.call(target, "%DowngradeConcurrency", [BigInt(keep || 1)], { quiet: true, tolerant: true });
  await turn.run(batch);
}

export function findById(
  session: Session,
  info: ClassInfo,
  id: unknown,
  options: OpenOptions = {},
  className = info.name,
) {
  const text = idText(session, id, { className, member: "open" });
  return open(
    session,
    info,
    { subject: { className, id: text, member: "open" }, method: "%OpenId", keys: () => [text] },
    options,
  );
}

export async function openById(
  session: Session,
  info: ClassInfo,
  id: unknown,
  options?: OpenOptions,
  className = info.name,
) {
  const object = await findById(session, info, id, options, className);
  if (!object) throw new NotFoundError("There is no such object.", { className, id: String(id) });
  return object;
}

export async function openByOid(session: Session, info: ClassInfo, oid: unknown, options: OpenOptions = {}) {
  const subject = { className: info.name, member: "openOid" };
  const text = sending(subject, () =>
    oid instanceof Uint8Array && oid.length > 0 ? bytesToText(oid) : expected("the bytes of an OID", oid),
  );
  const object = await open(session, info, { subject, method: "%Open", keys: () => [text] }, options);
  if (!object) throw new NotFoundError("No object has that OID.", subject);
  return object;
}

export async function openByKey(
  session: Session,
  info: ClassInfo,
  { index, args, find }: KeyDescriptor,
  values: readonly unknown[],
) {
  const subject = { className: info.name, member: index };
  const missing = args.find((_, position) => values[position] === undefined);
  if (missing)
    throw new MarshalError("INVALID_VALUE", "expected a key, got undefined", { ...subject, argument: missing.name });
  const keys = new Arguments(session, subject, args, values.slice(0, args.length));
  const lookup = { subject, method: `${index}Open`, keys: (batch: Batch) => keys.addTo(batch) };
  const object = await open(session, info, lookup, (values[args.length] ?? {}) as OpenOptions);
  if (!object && !find) throw new NotFoundError("No object has that key.", subject);
  return object;
}
