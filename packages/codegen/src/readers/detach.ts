/** V8 copies a shorter piece of a string. A longer one points into the whole, and keeps it alive. */
const SHORTEST_SLICE = 13;

/**
 * Swaps each string in plain data for a copy, so that the file that it was cut from can be freed. By way of JSON, since
 * that also gives one byte a character where it can, whatever else was in the file.
 */
export function detachStrings(data: object): void {
  const record = data as Record<string, unknown>;
  for (const key in record) {
    const value = record[key];
    if (typeof value === "object" && value !== null) detachStrings(value);
    else if (typeof value === "string" && value.length >= SHORTEST_SLICE)
      record[key] = JSON.parse(JSON.stringify(value));
  }
}
