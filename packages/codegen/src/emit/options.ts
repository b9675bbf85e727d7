export interface GenerateOptions {
  /** Globs on class names, such as `Sample.*`. Default: every class. */
  readonly include?: readonly string[] | undefined;
  readonly exclude?: readonly string[] | undefined;
  /** Also write a zod schema for each class. */
  readonly zod?: boolean | undefined;
  /** Also write the type of each class's `toJSON()`, and with `zod` its schema. */
  readonly dto?: boolean | undefined;
  /** Also write `tables.ts`, with the tables' types for Kysely. */
  readonly kysely?: boolean | undefined;
  /** How generated files import each other. Default `js`, which Node needs. */
  readonly importExtension?: "js" | "ts" | "none" | undefined;
  /** Caché types for classes (`App.Ymd`), and for properties and results (`App.Till:Total`). */
  readonly types?: Readonly<Record<string, string>> | undefined;
  /** `text` gives dates and times as ISO strings. */
  readonly dates?: "temporal" | "text" | undefined;
  /** `number` gives decimals as the nearest double, which is lossy. */
  readonly decimals?: "decimal" | "number" | undefined;
}
