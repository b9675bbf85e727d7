// What a save must store, and what it may. The promises leave everything between the two to the runtime.
import { itemsOf, LINKS } from "./record.js";

function closure(start, next) {
  const reached = new Set(start);
  for (const record of reached) for (const neighbour of next(record)) reached.add(neighbour);
  return reached;
}

export const mayReach = (roots) => closure(roots, (record) => record.neighbours);

/** The nodes that the connection must remember: those held or edited, and those passed through on the way to them. */
export function remembered(records) {
  const anchors = records.filter((record) => record.object || record.mustBeEdited);
  return closure(anchors, (target) => records.filter((record) => record.passedTo.has(target)));
}

export function mustReach(root, records) {
  const live = records.filter((record) => record.endings.length === 0);
  const known = remembered(records);
  const isWhole = (record) => record.object || record.mustBeEdited;
  const targets = (record, field) => live.filter(({ label }) => itemsOf(record.cells[field].shown).includes(label));
  const knows = (record, field, target) =>
    isWhole(record) || (known.has(record) && (field === "Up" || record.passedTo.has(target)));

  const reached = closure([root], (record) => [
    ...LINKS.flatMap((field) => targets(record, field).filter((target) => knows(record, field, target))),
    ...live.filter((member) => known.has(member) && member.cells.Up.shown === record.label),
  ]);
  const owners = [...reached].map(({ label }) => label);
  const wasRemoved = ({ cells: { Up } }) => Up.mustBeEdited && Up.must(({ via }) => owners.includes(via));
  return new Set([...reached, ...live.filter(wasRemoved)]);
}
