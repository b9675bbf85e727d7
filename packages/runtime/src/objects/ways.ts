import { UNTYPED_PERSISTENT } from "../classes/class-info.js";
import type { Batch } from "../drivers/batch.js";
import type { Operand, StepResult } from "../drivers/driver.js";
import { swizzle, swizzleMember } from "../unit-of-work/edges.js";
import type { Visit } from "../unit-of-work/object-graph.js";
import type { UnitOfWork } from "../unit-of-work/unit-of-work.js";

export interface LoadedWays {
  /** The visits whose way rests on what the disk held earlier. */
  readonly doubtful: ReadonlySet<Visit>;
  /** The objects on the way that were not in memory. They are taken in, so that their release breaks their cycles. */
  readonly passed: readonly StepResult[];
}

/**
 * The server saves what its own copies link to, and it may never have loaded a link, or have forgotten it. So this
 * adds the steps that load the way to each of `ends`.
 */
export function loadWays(work: UnitOfWork, batch: Batch, ends: Iterable<Visit>): LoadedWays {
  const operands = new Map<Visit, Operand>();
  const doubtful = new Set<Visit>();
  // The server may or may not follow an owner to those who left it. It need not, so missing them is no fault.
  const pastFormerMember = new Set<Visit>();
  const passed: StepResult[] = [];
  for (const end of ends) {
    const way: Visit[] = [];
    for (let visit: Visit | undefined = end; visit && !operands.has(visit); visit = visit.from) way.push(visit);
    for (const visit of way.reverse()) {
      const { vertex, from, edge, isAgainst } = visit;
      const state = work.stateAt(vertex);
      const loaded = from && loadLastHop(work, batch, visit, operands.get(from));
      operands.set(visit, state?.oref ?? loaded);
      if (loaded && !state)
        passed.push(batch.read(loaded, { read: "object", shape: UNTYPED_PERSISTENT.name }, { tolerant: true }));
      if (from && (!edge || pastFormerMember.has(from))) pastFormerMember.add(visit);
      else if (from && (isAgainst || !state || doubtful.has(from))) doubtful.add(visit);
    }
  }
  return { doubtful, passed };
}

function loadLastHop(
  work: UnitOfWork,
  batch: Batch,
  { vertex, from, edge, isAgainst }: Visit,
  source: Operand,
): Operand {
  // The server holds a draft, and a member that has moved, directly.
  if (!source || !from || !edge || vertex.id === null) return undefined;
  const state = work.stateAt(vertex);
  const moves = isAgainst && state ? work.movesOfMember(state) : [];
  if (moves.some(({ side }) => side.name === edge.hops[0]?.property)) return undefined;
  for (const linked of [work.stateAt(from.vertex), state]) if (linked) work.markSwizzled(linked);
  return isAgainst ? swizzleMember(batch, source, edge.inverse ?? "", vertex.id) : swizzle(batch, source, edge.hops);
}
