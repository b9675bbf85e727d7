import { type Batch, BEST_EFFORT } from "../drivers/batch.js";
import { faultIn, type Reply } from "../drivers/driver.js";
import { textOf, type Wire } from "../values/wire.js";
import { loadSideIfOwned, openStored, rejoin, unswizzleMember } from "./chores.js";
import type { Housekeeping } from "./housekeeping.js";
import { isSameObject, Moves, ownersOf } from "./moves.js";
import type { Edge, ObjectGraph, Vertex } from "./object-graph.js";
import type { Entry, ObjectState } from "./object-state.js";
import { Strays } from "./strays.js";
import type { Loss } from "./transaction-records.js";

/** Keeps the server's in-memory relationships in line with their members, as either side is saved, reloaded or ended. */
export class Relationships {
  readonly moves = new Moves();
  readonly strays = new Strays();
  /** Members whose owner was deleted while they were in memory. */
  readonly orphans = new WeakSet<ObjectState>();
  readonly #graph: ObjectGraph;
  readonly #housekeeping: Housekeeping;
  readonly #isInUse: (vertex: Vertex) => boolean;

  constructor(graph: ObjectGraph, housekeeping: Housekeeping, isInUse: (vertex: Vertex) => boolean) {
    this.#isInUse = isInUse;
    this.#graph = graph;
    this.#housekeeping = housekeeping;
  }

  /** The member is as the disk has it. If that is with an owner that it had left, reading its side puts it back there. */
  memberIsClean(member: ObjectState): void {
    for (const move of this.moves.ofMember(member)) {
      this.moves.remove(move);
      const owner = this.#graph.edgesFrom(member.entry).find(({ hops }) => hops[0]?.property === move.side.name)?.to;
      if (!owner || !move.former.some((former) => isSameObject(former, owner))) continue;
      this.#housekeeping.addChore((batch) => {
        // This makes a cycle, which only the release of one of the two breaks.
        if (this.#isInUse(member.entry) || this.#isInUse(owner)) batch.get(member.oref, move.side.name, BEST_EFFORT);
      });
    }
  }

  /**
   * Server code may have saved a move unseen, and no owner's reload may undo it then. Only the member's modified flag
   * tells, so this reads it before the batch can set it again. May give a function that takes the reply.
   */
  addSaveChecks(batch: Batch, members: Iterable<ObjectState>): ((reply: Reply) => void) | undefined {
    const checks = [...new Set(members)].flatMap((member) => {
      if (member.id === null || member.status !== "live" || !member.info.persistent) return [];
      const moves = this.moves.ofMember(member).filter((move) => move.undo || move.isRequested);
      return moves.length > 0
        ? { moves, flag: batch.call(member.oref, "%ObjectModified", [], { tolerant: true }) }
        : [];
    });
    if (checks.length === 0) return undefined;
    return ({ results }) => {
      for (const { moves, flag } of checks) {
        const result = results[flag.step];
        if (!result || faultIn(result) || textOf(result[0] as Wire) !== "0") continue;
        for (const { member, side } of moves) this.moves.markOwn(member, side.name);
      }
    };
  }

  /** Its row is gone. `mayBeLoaded` tells the relationships that the server may have in memory. */
  memberIsGone(member: ObjectState, mayBeLoaded: (edge: Edge) => boolean): void {
    for (const edge of this.#graph.edgesFrom(member.entry))
      if (edge.inverse !== undefined && mayBeLoaded(edge))
        this.#housekeeping.addChore((batch) => unswizzleMember(batch, edge));
  }

  /** The disk may have these members with their old owners again. Reading a member's side puts it back there. */
  lossesWereUndone(losses: readonly Loss[]): void {
    for (const { member, side, owner } of losses) {
      this.#housekeeping.markSwizzled(owner);
      this.#housekeeping.addChore((batch) => {
        if (this.#isInUse(owner)) loadSideIfOwned(batch, openStored(batch, member, this.#isInUse(member)), side, owner);
      });
    }
  }

  /** A draft is being disposed. Gives the owners that it had. */
  withdraw(draft: ObjectState): readonly Vertex[] {
    const owners = this.moves.ofMember(draft).flatMap(ownersOf);
    this.strays.add(draft, owners);
    this.moves.removeMember(draft);
    this.#graph.setEdges(
      draft.entry,
      this.#graph.edgesFrom(draft.entry).filter((edge) => edge.inverse === undefined),
    );
    return owners;
  }

  ownerWasSaved(owner: Entry): void {
    this.strays.forgetOwner(owner);
    // No snapshot will tell that an untyped member has been saved.
    for (const move of this.moves.ofOwner(owner)) if (!move.member.info.persistent) this.moves.remove(move);
  }

  /** The server has forgotten both those who left it and those who joined it. The second must join again. */
  ownerWasReloaded(owner: Entry): void {
    this.strays.forgetOwner(owner);
    this.moves.forgetDepartures(owner);
    for (const { member, side } of this.moves.ofOwner(owner))
      this.#housekeeping.addChore(
        (batch) => member.status === "live" && this.#isInUse(member.entry) && rejoin(batch, member.oref, side),
      );
  }

  draftOwnerHasEnded(owner: Entry): void {
    this.strays.forgetOwner(owner);
    for (const move of this.moves.ofOwner(owner)) this.moves.remove(move);
  }
}
