import { type CompiledClass, tableKey } from "cache-gen/codegen";
import { decodeText, encodeProse, upperCase } from "../../basics/locale.js";
import { isDictionaryClass } from "../../dictionary/dictionary-classes.js";
import { sqlNameOf } from "../../dictionary/sql-names.js";
import type { Database } from "../../storage/database.js";
import { extendsClass } from "../../storage/filing.js";
import { SqlFailure, unmodelled } from "../failures.js";
import { compareKeys, keyFor } from "../values/keys.js";
import { type Table, type TableRow, tableOf } from "./tables.js";

/** The class model gives a view no table, so this is the name that it would have. */
function viewName({ name, definition }: CompiledClass): string {
  const { schema, shortName } = sqlNameOf(name);
  return `${schema}.${definition.sqlTableName ?? shortName}`;
}

/** The tables of the classes as they are now, and their rows. */
export class Catalog {
  readonly #classes = new Map<string, CompiledClass>();
  /** What a server has a table for and the sandbox has not, by that table's name. */
  readonly #unmodelled = new Map<string, string>();
  readonly #tables = new Map<CompiledClass, Table>();
  /** Each table's rows in id order, by extent, until that extent is next written. */
  readonly #scans = new Map<string, Map<Table, TableRow[]>>();

  constructor(readonly namespace: Database) {
    for (const name of namespace.library.names) {
      const compiled = namespace.requireClass(name);
      const isView = compiled.definition.classType === "view";
      if (isView) this.#unmodelled.set(this.#keyOf(viewName(compiled)), `views, and ${name} is one`);
      if (isView || !compiled.table) continue;
      this.#classes.set(this.#keyOf(compiled.table), compiled);
      for (const property of compiled.properties.values())
        if (property.collection === "array")
          this.#unmodelled.set(
            this.#keyOf(`${compiled.table}_${property.name}`),
            `the child table of ${property.name}`,
          );
    }
    namespace.store.onWrite = (extent) => this.#scans.delete(extent);
  }

  get isCache(): boolean {
    return this.namespace.settings.product === "cache";
  }

  findTable(name: string): Table {
    const { library, settings } = this.namespace;
    const key = this.#keyOf(name);
    const compiled = this.#classes.get(key);
    if (!compiled) {
      const feature = key.startsWith("information_schema.") ? "INFORMATION_SCHEMA" : this.#unmodelled.get(key);
      if (feature) unmodelled(feature);
      throw new SqlFailure(-30, `Table '${upperCase(name, settings.codePage)}' not found`);
    }
    if (isDictionaryClass(compiled.name) && settings.denied.includes("dictionary")) {
      throw new SqlFailure(
        -99,
        `User ${encodeProse(settings.user, settings.codePage)} is not privileged for the operation`,
      );
    }
    const table = this.#tables.get(compiled) ?? tableOf(library, compiled);
    this.#tables.set(compiled, table);
    return table;
  }

  rowsOf(table: Table): readonly TableRow[] {
    const { namespace } = this;
    const extent = namespace.extentOf(table.compiled);
    const scans = this.#scans.get(extent) ?? new Map<Table, TableRow[]>();
    this.#scans.set(extent, scans);
    let rows = scans.get(table);
    if (!rows) {
      const keyOf = keyFor(table.columns[0].type);
      rows = [...namespace.store.rows(extent)]
        .filter(([, row]) => extendsClass(namespace, row.className, table.compiled.name))
        .map(([id, row]) => ({ id, row, key: keyOf(id) }))
        .sort((left, right) => compareKeys(left.key, right.key));
      scans.set(table, rows);
    }
    return rows;
  }

  #keyOf(table: string): string {
    return tableKey(decodeText(table, this.namespace.settings.codePage));
  }
}
