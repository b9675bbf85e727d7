// Stands in for the function that `cache-gen install` creates, whose body the sandbox cannot run.
import { LOADER_CLASS } from "cache-gen/internal";
import { StatusFailure, statusText } from "../../basics/errors.js";
import type { Namespace } from "../../engine/namespace.js";
import type { ServerProcess } from "../../engine/process.js";

/** Each process's private global of source text. */
const partsOf = new WeakMap<ServerProcess, Map<number, string>>();

const PEEK_LENGTH = 1000;

export const isLoader = ({ library }: Namespace, className: string): boolean =>
  className === LOADER_CLASS && library.find(className)?.methods.get("Loader")?.args[0]?.name === "cacheGenAction";

/** As `$SYSTEM.OBJ.LoadStream` with the flag `c`, for an export of one document. */
function load({ documents }: Namespace, xml: string): void {
  const [, kind, name] = /<(Class|Routine) name="([^"]+)"/.exec(xml) ?? [];
  if (!name || !xml.trimEnd().endsWith("</Export>")) throw new StatusFailure(5001, "This is not an export");
  const fileName = `${name}.${kind === "Class" ? "cls" : "mac"}`;
  const lines = () => [...xml.matchAll(/<!\[CDATA\[(.*?)\]\]>/gs)].map(([, text]) => text).join("");
  documents.save(fileName, kind === "Class" ? xml : lines().replace(/^\n/, ""));
  documents.compile([fileName]);
}

function perform(process: ServerProcess, [action = "", subject = "", content = ""]: readonly string[]): string {
  const { namespace } = process;
  const { documents } = namespace;
  const parts = partsOf.get(process) ?? new Map<number, string>();
  if (action === "part") partsOf.set(process, parts.set(Number(subject), content));
  else if (action === "load") {
    const xml = Array.from({ length: Number(subject) }, (_, at) => parts.get(at + 1) ?? "").join("");
    if (xml.length !== Number(content)) return "!the source arrived cut short";
    load(namespace, xml);
  } else if (action === "isCompiled") {
    if (!(subject === "%CSP.WebSocket" ? documents.hasWebSockets : namespace.library.find(subject))) return "-";
  } else {
    const isClass = action.endsWith(" class");
    const fileName = isClass ? `${subject}.cls` : subject;
    const text = documents.read(fileName);
    if (text === undefined) return "-";
    if (!action.startsWith("delete "))
      return `+${(isClass ? (documents.definitions().get(subject)?.description ?? "") : text).slice(0, PEEK_LENGTH)}`;
    documents.delete(fileName);
  }
  return "+";
}

export function callLoader(process: ServerProcess, args: readonly string[]): string {
  try {
    return perform(process, args);
  } catch (error) {
    if (error instanceof StatusFailure) return `!${statusText(error.status)}`;
    throw error;
  }
}
