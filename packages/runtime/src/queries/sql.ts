import { MarshalError, UsageError } from "../errors.js";
import { assertNotFromOtherCopy, markAsOurs } from "../values/copies.js";
import type { ScalarInput } from "../values/scalar-input.js";
import { show } from "../values/wire.js";

/**
 * A value for a `?`. `null` is NULL, `""` is SQL's empty string, and an array is a `%List`, as `%INLIST` takes.
 * A Temporal value or ISO text is converted for the date, time or timestamp column that it meets.
 */
export type SqlInput = ScalarInput;

/** SQL text, and the values for its `?` marks. Values never become part of the text. */
export class Sql {
  readonly text: string;
  readonly values: readonly SqlInput[];
  /** Makes the type nominal, so that a look-alike from parsed JSON is not taken for SQL. */
  readonly #trusted = true;

  constructor(text: string, values: readonly SqlInput[] = []) {
    if (typeof text !== "string" || !Array.isArray(values)) {
      throw new UsageError("INVALID_ARGUMENT", `Expected sql\`…\`, or text and an array of values; got ${show(text)}.`);
    }
    const missing = Array.from<unknown>(values).indexOf(undefined);
    if (missing >= 0) {
      throw new MarshalError("INVALID_VALUE", "undefined is not an SQL value; write null for NULL", {
        member: "SQL",
        argument: String(missing + 1),
      });
    }
    this.text = text;
    this.values = [...values];
  }

  static is(value: unknown): value is Sql {
    return typeof value === "object" && value !== null && #trusted in value;
  }
}

markAsOurs(Sql);

function combine(texts: readonly string[], parts: readonly (SqlInput | Sql)[]): Sql {
  const text = texts.map((before, index) => {
    const part = parts[index];
    return index === parts.length ? before : before + (Sql.is(part) ? part.text : "?");
  });
  return new Sql(
    text.join(""),
    parts.flatMap((part) => (Sql.is(part) ? part.values : [part])),
  );
}

/** Writes SQL in which each `${value}` travels as a parameter. A nested sql`…` is spliced in with its own values. */
export function sql(texts: TemplateStringsArray, ...parts: (SqlInput | Sql)[]): Sql {
  if (!Array.isArray(texts?.raw)) throw new UsageError("INVALID_ARGUMENT", "sql is a template tag: write sql`…`.");
  return combine(
    texts.map((text, index) => text ?? texts.raw[index]),
    parts,
  );
}

/** Values or fragments one after another, as for `IN (…)`. */
sql.join = (parts: readonly (SqlInput | Sql)[], separator: Sql = new Sql(", ")): Sql => {
  assertNotFromOtherCopy(separator, "separator");
  if (!Sql.is(separator)) throw new UsageError("INVALID_ARGUMENT", "The separator of sql.join must be sql`…`.");
  const spaced = Array.from(parts).flatMap((part, index): (SqlInput | Sql)[] =>
    index === 0 ? [part] : [separator, part],
  );
  return combine(Array(spaced.length + 1).fill(""), spaced);
};

/** A table or column name chosen at run time. It is checked and not quoted, as many servers have quoting off. */
sql.identifier = (name: string): Sql => {
  if (typeof name === "string" && /^[%\p{L}_][\p{L}\p{N}_]*(\.[%\p{L}_][\p{L}\p{N}_]*){0,2}$/u.test(name))
    return new Sql(name);
  throw new UsageError("INVALID_ARGUMENT", `${show(name)} is not a plain SQL name.`);
};
