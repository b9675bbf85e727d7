import { type Batch, BEST_EFFORT } from "../drivers/batch.js";
import type { Operand } from "../drivers/driver.js";
import type { Oref } from "../values/wire.js";
import type { Side } from "./moves.js";
import { type Edge, isEntry, type Row, type Vertex } from "./object-graph.js";

const ownersMembers = (batch: Batch, member: Oref, { name, inverse }: Side): Operand =>
  batch.get(batch.get(member, name, BEST_EFFORT), inverse, BEST_EFFORT);

/** Puts a member back among those of its owner, which a reload has made forget it. */
export function rejoin(batch: Batch, member: Oref, side: Side): void {
  batch.call(ownersMembers(batch, member, side), "Insert", [member], BEST_EFFORT);
}

/** A member that we no longer hold may linger on the server, in an owner that it has left, and so needs a reload. */
export function openStored(batch: Batch, { className, id }: Row, isHeld: boolean): Operand {
  const member = batch.call(className, "%OpenId", [id], BEST_EFFORT);
  if (!isHeld) batch.add({ op: "refresh", target: member, force: false, ...BEST_EFFORT });
  return member;
}

/** Loads a member's side if it names `owner`. Any other owner would be left in a cycle that nobody breaks. */
export function loadSideIfOwned(batch: Batch, member: Operand, side: string, owner: Vertex): void {
  // A batch has no "if", but the array has the member under that owner's id alone.
  const byOwner = batch.call("%Library.ArrayOfObjects", "%New", [], BEST_EFFORT);
  batch.call(byOwner, "SetAt", [member, batch.call(member, `${side}GetObjectId`, [], BEST_EFFORT)], BEST_EFFORT);
  batch.get(batch.call(byOwner, "GetAt", [owner.id ?? ""], BEST_EFFORT), side, BEST_EFFORT);
}

/** Sets a member's own side. The server keeps the relationships of both owners in step. */
export function setOwner(batch: Batch, member: Oref, { name }: Side, owner: Vertex | undefined): void {
  if (owner && owner.id !== null) batch.call(member, `${name}SetObjectId`, [owner.id], BEST_EFFORT);
  else {
    const value = owner && isEntry(owner) && owner.status === "live" && owner.state?.deref() ? owner.oref : "";
    batch.add({ op: "set", target: member, property: name, value, ...BEST_EFFORT });
  }
}

/** Has an owner let go of a member whose row is gone. Removing it would make the owner's next save store it again. */
export function unswizzleMember(batch: Batch, { from, hops: [hop], inverse }: Edge): void {
  if (!hop || inverse === undefined || from.id === null) return;
  const members = ownersMembers(batch, from.oref, { name: hop.property, inverse });
  const key = batch.call(members, "FindObjectId", [from.id], BEST_EFFORT);
  batch.call(members, "%UnSwizzleAt", [key, 1n], BEST_EFFORT);
}

/** Empties the references of an object that cannot be reloaded and will never be saved, to break its cycles. */
export function cutLinks(batch: Batch, edges: readonly Edge[]): void {
  const properties = new Map(edges.map(({ from, hops }) => [hops[0]?.property ?? "", from.oref]));
  for (const [property, target] of properties) batch.add({ op: "set", target, property, value: "", ...BEST_EFFORT });
}
