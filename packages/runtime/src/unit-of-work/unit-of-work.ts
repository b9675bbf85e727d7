import { type ClassInfo, canLink, isSystemClass, UNKNOWN_KIND, UNTYPED_PERSISTENT } from "../classes/class-info.js";
import type { ClassRegistry } from "../classes/class-registry.js";
import { isStreamName } from "../classes/descriptor.js";
import type { Batch } from "../drivers/batch.js";
import type { Content, Reply, Snapshot } from "../drivers/driver.js";
import { collectObjects } from "../drivers/reply-objects.js";
import { Oref } from "../values/wire.js";
import { cutLinks } from "./chores.js";
import { DirtySet } from "./dirty-set.js";
import { edgesOf, targetOf } from "./edges.js";
import { type Change, type DeferredEdit, type Edit, EditQueue } from "./edit-queue.js";
import { Flush, type FlushResult } from "./flush.js";
import { Housekeeping, type Lock } from "./housekeeping.js";
import { IdentityMap, newEntry, type ObjectFactory } from "./identity-map.js";
import { LentBytes } from "./lent-bytes.js";
import { LoadedAhead } from "./loaded-ahead.js";
import { isSameObject, type Move, type Moves, type Transfer } from "./moves.js";
import { type Edge, isEntry, ObjectGraph, type Row, type Vertex, type Visit } from "./object-graph.js";
import { type Entry, type Host, hasEnded, isOfClass, type ObjectState, writable } from "./object-state.js";
import { FEW, mayReachDirty, walkForSave } from "./reach.js";
import { Relationships } from "./relationships.js";
import type { Element, Slot } from "./slot.js";
import { outlinedValues, renewedParts } from "./snapshots.js";
import { type TransactionRecord, TransactionRecords } from "./transaction-records.js";

/**
 * All that one session has in memory and has not saved. The layers above say what happened, and ask; only this class
 * writes the dirty set, the edges between objects, and each transaction's record. See docs/architecture.md.
 */
export class UnitOfWork {
  readonly ahead = new LoadedAhead(() => !this.#edits.isEmpty);
  readonly #identities: IdentityMap;
  readonly #graph: ObjectGraph;
  readonly #dirty = new DirtySet();
  readonly #relationships: Relationships;
  readonly #moves: Moves;
  readonly #housekeeping = new Housekeeping();
  readonly #records = new TransactionRecords();
  /** Objects that a method has had since they were saved or reloaded: it may have edited what they refer to. */
  readonly #exposed = new Set<Entry>();
  readonly #lentBytes = new LentBytes();
  #edits = new EditQueue();
  /** The objects that the last reply was the first to show. */
  #justMet = new WeakSet<ObjectState>();
  #hasRunServerCode = false;
  #copyCount = 0;

  constructor(host: Host, factory: ObjectFactory) {
    this.#identities = new IdentityMap(host, factory, (entry) => this.#onCollected(entry));
    this.#graph = new ObjectGraph(this.#identities);
    this.#relationships = new Relationships(this.#graph, this.#housekeeping, (at) => this.stateAt(at) !== undefined);
    this.#moves = this.#relationships.moves;
  }

  // ---- Identity ----

  find(oref: Oref): ObjectState | undefined {
    return this.#identities.entryOf(oref)?.state?.deref();
  }

  /** The object in memory for a row, or for the end of an edge. */
  stateAt(vertex: Vertex): ObjectState | undefined {
    if (isEntry(vertex)) return this.#identities.entryOf(vertex.oref) === vertex ? this.find(vertex.oref) : undefined;
    return this.#identities.entryOfRow(vertex.className, vertex.id)?.state?.deref();
  }

  /** The state of an object that a reply named, made if need be. */
  adopt(oref: Oref): ObjectState {
    const known = this.find(oref);
    if (known) return known;
    const earlier = this.#identities.entryOf(oref) ?? this.#housekeeping.reclaim(oref.handle);
    const entry = earlier && !hasEnded(earlier.status) ? earlier : newEntry(oref);
    const state = this.#identities.createState(entry);
    this.#identities.add(state, entry);
    return state;
  }

  /** Every object in use that is not embedded in another. */
  roots(): ObjectState[] {
    const states = this.#identities.entries().flatMap((entry) => entry.state?.deref() ?? []);
    return states.filter((state) => state.owners.length === 0 && !state.hasEnded);
  }

  // ---- Questions ----

  isPending(slot: Slot): boolean {
    return this.#edits.isPending(slot);
  }

  get hasDueEdits(): boolean {
    return this.#edits.due.length > 0;
  }

  get hasDueSetters(): boolean {
    return this.#edits.due.some((change) => "slot" in change && change.slot.hasSetter);
  }

  hasDueEditsBesides(root: ObjectState): boolean {
    return this.#edits.due.some((change) => !("slot" in change) || change.slot.state.root !== root);
  }

  /** Whether a reload would lose something. */
  isDirty(state: ObjectState): boolean {
    return this.#dirty.has(state) || this.#moves.ofOwner(state.entry).length > 0;
  }

  /** Whether the server's modified flag tells if a reload would lose something. */
  canTrustFlag(state: ObjectState): boolean {
    return (
      !this.#dirty.hasFalseAlarm(state.entry) &&
      !this.#dirty.awaitsSave(state) &&
      this.#moves.ofOwner(state.entry).length === 0
    );
  }

  /** Whether an object that is about to be opened, by this id or by any, may be an owner in an unsaved move. */
  mayHaveMoves({ name, generated, lineage }: ClassInfo, id: string | undefined): boolean {
    const catalog = generated?.catalog;
    const mayBeKin = (other: string) =>
      !catalog?.has(other) || lineage.has(other) || catalog.ancestorsOf(other).includes(name);
    return [...this.#moves.ownerClasses(id)].some(mayBeKin);
  }

  movesOfOwner(owner: ObjectState): Move[] {
    return this.#moves.ofOwner(owner.entry);
  }

  movesOfMember(member: ObjectState): Move[] {
    return this.#moves.ofMember(member);
  }

  mayBeSaved(move: Move): boolean {
    return this.#moves.mayBeSaved(move);
  }

  edgesFrom(state: ObjectState): readonly Edge[] {
    return this.#graph.edgesFrom(state.entry);
  }

  wasJustMet(state: ObjectState): boolean {
    return this.#justMet.has(state);
  }

  /** As `wasJustMet`, but later replies do not change it. */
  get justMet(): Pick<WeakSet<ObjectState>, "has"> {
    return this.#justMet;
  }

  /** The objects in memory that were last seen in this relationship. */
  knownMembersOf({ state, property }: Slot): ObjectState[] {
    const sides = this.#graph.edgesTo(state.entry).filter((edge) => edge.inverse === property.name);
    return sides.flatMap(({ from }) => this.stateAt(from) ?? []).filter(({ status }) => status === "live");
  }

  isSwizzled(state: ObjectState): boolean {
    return this.#housekeeping.isSwizzled(state.entry);
  }

  isExposed(state: ObjectState): boolean {
    return this.#exposed.has(state.entry);
  }

  exposedOfClass(className: string): ObjectState[] {
    return [...this.#exposed].flatMap((entry) => (isOfClass(entry, className) && entry.state?.deref()) || []);
  }

  concurrencyOf(state: ObjectState): number {
    return this.#housekeeping.concurrencyOf(state.entry);
  }

  get deferredEdits(): ReadonlyMap<Slot, DeferredEdit> {
    return this.#dirty.deferred;
  }

  leadsTo(root: ObjectState, target: ObjectState): boolean {
    for (const { vertex } of walkForSave(root.entry, this.#graph, this.#moves))
      if (vertex === target.entry) return true;
    return false;
  }

  /** The root and each dirty object that it leads to, with a way there. */
  unsavedFrom(root: ObjectState): Map<ObjectState, Visit> {
    const unsaved = new Map<ObjectState, Visit>([[root, { vertex: root.entry }]]);
    const hasManyLenders = this.#lentBytes.size > FEW;
    if (!hasManyLenders && this.#lentBytes.size > 0) this.editInTurn(() => this.detectEdits());
    if (!hasManyLenders && !mayReachDirty(root.entry, this.#graph, this.#moves, this.#dirty)) return unsaved;
    for (const visit of walkForSave(root.entry, this.#graph, this.#moves)) {
      const state = isEntry(visit.vertex) ? this.stateAt(visit.vertex) : undefined;
      if (state && hasManyLenders) this.editInTurn(() => this.detectEdits([state]));
      if (state && this.#dirty.has(state)) unsaved.set(state, visit);
    }
    return unsaved;
  }

  // ---- The program's edits ----

  edit(slot: Slot): void {
    this.#edits.add(slot);
    this.ahead.noteEdit(slot);
  }

  /** Makes edits in the name of the call whose turn it is, ahead of any that the program has made since that call. */
  editInTurn(work: () => void): void {
    this.#makeDue(this.#edits.collect(work));
  }

  lendBytes(state: ObjectState): void {
    this.#lentBytes.add(state.entry);
  }

  /** Looks for changes inside byte arrays: those of `states`, or else all. */
  detectEdits(states?: readonly ObjectState[]): void {
    this.#lentBytes.detectEdits(states);
  }

  /** An object like `source`, with empty slots. The server makes its own with the next batch. */
  startCopy(source: ObjectState): ObjectState {
    const copy = this.#identities.createState(newEntry(new Oref(`copy ${++this.#copyCount}`, source.className)));
    this.#identities.setClass(copy, source.info);
    this.#edits.add({ source, copy });
    return copy;
  }

  embed(slot: Slot, part: ObjectState): void {
    if (part.owners.includes(slot) || slot.state.isWithin(part)) return;
    writable(part).owners = [...part.owners, slot];
    if (part.entry.status === "replaced") writable(part.entry).status = "live";
  }

  /** A part that the program takes out is free. One that the server takes out is stale, and refuses edits. */
  unembed(slot: Slot, part: ObjectState, by: "program" | "server"): void {
    writable(part).owners = part.owners.filter((owner) => owner !== slot);
    if (by === "server" && part.owners.length === 0) writable(part.entry).status = "replaced";
  }

  /** Puts an edit off until its object is saved, or with `undefined` calls it off. */
  defer(slot: Slot, edit: DeferredEdit | undefined): void {
    this.#dirty.setDeferred(slot, edit);
  }

  // ---- Batches ----

  /** Called when a call is made. Its turn starts with `startTurn` and the ticket. */
  seal(): number {
    return this.#edits.seal();
  }

  startTurn(ticket: number): void {
    this.#makeDue(this.#edits.takeSealed(ticket));
  }

  /** Gives the function to call once the batch has been sent. */
  addHousekeeping(batch: Batch): (() => void) | undefined {
    return this.#housekeeping.addTo(batch);
  }

  /**
   * Adds the due edits, and gives the function that takes the reply and gives the error that stopped the batch, if an
   * edit did. The refusal of an `involved` object's edit, now or earlier, fails the call. Others wait for their own.
   */
  addEdits(batch: Batch, involved: readonly ObjectState[]): (reply: Reply) => Error | undefined {
    const roots = new Set(involved.map((state) => state.root));
    const settleChecks = this.#moves.isEmpty
      ? undefined
      : this.#relationships.addSaveChecks(batch, [...roots, ...this.#rootsOfDueEdits()]);
    const flush = this.hasDueEdits
      ? new Flush(this.#edits, batch, (edit) => roots.has(edit.slot.state.root) || edit.roots.some(roots.has, roots))
      : undefined;
    if (flush) this.#settle(flush.unsendable, false);
    this.reportRefusal(roots);
    return (reply) => {
      settleChecks?.(reply);
      return flush && this.#settle(flush.settle(reply));
    };
  }

  /** Throws the error of an edit that one of these objects has had refused, once. */
  reportRefusal(roots: ReadonlySet<ObjectState>): void {
    const refusal = roots.size > 0 ? this.#dirty.takeRefusal((root) => roots.has(root)) : undefined;
    if (refusal) throw refusal;
  }

  /** Ends a batch that runs server code. May give a function that takes the reply. */
  beforeServerCode(batch: Batch): ((reply: Reply) => void) | undefined {
    const record = this.#records.current;
    if (record) record.ranServerCode = true;
    this.#hasRunServerCode = true;
    this.#moves.noteServerCode();
    this.ahead.forgetAll();
    return this.#relationships.strays.addDeletions(batch);
  }

  /** Takes in a reply's objects, and brings those that were read up to date. */
  absorb(
    named: readonly Oref[],
    snapshots: readonly Snapshot[],
    classes: ClassRegistry,
    renewsParts: boolean,
  ): ObjectState[] {
    // The program's objects move to the new handles, or else later edits of them would go nowhere.
    const infoOf = (snapshot: Snapshot) => classes.infoOfSnapshot(snapshot);
    for (const [part, successor] of renewedParts(snapshots, named, (oref) => this.find(oref), infoOf))
      if (renewsParts || this.#hasPendingEdits(part)) this.#bind(part, successor);
    const states = named.map((oref) => this.adopt(oref));

    this.#justMet = new WeakSet();
    const read = snapshots.flatMap((snapshot) => {
      const asked = infoOf(snapshot);
      const info = asked !== UNKNOWN_KIND ? asked : snapshot.lacksId ? undefined : UNTYPED_PERSISTENT;
      const state = this.adopt(snapshot.oref);
      const outline = classes.outlineOfShape(snapshot.shape);
      if (outline) writable(state).outlined = outlinedValues(outline, snapshot, (oref) => this.adopt(oref).object);
      if (!info || state.hasEnded) return [];
      const isFirst = !state.entry.info.persistent;
      if (snapshot.id && state.id === null) this.#records.current?.[isFirst ? "seen" : "inserted"].add(state.entry);
      if (isFirst) this.#justMet.add(state);
      this.#identities.setClass(state, info);
      this.#identities.setId(state.entry, snapshot.id || null);
      return [{ state, info, snapshot, isFirst }];
    });

    const differing = new Set<ObjectState>();
    for (const { state, info, snapshot } of read) {
      for (const [index, { key, type }] of info.fields.entries()) {
        const slot = state.slots.get(key) as Slot;
        const before = slot.stored;
        if (type === "embedded") this.#keepEditedParts(slot, snapshot.fields[index]);
        const differs = slot.receive(snapshot.fields[index]);
        if (differs) differing.add(state);
        if (differs && slot.property.inverse !== undefined) this.ahead.forgetAll();
        if (snapshot.modified && (before || state.id === null)) this.#noteTransfer(slot, before, slot.stored, true);
      }
    }

    const differingRoots = new Set([...differing].flatMap((state) => state.roots));
    const unsent = new Set(this.#rootsOfDueEdits());
    for (const { state, snapshot, isFirst } of read) {
      if (!state.info.persistent) continue;
      const differs = differingRoots.has(state);
      if (differs && snapshot.modified) this.#records.current?.changed.add(state.entry);
      // Set from the start, the flag may be the work of %OnOpen, and must be if no other server code has run.
      const mayBeFromOpening = isFirst && (state.info.onOpen || !state.info.generated || !this.#hasRunServerCode);
      if (!unsent.has(state)) this.#dirty.update(state, snapshot, { mayBeFromOpening, differs });
      this.#updateEdges(state);
      // What the client holds back for its next save keeps it dirty, but is no move.
      const isStored = state.id !== null && !snapshot.modified && !unsent.has(state);
      if (isStored || !this.#dirty.has(state)) this.#memberIsClean(state);
    }
    return states;
  }

  // ---- What calls did ----

  /** A call changed the object in the server's memory, or may have. */
  markDirty(state: ObjectState): void {
    for (const root of state.roots) {
      this.#dirty.add(root);
      this.markChanged(root);
    }
  }

  /** A rollback must reload the object. */
  markChanged(state: ObjectState): void {
    this.#records.current?.changed.add(state.root.entry);
  }

  /** A method had these objects, and may have edited and linked them in any way. */
  expose(states: readonly ObjectState[]): void {
    for (const root of new Set(states.map((state) => state.root))) {
      const slots = root.allSlots();
      for (const slot of slots) slot.interrupt("method");
      // With neither a flag to trust nor values to compare, an edit must be assumed.
      const hasUnseenValues = !root.info.generated || slots.some(({ property }) => isStreamName(property.type));
      if (hasUnseenValues && this.#dirty.hasFalseAlarm(root.entry)) this.#dirty.add(root);
      if (isSystemClass(root.className) || root.hasEnded || !canLink(root.info)) continue;
      this.markSwizzled(root);
      if (root.info.persistent) this.#exposed.add(root.entry);
    }
  }

  /** The server has loaded one of the object's links. */
  markSwizzled({ root }: ObjectState): void {
    this.#housekeeping.markSwizzled(root.entry);
  }

  markLocked(state: ObjectState, lock: Lock): void {
    this.#housekeeping.addLock(state.entry, lock);
  }

  /** A member has changed owners. */
  transfer(transfer: Transfer): void {
    const { member, side, from, to } = transfer;
    const owners = [from, to].flatMap((owner) => (owner && this.stateAt(owner)) ?? []);
    this.#moves.add(transfer, owners);
    // An id can name an owner that we deleted. It may have been used again since, so the save looks for its row.
    if (to && this.stateAt(to)?.status === "deleted") this.#relationships.orphans.add(member);
    this.ahead.forgetAll();
    for (const state of [member, ...owners]) {
      this.markChanged(state);
      this.markSwizzled(state);
    }
    if (member.id === null) this.#records.current?.addMove(member.entry, { side, from });
  }

  /** The member's last move was an owner's `add` or `remove`, and so is that owner's edit. */
  markRequested(member: ObjectState, side: string): void {
    this.#moves.markRequested(member, side);
  }

  /** The member's last move was no owner's edit, so no owner's reload takes it back. */
  markOwnMove(member: ObjectState, side: string): void {
    this.#moves.markOwn(member, side);
  }

  /** The disk has the member with the owner that it shows, although it has other edits. */
  markMoveSaved({ member, side }: Move): void {
    this.#moves.markSaved(member, side.name);
  }

  /** A save has reached the object, and succeeded. */
  markSaved(state: ObjectState): void {
    for (const slot of state.allSlots()) {
      slot.interrupt("save");
      // The server's own saving code follows relationships, and so may load them.
      if (slot.property.inverse !== undefined) this.markSwizzled(state);
      if (this.#dirty.deferred.has(slot)) this.#dirty.remove(state);
    }
    this.#exposed.delete(state.entry);
    this.#relationships.ownerWasSaved(state.entry);
  }

  /** What the object refers to has been read, so any edit that a method made there is known. */
  markInspected(state: ObjectState): void {
    this.#exposed.delete(state.entry);
  }

  /** `dropsEdits` unless the reload only brought an unedited object up to date. */
  markReloaded(state: ObjectState, dropsEdits = false): void {
    const entry = writable(state.entry);
    entry.reloads++;
    if (dropsEdits || entry.status === "deleted") this.ahead.forgetAll();
    else this.ahead.forget(state);
    if (entry.status === "deleted") entry.status = "live";
    for (const slot of state.allSlots()) slot.interrupt("reload");
    if (dropsEdits) {
      this.#dirty.remove(state);
      this.#memberIsClean(state);
      for (const slot of this.#edits.removeRepairsOf(state)) if (!this.isPending(slot)) slot.revert();
    }
    this.#exposed.delete(entry);
    this.#relationships.ownerWasReloaded(entry);
  }

  /** Its row is gone. It stays readable, and a rollback may yet bring it back. */
  markDeleted(state: ObjectState): void {
    if (state.status !== "deleted") this.ahead.forgetAll();
    this.markChanged(state);
    if (this.#dirty.has(state)) this.#unswizzleLinksTo(state);
    for (const { side, origin } of this.#moves.ofMember(state)) this.#noteLoss(state, side.name, origin);
    for (const { to, hops, inverse } of this.edgesFrom(state))
      if (inverse !== undefined) this.#noteLoss(state, hops[0]?.property ?? "", to);
    this.#forgetEdits(state);
    writable(state.entry).status = "deleted";
    const isSwizzled = this.#housekeeping.isSwizzled(state.entry);
    this.#relationships.memberIsGone(state, (edge) => isSwizzled || this.stateAt(edge.to) !== undefined);
  }

  /** A row that may be an owner has been deleted. Gives its members in memory, whose rows may have changed with it. */
  markOwnerDeleted(owner: Vertex): ObjectState[] {
    const sides = this.#graph.edgesTo(owner).filter((edge) => edge.inverse !== undefined);
    const members = sides.flatMap(({ from }) => this.stateAt(from) ?? []).filter(({ status }) => status === "live");
    for (const member of members) this.#relationships.orphans.add(member);
    return members;
  }

  /** The owners of a member, if it has had one that we deleted. Saving it would store an id that leads nowhere. */
  doubtfulOwnersOf(member: ObjectState): Row[] {
    if (!this.#relationships.orphans.has(member)) return [];
    return this.edgesFrom(member).flatMap(({ to, inverse }) => (inverse === undefined || isEntry(to) ? [] : to));
  }

  /** Takes a draft that is being disposed out of its relationships. Gives the owners that it had. */
  withdraw(draft: ObjectState): ObjectState[] {
    return this.#relationships.withdraw(draft).flatMap((owner) => this.stateAt(owner) ?? []);
  }

  /** Ends the use of an object and its parts, and drops its edits. The server hears of it with the next batch. */
  end(state: ObjectState, status: "disposed" | "rolledBack"): void {
    const { entry } = state;
    const wasInUse = !state.hasEnded;
    writable(entry).status = status;
    if (!wasInUse) return;
    const wasDirty = this.#dirty.has(state);
    if (wasDirty) this.ahead.forgetAll();
    else this.ahead.forget(state);
    this.#forgetEdits(state);
    if (status === "rolledBack") {
      this.#relationships.memberIsGone(state, () => true);
      const references = this.edgesFrom(state).filter((edge) => edge.inverse === undefined);
      this.#housekeeping.addChore((batch) => cutLinks(batch, references));
    }
    if (entry.id === null) this.#relationships.draftOwnerHasEnded(entry);
    // Released, a draft that is still referred to would come back in a reply as a stranger.
    if (entry.id === null && (this.#relationships.strays.has(state) || this.#graph.edgesTo(entry).length > 0)) return;
    if (wasDirty || status === "rolledBack") this.#graph.setEdges(entry, []);
    this.#release(entry, wasDirty || this.#housekeeping.isSwizzled(entry));
    for (const part of state.parts()) if (part.roots.every((root) => root === state)) this.#release(part.entry, false);
  }

  /** Releases the objects that have been collected and whose finalizers have yet to run. */
  releaseCollected(): void {
    for (const entry of this.#identities.entries()) if (!entry.state?.deref()) this.#onCollected(entry);
  }

  /** Has the releases so far reach the server with the very next batch. */
  hurryReleases(): void {
    this.#housekeeping.hurry();
  }

  /** Lets go of everything, and undoes in the server's memory all that was not saved. Nothing is used afterwards. */
  releaseAll(): void {
    this.#edits = new EditQueue();
    this.ahead.forgetAll();
    for (const entry of this.#identities.entries()) {
      const state = entry.state?.deref();
      const edges = this.#graph.edgesFrom(entry);
      const canReload = entry.status === "live" && (entry.id !== null || !entry.info.persistent);
      if (!canReload) this.#housekeeping.addChore((batch) => cutLinks(batch, edges));
      this.#housekeeping.release(entry, this.#housekeeping.isSwizzled(entry) || (!!state && this.#dirty.has(state)));
      this.#identities.remove(entry);
    }
    this.#housekeeping.hurry();
  }

  // ---- Transactions ----

  beginRecord(): TransactionRecord {
    return this.#records.begin();
  }

  /** Puts the objects that `run` changes in `changed`. A rollback reloads them only if they are marked, or `run` throws. */
  async divertChanges<T>(changed: Set<Entry>, run: () => Promise<T>): Promise<T> {
    const record = this.#records.begin();
    try {
      const result = await run();
      for (const entry of record.changed) changed.add(entry);
      record.changed.clear();
      return result;
    } finally {
      this.#records.end(record, "committed");
    }
  }

  gatherRecord(record: TransactionRecord): void {
    this.#records.gather(record);
  }

  endRecord(record: TransactionRecord, ending: "committed" | "rolledBack"): void {
    this.#records.end(record, ending);
    if (ending === "committed") return;
    this.ahead.forgetAll();
    this.#relationships.lossesWereUndone(record.losses.filter(({ owner }) => this.#isDirtyAt(owner)));
  }

  // ---- Private ----

  #isDirtyAt(entry: Entry): boolean {
    const state = this.stateAt(entry);
    return state !== undefined && this.isDirty(state);
  }

  #rootsOfDueEdits(): ObjectState[] {
    return this.#edits.due.flatMap((change) => ("roots" in change ? change.roots : []));
  }

  #hasPendingEdits(part: ObjectState): boolean {
    return !this.#edits.isEmpty && part.allSlots().some((slot) => this.isPending(slot));
  }

  /** An edit made during a call wins its property whole, even if the call took the edited part away. */
  #keepEditedParts(slot: Slot, content: Content): void {
    if (this.#edits.isEmpty || this.isPending(slot)) return;
    const handles = new Set(collectObjects(content).map(({ handle }) => handle));
    if (slot.parts().some((part) => !handles.has(part.oref.handle) && this.#hasPendingEdits(part)))
      this.editInTurn(() => this.edit(slot));
  }

  #makeDue(changes: readonly Change[]): void {
    const relinked = new Set<ObjectState>();
    for (const change of changes) {
      if ("slot" in change && this.#dropIfDeleted(change)) continue;
      const before = "slot" in change ? this.#edits.valueOnceSent(change.slot) : [];
      this.#edits.addDue(change);
      if (!("slot" in change) || change.slot.state.hasEnded) continue;
      const { slot, roots, elements } = change;
      if (!change.isRepair) this.#dirty.forgetRefusal(slot);
      for (const root of roots) this.markDirty(root);
      if (elements instanceof Error) continue;
      this.#noteTransfer(slot, before, elements, false);
      if (slot.holdsObjects) for (const root of roots) relinked.add(root);
      if (slot.property.type !== "embedded" && elements.some((element) => element.object))
        this.markSwizzled(slot.state);
    }
    for (const root of relinked) this.#updateEdges(root);
  }

  /** An edit made while a delete was under way would have the next save that reaches the object store it again. */
  #dropIfDeleted(edit: Edit): boolean {
    const { slot } = edit;
    if (slot.state.status !== "deleted") return false;
    this.#edits.remove(new Set([edit]));
    if (!this.isPending(slot)) slot.revert();
    return true;
  }

  #settle({ accepted, refused, cloned, dropped, error }: FlushResult, wasSent = true): Error | undefined {
    const edits = [...accepted, ...refused].map(({ edit }): Change => edit);
    this.#edits.remove(new Set([...edits, ...cloned.map(({ clone }) => clone), ...dropped]));
    for (const { clone, oref } of cloned) {
      if (oref) this.#bind(clone.copy, oref);
      else writable(clone.copy.entry).status = "disposed";
    }
    for (const { edit, elements } of accepted) edit.slot.accept(elements);
    for (const { edit, error, isReported } of refused) {
      if (!isReported) this.#dirty.refuse(edit.slot, edit.roots, error);
      this.#undo(edit, wasSent);
    }
    return error;
  }

  #undo({ slot, roots, elements, isRepair }: Edit, wasSent: boolean): void {
    const { stored = [] } = slot;
    if (!this.isPending(slot)) slot.revert();
    if (!(elements instanceof Error)) this.#noteTransfer(slot, elements, stored, false);
    // The server may hold half of a collection's edit by now.
    if (slot.property.collection && wasSent && !isRepair && !(elements instanceof Error))
      this.#edits.addRepair({ slot, roots, elements: stored, isRepair: true });
    for (const root of roots) this.#updateEdges(root);
  }

  #noteTransfer(slot: Slot, before: readonly Element[] = [], after: readonly Element[] = [], byOwner: boolean): void {
    const { name, inverse } = slot.property;
    if (inverse === undefined) return;
    const [from, to] = [targetOf(slot, before[0]), targetOf(slot, after[0])];
    if (!isSameObject(from, to)) this.transfer({ member: slot.state, side: { name, inverse }, from, to, byOwner });
    else if (!byOwner) this.#moves.markOwn(slot.state, name);
  }

  #memberIsClean(member: ObjectState): void {
    for (const { side, origin, former } of this.#moves.ofMember(member))
      for (const owner of new Set([origin, ...former])) this.#noteLoss(member, side.name, owner);
    this.#relationships.memberIsClean(member);
  }

  #noteLoss({ className, id }: ObjectState, side: string, from: Vertex | undefined): void {
    const owner = from && this.stateAt(from)?.entry;
    if (owner && id !== null) this.#records.current?.losses.push({ member: { className, id }, side, owner });
  }

  /** Sends each reference to an object again, by id, so that a save no longer reaches the server's copy of it. */
  #unswizzleLinksTo({ entry }: ObjectState): void {
    const referrers = new Set(this.#graph.edgesTo(entry).flatMap(({ from }) => this.stateAt(from) ?? []));
    for (const slot of [...referrers].flatMap((referrer) => referrer.allSlots())) {
      const { stored: elements = [], property, state } = slot;
      const isPlain = property.inverse === undefined && !property.readOnly;
      if (isPlain && elements.some((element) => isSameObject(targetOf(slot, element), entry)))
        this.#edits.addRepair({ slot, roots: state.roots, elements, isRepair: true });
    }
  }

  #forgetEdits(state: ObjectState): void {
    this.#dirty.remove(state);
    this.#moves.removeMember(state);
    this.#exposed.delete(state.entry);
  }

  #updateEdges(root: ObjectState): void {
    if (!root.info.persistent || root.hasEnded) return;
    this.#graph.setEdges(
      root.entry,
      edgesOf(root, (slot) => this.#edits.valueOnceSent(slot)),
    );
  }

  /** Moves a JavaScript object to the server object that has taken the place of its own. */
  #bind(state: ObjectState, oref: Oref): void {
    const { info, status } = state.entry;
    const hasLent = this.#lentBytes.delete(state.entry);
    this.#release(state.entry, false);
    this.#identities.add(state, { ...newEntry(oref), info, status });
    if (hasLent) this.lendBytes(state);
  }

  #release(entry: Entry, dropsEdits: boolean): void {
    this.#lentBytes.delete(entry);
    if (!this.#identities.remove(entry)) return;
    const hasFalseAlarm = this.#dirty.hasFalseAlarm(entry);
    const isSwizzled = this.#housekeeping.isSwizzled(entry);
    this.#housekeeping.release(entry, dropsEdits || (hasFalseAlarm && isSwizzled));
    // Opened again while it lingered on the server, it would be taken for edited.
    if (hasFalseAlarm) this.#housekeeping.hurry();
    if (dropsEdits || isSwizzled) this.#relationships.ownerWasReloaded(entry);
    this.#graph.release(entry);
  }

  #onCollected(entry: Entry): void {
    this.#records.forget(entry);
    this.#dirty.removeCollected(entry);
    this.#exposed.delete(entry);
    this.#release(entry, false);
  }
}
