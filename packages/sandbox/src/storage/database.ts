// What storage needs of the namespace and the process, which are built on it.
import type { CompiledClass, Library } from "cache-gen/codegen";
import type { Settings } from "../settings/options.js";
import type { LockOwner, LockTable } from "./locks.js";
import type { Row } from "./rows.js";
import type { Store } from "./store.js";

/** The compiled classes and their stored data. */
export interface Database {
  readonly settings: Settings;
  readonly library: Library;
  readonly store: Store;
  readonly locks: LockTable;
  requireClass(name: string): CompiledClass;
  extentOf(compiled: CompiledClass): string;
}

/** One who writes rows, under its own locks and transaction. */
export interface Writer extends LockOwner {
  readonly namespace: Database;
  file(extent: string, id: string, row: Row | undefined): void;
  begin(): void;
  commit(): void;
  rollBack(levels: number): void;
}
