import { on } from "node:events";
import { Worker } from "node:worker_threads";
import type { OpeningPrinter } from "./class-openings.js";

export interface PrinterThread extends AsyncDisposable {
  /** For one call of `generate`. */
  readonly printOpenings: OpeningPrinter;
}

/** Starts to load ts-morph on another thread, so that classes can be read meanwhile. Its memory is freed once it has printed. */
export function startPrinterThread(): PrinterThread {
  const worker = new Worker(new URL("./printer-worker.js", import.meta.url), {
    // Loading makes little garbage, so more room for it would only raise the peak.
    resourceLimits: { maxYoungGenerationSizeMb: 3 },
  });
  // Listening starts now, so that an early failure is kept for the caller.
  const messages = on(worker, "message", { close: ["exit"] });
  return {
    async *printOpenings(heads) {
      worker.postMessage(heads);
      for await (const [openings] of messages) yield* openings as string[];
    },
    async [Symbol.asyncDispose]() {
      await worker.terminate();
    },
  };
}
