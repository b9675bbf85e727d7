// Every name, path and piece of text that goes from a class into generated code passes through here.
import { createHash } from "node:crypto";

const words = (text: string): ReadonlySet<string> => new Set(text.trim().split(/\s+/));

const OBJECT_MEMBERS = `constructor __proto__ __defineGetter__ __defineSetter__ __lookupGetter__ __lookupSetter__ hasOwnProperty
  isPrototypeOf propertyIsEnumerable toLocaleString toString valueOf then`;

// These lists are a promise to users: adding to one would rename members in their code. See docs/generated-code.md.
export const RESERVED = {
  instance: words(`${OBJECT_MEMBERS} call callVoid dispose get id oid reload save set toJSON`),
  static: words(
    `${OBJECT_MEMBERS} all apply arguments bind call caller create delete exists find length name open openOid prototype`,
  ),
  identifier:
    words(`abstract any arguments as asserts async await bigint boolean break case catch class const constructor continue
    debugger declare default delete do else enum eval export extends false finally for from function global if implements import in
    infer instanceof interface intrinsic is keyof let module namespace never new null number object of package private protected
    public readonly require return satisfies static string super switch symbol this throw true try type typeof undefined unique
    unknown var void while with yield catalog db exports options then z Array Map Object Promise ReadonlyMap Symbol Uint8Array`),
};

/** Hands out names in one scope. A name that is taken gains `$`. */
export class NameScope {
  readonly #taken: Set<string>;
  readonly #reserved: ReadonlySet<string>;

  constructor(reserved: ReadonlySet<string>, taken: Iterable<string> = []) {
    this.#reserved = reserved;
    this.#taken = new Set(taken);
  }

  claim(wanted: string): string {
    let name = wanted;
    while (this.#reserved.has(name) || this.#taken.has(name)) name += "$";
    this.#taken.add(name);
    return name;
  }
}

/** Letters that every supported compiler and Node version agree on: the BMP's long-assigned ones. */
const PLAIN = String.raw`\w$\xaa\xb5\xba\xc0-\xd6\xd8-\xf6\xf8-\u02af\u0388-\u038a\u038e-\u03a1\u03a3-\u03f5\u0400-\u0481\u048a-\u052f\u05d0-\u05ea\u0620-\u064a\u0e01-\u0e30\u3005\u3041-\u3096\u30a1-\u30fa\u30fc\u4e00-\u9fcc\uac00-\ud7a3\uff21-\uff3a\uff41-\uff5a\uff66-\uff9d`;
const IDENTIFIER = new RegExp(`^(?!\\d)[${PLAIN}]+$`);
const NOT_PLAIN = new RegExp(`[^${PLAIN}]`, "g");

const spellOut = (text: string) => text.replace(NOT_PLAIN, (character) => `_${character.charCodeAt(0).toString(16)}`);

/** `Sample.Person` is `SamplePerson`; `%` is dropped too. `$…` is kept for our own imports. */
export function identifierFor(name: string): string {
  // For speed alone: nearly every name is plain.
  if (/^[A-Za-z]\w*$/.test(name)) return name;
  const identifier = spellOut(name.replace(/[%.]/g, "").replace(/[ -]/g, "_"));
  return /^[^\d$]/.test(identifier) ? identifier : `_${identifier}`;
}

/** A string literal. `@` is escaped so that no tool takes text for a directive. */
export function stringLiteral(text: string): string {
  if (!/[^\w%. ]/.test(text)) return `"${text}"`;
  const asEscape = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(text).replace(/[@\u007f-\u009f\u2028-\u202e\u2066-\u2069]/g, asEscape);
}

/** A member's name in a declaration or an object literal. Unquoted, `new(…)` would declare a constructor. */
export function propertyKey(name: string): string {
  if (name === "__proto__") return '["__proto__"]';
  return IDENTIFIER.test(name) && name !== "new" ? name : stringLiteral(name);
}

/** Text that cannot end its comment, start a tag or a directive, or hide behind control characters. */
export function commentText(text: string): string {
  if (!/[^\n -.0-?A-~]/.test(text)) return text;
  return text
    .replace(/[\u2028\u2029]/g, "\n")
    .replace(/[^\P{Cc}\n\t]|[\u202a-\u202e\u2066-\u2069]|\p{Surrogate}/gu, "\ufffd")
    .replaceAll("*/", "*\\/")
    .replace(/^([ \t]*)\//gm, "$1\\/")
    .replace(/(?<!\w)@/g, "\\@");
}

const WINDOWS_DEVICE = /^(con|prn|aux|nul|com\d|lpt\d)$/i;
const MAX_SEGMENT_BYTES = 200;

/** `%` would be taken for an escape in an import. */
function pathSegment(name: string): string {
  const segment = spellOut(name.replaceAll("%", "_"));
  if (Buffer.byteLength(segment) > MAX_SEGMENT_BYTES)
    return `${segment.slice(0, 50)}_${createHash("sha256").update(name).digest("hex").slice(0, 12)}`;
  return WINDOWS_DEVICE.test(segment) || segment === "node_modules" ? `${segment}$` : segment;
}

export interface ClassNames {
  readonly identifier: string;
  readonly schemaIdentifier: string;
  readonly dtoIdentifier: string;
  readonly dtoSchemaIdentifier: string;
  /** From the output folder, without the extension. */
  readonly path: string;
}

/** Identifiers that differ, and paths that differ even on a case-blind disk. The input's order does not matter. */
export function nameClasses(classNames: readonly string[]): Map<string, ClassNames> {
  const sorted = classNames.toSorted(
    (a, b) => Number(a.startsWith("%")) - Number(b.startsWith("%")) || (a < b ? -1 : 1),
  );
  const scope = new NameScope(RESERVED.identifier);
  const identifiers = sorted.map((name) => scope.claim(identifierFor(name)));

  const paths = new Map<string, string>();
  const taken = new Set<string>();
  const pathOf = (segments: readonly string[], suffix: "/" | ""): string => {
    const key = segments.join(".") + suffix;
    const known = segments.length === 0 ? "" : paths.get(key);
    if (known !== undefined) return known;
    let path = pathOf(segments.slice(0, -1), "/") + pathSegment(segments.at(-1) ?? "");
    const folded = () => (path + suffix).normalize("NFD").toUpperCase().toLowerCase();
    while (taken.has(folded())) path += "$";
    taken.add(folded());
    paths.set(key, path + suffix);
    return path + suffix;
  };

  // Each kind of name is claimed after the older kinds, so that it takes none of theirs.
  const schemas = identifiers.map((identifier) => scope.claim(`${identifier}Schema`));
  const dtos = identifiers.map((identifier) => scope.claim(`${identifier}Dto`));
  return new Map(
    sorted.map((name, index) => [
      name,
      {
        identifier: identifiers[index] as string,
        schemaIdentifier: schemas[index] as string,
        dtoIdentifier: dtos[index] as string,
        dtoSchemaIdentifier: scope.claim(`${dtos[index]}Schema`),
        path: pathOf(name.split("."), ""),
      },
    ]),
  );
}

/** The import specifier that leads from one generated file to another. */
export function importPath(from: string, to: string, extension: "js" | "ts" | "none"): string {
  const fromFolders = from.split("/").slice(0, -1);
  const toParts = to.split("/");
  let shared = 0;
  while (shared < fromFolders.length && shared < toParts.length - 1 && fromFolders[shared] === toParts[shared])
    shared++;
  const up = "../".repeat(fromFolders.length - shared) || "./";
  return up + toParts.slice(shared).join("/") + (extension === "none" ? "" : `.${extension}`);
}
