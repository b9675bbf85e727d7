/// <reference lib="esnext.disposable" preserve="true" />
export type { Doubt } from "./doubts.js";
export type {
  Implementation,
  MethodCall,
  SandboxInput,
  SandboxObject,
  SandboxValue,
  Variable,
} from "./implementations.js";
export type { Right, SandboxOptions } from "./options.js";
export { type Sandbox, type SandboxStats, startSandbox } from "./sandbox.js";
export type { Snapshot } from "./snapshots.js";
