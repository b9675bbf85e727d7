import { isUnresolved } from "../classes/class-info.js";
import { type Batch, CHECKED, type Outcome } from "../drivers/batch.js";
import type { StepResult } from "../drivers/driver.js";
import type { Row, Visit } from "../unit-of-work/object-graph.js";
import { type ObjectState, refusalOf } from "../unit-of-work/object-state.js";
import type { Slot } from "../unit-of-work/slot.js";
import type { UnitOfWork } from "../unit-of-work/unit-of-work.js";
import { Oref } from "../values/wire.js";
import { assertNoSharedParts } from "./shared-parts.js";
import { type LoadedWays, loadWays } from "./ways.js";

/** The handles of the objects that the server still calls modified. */
export const modifiedIn = ({ snapshots }: Outcome): ReadonlySet<string> =>
  new Set(snapshots.flatMap(({ modified, oref }) => (modified ? oref.handle : [])));

/** `%Save` passes over an unmodified object without looking for its row, and files a modified one again. */
const addExistsCheck = (batch: Batch, { className, id }: ObjectState | Row): StepResult =>
  batch.call(className, "%ExistsId", [id ?? ""], CHECKED);

/** One `%Save`: the objects that it must store, its steps, and what its outcome means for them. */
export class SavePlan {
  readonly states: readonly ObjectState[];
  /** Those that it leads to, but leaves to an earlier plan. */
  readonly left: readonly ObjectState[];
  readonly #work: UnitOfWork;
  readonly #root: ObjectState;
  readonly #ways: Map<ObjectState, Visit>;
  readonly #deferred: readonly Slot[];
  #checks: { state: ObjectState; step: StepResult }[] = [];
  #ownerChecks: { owner: Row; step: StepResult }[] = [];
  #loaded: LoadedWays = { doubtful: new Set(), passed: [] };

  /** Throws if the save cannot be made. Objects in `covered` are left to an earlier plan. */
  constructor(work: UnitOfWork, root: ObjectState, covered?: ReadonlySet<ObjectState>) {
    root.assertLive("save");
    this.#work = work;
    this.#root = root;
    this.#ways = work.unsavedFrom(root);
    this.left = [...this.#ways.keys()].filter((state) => covered?.has(state));
    for (const state of this.left) this.#ways.delete(state);
    this.states = [...this.#ways.keys()];
    const slots = this.states.flatMap((state) => state.allSlots());
    // Saving would store an id that a rollback took away, or a draft that was given up.
    for (const slot of slots)
      for (const target of slot.targets())
        if (target.status === "rolledBack" || target.id === null) target.assertReadable();
    for (const slot of slots) if (isUnresolved(slot.property)) assertNoSharedParts(slot);
    this.#deferred = work.deferredEdits.size > 0 ? slots.filter((slot) => work.deferredEdits.has(slot)) : [];
  }

  get hasDeferredEdits(): boolean {
    return this.#deferred.length > 0;
  }

  /** Looks for the rows, and loads the way to each object. */
  addChecks(batch: Batch): void {
    const stored = this.states.filter((state) => state.id !== null);
    this.#checks = stored.map((state) => ({ state, step: addExistsCheck(batch, state) }));
    const owners = this.states.flatMap((state) => this.#work.doubtfulOwnersOf(state));
    this.#ownerChecks = owners.map((owner) => ({ owner, step: addExistsCheck(batch, owner) }));
    this.#loaded = loadWays(this.#work, batch, this.#ways.values());
  }

  addSave(batch: Batch): StepResult {
    batch.runsServerCode = true;
    batch.renewsParts = true;
    for (const slot of this.#deferred) this.#work.deferredEdits.get(slot)?.(batch);
    return batch.call(this.#root.oref, "%Save", [], CHECKED);
  }

  addSnapshots(batch: Batch): void {
    for (const state of this.states) state.addSnapshot(batch);
  }

  /** Takes in the objects that lay on the way. */
  takeWays(outcome: Outcome): void {
    for (const oref of this.#loaded.passed.map((step) => outcome.value(step)))
      if (oref instanceof Oref) this.#work.markSwizzled(this.#work.adopt(oref));
  }

  assertRowsExist(outcome: Outcome): void {
    const hasFailed = ({ step }: { step: StepResult }) => outcome.fault(step)?.status !== undefined;
    const gone = this.#checks.find(hasFailed)?.state;
    if (gone) {
      this.#work.markDeleted(gone);
      throw refusalOf("deleted", gone.subject("save"));
    }
    const goneOwner = this.#ownerChecks.find(hasFailed)?.owner;
    if (goneOwner) throw refusalOf("deleted", goneOwner);
  }

  /** Gives the objects that the server did not reach, because the disk no longer has the way that we know. */
  markSaved(modified: ReadonlySet<string>): ObjectState[] {
    const isModified = (state: ObjectState) => modified.has(state.oref.handle);
    for (const state of this.states) if (state === this.#root || !isModified(state)) this.#work.markSaved(state);
    return this.states.filter(
      (state) => this.#loaded.doubtful.has(this.#ways.get(state) as Visit) && isModified(state),
    );
  }
}
