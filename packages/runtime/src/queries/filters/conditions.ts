// Every condition here is true or false, and never SQL's unknown, so NOT means what `!` means in JavaScript.
import { Sql, sql } from "../sql.js";

export const ALWAYS = new Sql("1 = 1");
const NEVER = new Sql("1 = 0");

/** Always in parentheses, since Caché gives AND no precedence over OR. */
function junction(word: string, neutral: Sql, conditions: readonly Sql[]): Sql {
  const parts = conditions.filter((condition) => condition !== neutral);
  return parts.length > 1 ? sql`(${sql.join(parts, new Sql(` ${word} `))})` : (parts[0] ?? neutral);
}

export const and = (conditions: readonly Sql[]): Sql => junction("AND", ALWAYS, conditions);

export const or = (conditions: readonly Sql[]): Sql => junction("OR", NEVER, conditions);

export const not = (condition: Sql): Sql => sql`(NOT (${condition}))`;

export const isNull = (column: string): Sql => new Sql(`${column} IS NULL`);

export const isNotNull = (column: string): Sql => new Sql(`${column} IS NOT NULL`);
