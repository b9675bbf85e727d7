// What runs on the thread that printer-thread.ts starts.
import { parentPort } from "node:worker_threads";
import { type ClassHead, loadTsMorph, printOpenings } from "./class-openings.js";

/** Small, so that the main thread can start on the first classes while the rest are printed. */
const BATCH = 50;

loadTsMorph();
parentPort?.once("message", (heads: readonly ClassHead[]) => {
  for (let at = 0; at < heads.length; at += BATCH)
    parentPort?.postMessage([...printOpenings(heads.slice(at, at + BATCH))]);
});
