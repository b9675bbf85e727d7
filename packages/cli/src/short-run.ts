import { setFlagsFromString } from "node:v8";

/**
 * V8 optimises for programs that run long. Generating is over in seconds, before inlining has paid for the time
 * that it takes to compile (see docs/performance.md). This is for the command alone: a library must not tune its host.
 */
export function tuneForShortRun(): void {
  setFlagsFromString("--no-turbo-inlining");
}
