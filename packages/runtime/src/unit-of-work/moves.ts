import { MultiMap } from "./multi-map.js";
import { isEntry, type Vertex } from "./object-graph.js";
import { isOfClass, type ObjectState } from "./object-state.js";

/** The one or parent side of a relationship. */
export interface Side {
  readonly name: string;
  /** The owner's property. */
  readonly inverse: string;
}

/** One step of a move. */
export interface Transfer {
  readonly member: ObjectState;
  readonly side: Side;
  readonly from: Vertex | undefined;
  readonly to: Vertex | undefined;
  /** Made by `add`, `remove` or server code, and not by setting the member's own side. */
  readonly byOwner: boolean;
}

/** A member's unsaved change of owner. */
export interface Move {
  readonly member: ObjectState;
  readonly side: Side;
  readonly owner: Vertex | undefined;
  /** Its owner on disk. */
  readonly origin: Vertex | undefined;
  /** An earlier step may have been saved unseen, so that going back to `origin` does not cancel the move. */
  readonly isOriginInDoubt: boolean;
  /** How often server code had run when it was made. Any later run may have saved it unseen. */
  readonly madeAt: number;
  /** Server code has saved it. It is kept while the member is edited, since a rollback would make it unsaved again. */
  readonly isSaved?: boolean;
  /** The owners that it has left since it was last saved. The server's copy of each still remembers it. */
  readonly former: readonly Vertex[];
  /** Keeps those owners that are in memory from being collected, since a release reloads. */
  readonly heldOwners: ReadonlySet<ObjectState>;
  /** Set when the change was made through an owner, whose reload then takes it back. */
  readonly undo: { readonly by: Vertex; readonly backTo: Vertex | undefined } | undefined;
  /** Made by an owner's `add` or `remove`. It is that owner's edit even once a reload can no longer take it back. */
  readonly isRequested: boolean;
}

export function isSameObject(a: Vertex | undefined, b: Vertex | undefined): boolean {
  if (!a || !b || a === b || a.id === null || a.id !== b.id) return a === b;
  if (isEntry(a)) return isEntry(b) ? a.oref.className === b.oref.className : isOfClass(a, b.className);
  return isEntry(b) ? isOfClass(b, a.className) : a.className === b.className;
}

const keyOf = (owner: Vertex) => (isEntry(owner) ? owner : owner.id);

export const ownersOf = ({ owner, former }: Move): readonly Vertex[] => (owner ? [owner, ...former] : former);

const isCancelled = ({ former, owner, origin, isOriginInDoubt }: Move) =>
  former.length === 0 && (!owner || (isSameObject(owner, origin) && !isOriginInDoubt));

/**
 * The unsaved changes of relationships. The server's modified flag shows one on the member but not on its owners,
 * although a reload of an owner makes the server forget it.
 */
export class Moves {
  readonly #byMember = new MultiMap<ObjectState, Move>();
  readonly #byOwner = new MultiMap<ReturnType<typeof keyOf>, Move>();
  #serverRuns = 0;

  get isEmpty(): boolean {
    return this.#byMember.size === 0;
  }

  ofMember(member: ObjectState): Move[] {
    return [...this.#byMember.get(member)];
  }

  /** Those into and out of this owner. */
  ofOwner(owner: Vertex): Move[] {
    if (this.isEmpty) return [];
    const byId = owner.id === null ? [] : this.#byOwner.get(owner.id);
    const moves = new Set([...byId, ...(isEntry(owner) ? this.#byOwner.get(owner) : [])]);
    return [...moves].filter((move) => ownersOf(move).some((other) => isSameObject(other, owner)));
  }

  /** The classes of the saved owners: those with this id, or else all. */
  ownerClasses(id: string | undefined): Set<string> {
    const moves = id === undefined ? this.#byOwner.values() : [...this.#byOwner.get(id)];
    const owners = moves
      .flatMap(ownersOf)
      .filter((owner) => owner.id !== null && (id === undefined || owner.id === id));
    return new Set(owners.map((owner) => (isEntry(owner) ? owner.oref.className : owner.className)));
  }

  noteServerCode(): void {
    this.#serverRuns++;
  }

  /** Whether server code may have saved it unseen, while making it or since. */
  mayBeSaved({ undo, isRequested, madeAt, owner, origin, isSaved }: Move): boolean {
    const isByServer = undo !== undefined && !isRequested;
    return !isSaved && !isSameObject(owner, origin) && (isByServer || madeAt < this.#serverRuns);
  }

  add({ member, side, from, to, byOwner }: Transfer, heldOwners: readonly ObjectState[]): void {
    const earlier = this.ofMember(member).find((move) => move.side.name === side.name);
    const by = to ?? from;
    const undo = by && (isSameObject(earlier?.undo?.by, by) ? earlier?.undo : { by, backTo: from });
    const unsaved = earlier?.isSaved ? undefined : earlier;
    this.#replace(earlier, {
      member,
      side,
      owner: to,
      origin: unsaved ? unsaved.origin : from,
      isOriginInDoubt: unsaved !== undefined && (unsaved.isOriginInDoubt || (!byOwner && this.mayBeSaved(unsaved))),
      madeAt: this.#serverRuns,
      former: [...(earlier?.former ?? []), ...(from ? [from] : [])].filter((owner) => !isSameObject(owner, to)),
      heldOwners: new Set([...(earlier?.heldOwners ?? []), ...heldOwners]),
      undo: byOwner ? undo : undefined,
      isRequested: byOwner && earlier?.isRequested === true && undo === earlier.undo,
    });
  }

  /** The member's own side was set to the owner that it has, so the move is now its own edit too. */
  markOwn(member: ObjectState, side: string): void {
    for (const move of this.ofMember(member))
      if (move.side.name === side) this.#replace(move, { ...move, undo: undefined, isRequested: false });
  }

  /** No owner's reload takes a saved move back, and the member's next one starts from it. */
  markSaved(member: ObjectState, side: string): void {
    for (const move of this.ofMember(member))
      if (move.side.name === side) this.#replace(move, { ...move, undo: undefined, isRequested: false, isSaved: true });
  }

  markRequested(member: ObjectState, side: string): void {
    for (const move of this.ofMember(member))
      if (move.side.name === side && move.undo) this.#replace(move, { ...move, isRequested: true });
  }

  removeMember(member: ObjectState): void {
    for (const move of this.ofMember(member)) this.#replace(move, undefined);
  }

  /** The server's copy of this owner no longer remembers those who left it. */
  forgetDepartures(owner: Vertex): void {
    for (const move of this.ofOwner(owner)) {
      const former = move.former.filter((other) => !isSameObject(other, owner));
      const isUndone = isSameObject(move.undo?.by, owner) && !isSameObject(move.owner, owner);
      const isSpent = isUndone || isSameObject(move.undo?.backTo, owner);
      const isRequested = move.isRequested && !isUndone;
      this.#replace(move, { ...move, former, isRequested, undo: isSpent ? undefined : move.undo });
    }
  }

  remove(move: Move): void {
    this.#replace(move, undefined);
  }

  #replace(old: Move | undefined, next: Move | undefined): void {
    if (old) this.#byMember.delete(old.member, old);
    for (const owner of old ? ownersOf(old) : []) this.#byOwner.delete(keyOf(owner), old as Move);
    if (!next || isCancelled(next)) return;
    this.#byMember.add(next.member, next);
    for (const owner of ownersOf(next)) this.#byOwner.add(keyOf(owner), next);
  }
}
