import { CHECKED } from "../drivers/batch.js";
import type { ObjectState } from "../unit-of-work/object-state.js";
import type { Edge } from "../unit-of-work/slot.js";

type Path = { readonly edge: Edge; readonly from: ObjectState } | undefined;

/** Every object in memory that `root` leads to, with the last step of a way to it. */
function reachableFrom(root: ObjectState): Map<ObjectState, Path> {
  const paths = new Map<ObjectState, Path>([[root, undefined]]);
  for (const from of paths.keys()) {
    for (const slot of from.slots.values()) {
      slot.detectEdits();
      for (const edge of slot.edges()) {
        // Saving would store the id that the rollback took away.
        if (edge.target.ending === "rolledBack") edge.target.assertAlive();
        if (!paths.has(edge.target) && !edge.target.ending) paths.set(edge.target, { edge, from });
      }
    }
  }
  return paths;
}

const needsSaving = (state: ObjectState) => state.info.persistent && (state.id === null || state.handle.touched);

/** Saves an object and the edited objects that it leads to, in one batch. */
export async function save(root: ObjectState): Promise<string> {
  return await root.session.turn(root.subject("save"), async (turn) => {
    root.assertAlive("save");
    const paths = reachableFrom(root);
    const unsaved = [...paths.keys()].filter((state) => state === root || needsSaving(state));

    // The server saves what it has in memory, and a reload or an iteration may have made it forget a link.
    const onTheWay = new Set(unsaved);
    for (const state of onTheWay) onTheWay.add(paths.get(state)?.from ?? root);
    const batch = turn.batch();
    for (const [state, path] of paths) {
      if (!path?.edge.swizzle || !onTheWay.has(state) || state.id === null) continue;
      path.edge.swizzle(batch);
      path.from.root.handle.linked = true;
    }
    batch.call(root.oref, "%Save", [], CHECKED);
    for (const state of unsaved) batch.snapshot(state);
    await turn.run(batch);

    for (const state of [...paths.keys()].reverse()) {
      for (const member of state.held.keys())
        if (!member.handle.touched && member.held.size === 0) state.held.delete(member);
    }
    return root.id ?? "";
  });
}

/** Drops the edits made before this call, and reads the object from disk. */
export async function reload(state: ObjectState): Promise<void> {
  const calledAt = state.session.objects.tick();
  await state.session.turn(state.subject("reload"), async (turn) => {
    state.assertAlive("reload");
    const batch = turn.batchWithoutEdits();
    batch.call(state.oref, "%Reload", [], CHECKED);
    batch.reloads = true;
    batch.snapshot(state);
    if (state.id !== null) state.discardEdits(calledAt);
    await turn.run(batch);
  });
}

/** Releases the object and its lock now. Its unsaved edits are dropped. */
export async function dispose(state: ObjectState): Promise<void> {
  const { session } = state;
  // An embedded object goes with its owner.
  if (state.ending || state.owner) return;
  if (session.ended || session.driver.closed) return session.objects.retire(state, "disposed");
  await session.cleanUp(state.subject("dispose"), async (turn) => {
    if (state.id !== null) state.discardEdits();
    try {
      // A new object may be what another's pending edit refers to.
      if (state.id === null && session.objects.pendingEdits.size > 0) await turn.run(turn.batch());
    } finally {
      session.objects.retire(state, "disposed", true);
      if (!session.driver.closed) await turn.run(turn.batchWithoutEdits());
    }
  });
}
