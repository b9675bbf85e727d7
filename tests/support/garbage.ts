/** Collects what the test has let go of, and lets finalizers run. */
export async function collectGarbage() {
  for (let round = 0; round < 2; round++) {
    // A weak reference keeps its target until the end of the task that last read it.
    await new Promise(setImmediate);
    globalThis.gc();
    await new Promise(setImmediate);
  }
}
