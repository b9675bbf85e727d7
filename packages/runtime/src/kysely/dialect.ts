import type { DatabaseIntrospector, Dialect, DialectAdapter, Driver, QueryCompiler } from "kysely";
import { DialectAdapterBase } from "kysely";
import type { Database } from "../api/database.js";
import { Pool } from "../api/pool.js";
import { sessions } from "../api/session-of.js";
import { UsageError } from "../errors.js";
import { assertNotFromOtherCopy } from "../values/copies.js";
import { CacheCompiler } from "./compiler.js";
import { CacheDriver } from "./driver.js";
import { borrow, type Lease, share } from "./lease.js";
import { refuse } from "./refusals.js";

/** Either a pool, or one connection, whose transaction Kysely then shares. Neither is closed by `destroy()`. */
export type CacheDialectConfig =
  { readonly pool: Pool; readonly db?: undefined } | { readonly db: Database; readonly pool?: undefined };

const noMigrations = async () => refuse("migrations", "Tables come from classes.");
const noIntrospection = async () => refuse("introspection", "Run cache-gen with --kysely for the tables' types.");

class CacheAdapter extends DialectAdapterBase {
  /** For an INSERT, whose rows are read back by their ids. */
  override get supportsReturning(): boolean {
    return true;
  }

  override get supportsCreateIfNotExists(): boolean {
    return false;
  }

  acquireMigrationLock = noMigrations;
  releaseMigrationLock = noMigrations;
}

/** Runs Kysely's queries on Caché and IRIS, in ODBC mode. See docs/kysely.md. */
export class CacheDialect implements Dialect {
  readonly #lease: () => Promise<Lease>;

  constructor(config: CacheDialectConfig) {
    const { pool, db } = config ?? {};
    if (pool instanceof Pool && db === undefined) this.#lease = () => borrow(pool);
    else if (db && sessions.has(db) && pool === undefined) this.#lease = async () => share(db);
    else {
      assertNotFromOtherCopy(pool ?? db, pool ? "pool" : "connection");
      const advice = "CacheDialect takes either { pool } from createPool(), or { db } from connect() or pool.use().";
      throw new UsageError("INVALID_ARGUMENT", advice);
    }
  }

  createDriver(): Driver {
    return new CacheDriver(this.#lease);
  }

  createQueryCompiler(): QueryCompiler {
    return new CacheCompiler();
  }

  createAdapter(): DialectAdapter {
    return new CacheAdapter();
  }

  createIntrospector(): DatabaseIntrospector {
    // Kysely 0.29 has no `getMetadata`, and 0.28 needs it.
    const introspector = { getSchemas: noIntrospection, getTables: noIntrospection, getMetadata: noIntrospection };
    return introspector;
  }
}
