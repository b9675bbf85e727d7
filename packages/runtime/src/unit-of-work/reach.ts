import type { DirtySet } from "./dirty-set.js";
import { type Moves, ownersOf } from "./moves.js";
import { isEntry, type ObjectGraph, type Vertex, type Visit } from "./object-graph.js";
import type { Entry } from "./object-state.js";

/** Up to this many candidates are looked at one by one, and not by a walk from the root. */
export const FEW = 100;

/** The root may lead to a great many objects, so a few dirty ones are better asked where they are led to from. */
export function mayReachDirty(root: Entry, graph: ObjectGraph, moves: Moves, dirty: DirtySet): boolean {
  if (dirty.size > FEW) return true;
  const formerOwners = (vertex: Vertex) => {
    const member = isEntry(vertex) ? vertex.state?.deref() : undefined;
    return member ? moves.ofMember(member).flatMap(ownersOf) : [];
  };
  const others = dirty.entries().filter((entry) => entry !== root);
  return graph.mayLeadToAny(root, others, formerOwners);
}

/** All that a save of the root leads to. It goes past no object that has been deleted, or given up before its first save. */
export function walkForSave(root: Entry, graph: ObjectGraph, moves: Moves): Generator<Visit> {
  const goesOn = ({ vertex }: Visit) =>
    !isEntry(vertex) || vertex.status === "live" || (vertex.id !== null && vertex.status !== "deleted");
  return graph.walk(root, goesOn, (owner) => moves.ofOwner(owner).map(({ member }) => member.entry));
}
