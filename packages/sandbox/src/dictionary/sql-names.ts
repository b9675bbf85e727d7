/** The schema of the package User, and of a name that is given none. */
export const DEFAULT_SCHEMA = "SQLUser";

/** The SQL schema that a class's package is, and the class's own name. */
export function sqlNameOf(className: string): { schema: string; shortName: string } {
  const parts = className.split(".");
  const shortName = parts.pop() ?? "";
  return { schema: parts.join("_").replace(/^User$/, DEFAULT_SCHEMA), shortName };
}
