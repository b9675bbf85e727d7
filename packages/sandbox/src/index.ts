/// <reference lib="esnext.disposable" preserve="true" />

export type {
  Implementation,
  MethodCall,
  SandboxInput,
  SandboxObject,
  SandboxValue,
  Variable,
} from "./implementations.js";
export { type Sandbox, type SandboxStats, startSandbox } from "./sandbox.js";
export type { Doubt } from "./settings/doubts.js";
export type { Right, SandboxOptions } from "./settings/options.js";
export type { Snapshot } from "./snapshots.js";
