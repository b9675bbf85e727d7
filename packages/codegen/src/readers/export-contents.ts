// Finds the classes of a well-formed export, wherever they are. Each is read, or else is reported as broken.
import type { ClassDefinition } from "../model/definitions.js";
import { qualifyClassName } from "../model/names.js";
import { BrokenFile, listSome, type Position, type Warning } from "../problems.js";
import { CLASS_TAG, udlNames, xmlNames } from "./declared-names.js";
import { parseUdl } from "./udl.js";
import { mayHaveSwallowedMarkup } from "./unclosed-cdata.js";
import { type Element, toClass } from "./xml-class.js";

export const CLASS_DOCUMENT = /<Document\s(?:[^<>]*?\s)?name\s*=\s*["']([^"'<>]+)\.[Cc][Ll][Ss]["']/;

/** The classes that all or part of an export declares, as elements or as documents. */
export function namesInExport(text: string): string[] {
  return xmlNames(text.replace(new RegExp(CLASS_DOCUMENT, "g"), '<Class name="$1"'));
}

interface Broken {
  readonly names: readonly string[];
  readonly error: BrokenFile;
}

/** The first error of an export that is well-formed. It has all the rest, for a caller that can do without some classes. */
export class BrokenClasses extends BrokenFile {
  constructor(
    { path, position, reason }: BrokenFile,
    readonly broken: readonly Broken[],
    readonly sound: ClassDefinition[],
  ) {
    super(path, position, reason);
  }
}

/** What these hold is the user's text or data, even if it looks like a class. */
const QUOTING = new Set(["Data", "Implementation", "CSP"]);
/** The same holds for the text of these, but not for an element that has strayed into one. */
const PLAIN_TEXT = new Set([...QUOTING, "Description", "ProjectDescription", "Routine", "Sub"]);
const CLASS_PARTS = new Set([
  "Super",
  "TimeCreated",
  "TimeChanged",
  "Property",
  "Method",
  "Parameter",
  "XData",
  "Query",
  "Index",
  "Storage",
]);

const MEMBER_TAG =
  /<(?:Property|Method|Parameter|Query|Index|XData|Trigger|ForeignKey|Storage)\s+name\s*=\s*["']([^"'<>]+)/g;

interface OpenElement extends Element {
  readonly parent: OpenElement | undefined;
  /** The nearest class and document around it. */
  readonly inClass: OpenElement | undefined;
  readonly inDocument: OpenElement | undefined;
  readonly isQuoted: boolean;
  /** Its CDATA alone. */
  sections: string;
  holdsClass?: true;
  /** The classes that a CDATA section in it may have swallowed. */
  swallowed?: string[];
}

const documentClass = ({ tag, attributes }: Element) =>
  tag === "Document" ? /^(.+)\.cls$/i.exec(attributes.name ?? "")?.[1] : undefined;

const declaredBy = (element: Element | undefined): string[] => {
  const name = element?.tag === "Class" ? element.attributes.name : element && documentClass(element);
  return name ? [qualifyClassName(name)] : [];
};

function isClass({ tag, attributes, children, parent, isQuoted }: OpenElement): boolean {
  if (tag !== "Class") return false;
  if (!parent?.parent) return true;
  if (attributes.name === undefined || isQuoted) return false;
  // Anywhere else, a Class with none of the parts of one only refers to one.
  return (
    parent.tag === "Export" ||
    documentClass(parent) !== undefined ||
    children.some((child) => CLASS_PARTS.has(child.tag))
  );
}

/** A document that is named for something else only quotes the class. */
const isNamedFor = (document: Element, names: readonly string[]) =>
  documentClass(document) !== undefined ||
  names.includes(qualifyClassName((document.attributes.name ?? "").replace(/\.udl$/i, "")));

const mayHoldUdl = ({ tag, inClass, isQuoted }: OpenElement) =>
  !isQuoted && !PLAIN_TEXT.has(tag) && (!inClass || tag === "Document" || tag === "Class");

const pathTo = ({ tag, parent }: OpenElement): string[] => [...(parent ? pathTo(parent) : []), tag];

/** A class that does not parse may have run over others, which are then lost with it. */
function withSwallowed({ names, error }: Broken, { swallowed = [] }: OpenElement): Broken {
  if (swallowed.length === 0) return { names, error };
  const reason = `${error.reason}. A CDATA section may lack its "]]>", and have swallowed ${listSome(swallowed)}`;
  return { names: [...new Set([...names, ...swallowed])], error: new BrokenFile(error.path, error.position, reason) };
}

export class ExportContents {
  readonly #source: string;
  readonly #warnings: Warning[];
  readonly #open: OpenElement[] = [];
  readonly #sound: ClassDefinition[] = [];
  /** The classes that are where an export puts them: a <Class> just inside the root. */
  readonly #inPlace = new Set<ClassDefinition>();
  readonly #broken: Broken[] = [];

  constructor(source: string, warnings: Warning[]) {
    this.#warnings = warnings;
    this.#source = source;
  }

  get depth(): number {
    return this.#open.length;
  }

  enter(tag: string, attributes: Record<string, string>, position: Position): void {
    const parent = this.#open.at(-1);
    const inClass = parent?.tag === "Class" ? parent : parent?.inClass;
    const inDocument = parent?.tag === "Document" ? parent : parent?.inDocument;
    const isQuoted = parent !== undefined && (parent.isQuoted || QUOTING.has(parent.tag));
    const element = {
      tag,
      attributes,
      position,
      children: [],
      text: "",
      sections: "",
      parent,
      inClass,
      inDocument,
      isQuoted,
    };
    if (inClass && (parent === inClass || parent?.parent === inClass)) parent.children.push(element);
    this.#open.push(element);
  }

  addText(characters: string): void {
    const element = this.#open.at(-1);
    if (element && element.tag !== "Data" && !element.isQuoted) element.text += characters;
  }

  addSection(characters: string): void {
    const element = this.#open.at(-1);
    if (element) element.sections += characters;
    this.addText(characters);
  }

  leave(): void {
    const element = this.#open.pop() as OpenElement;
    if (element.sections) this.#checkSections(element);
    if (isClass(element) && (element.children.length > 0 || udlNames(element.text).length === 0))
      this.#read(element, declaredBy(element), () => toClass(element, this.#source));
    else if (mayHoldUdl(element)) this.#readText(element);
  }

  classes(): ClassDefinition[] {
    // The first of a name is the one that is used, so a stray copy goes after the real class.
    const real = new Set(Array.from(this.#inPlace, ({ name }) => qualifyClassName(name)));
    const isCopy = (each: ClassDefinition) => !this.#inPlace.has(each) && real.has(qualifyClassName(each.name));
    const sound = [...this.#sound.filter((each) => !isCopy(each)), ...this.#sound.filter(isCopy)];
    const [first] = this.#broken;
    if (first) throw new BrokenClasses(first.error, this.#broken, sound);
    return sound;
  }

  #add(element: OpenElement, found: ClassDefinition | Broken): void {
    if ("error" in found) this.#broken.push(withSwallowed(found, element));
    else {
      this.#sound.push(found);
      if (element.tag === "Class" && !element.parent?.parent) this.#inPlace.add(found);
    }
    if (element.inDocument) element.inDocument.holdsClass = true;
  }

  #read(element: OpenElement, names: string[], read: () => ClassDefinition): void {
    try {
      this.#add(element, read());
    } catch (error) {
      if (!(error instanceof BrokenFile)) throw error;
      this.#add(element, { names, error });
    }
  }

  /** Only warns, since the same bytes can be a sound export of code that writes XML. */
  #checkSections(element: OpenElement): void {
    const { tag, sections, inClass, inDocument, position } = element;
    const holdsNoText = tag === "Export" || tag === "Class";
    const firstClass = sections.search(CLASS_TAG);
    if (!(holdsNoText && firstClass >= 0) && !mayHaveSwallowedMarkup(sections, pathTo(element))) return;
    const owner = tag === "Class" ? element : (inClass ?? inDocument ?? element);
    const [name] = declaredBy(owner);
    const classes = namesInExport(sections.replaceAll("<![CDATA[", ""));
    if (!name && classes.length === 0) return;
    owner.swallowed = [...(owner.swallowed ?? []), ...classes];
    const members = name ? [...sections.slice(0, firstClass < 0 ? undefined : firstClass).matchAll(MEMBER_TAG)] : [];
    const lost = [...new Set([...classes, ...members.map(([, member]) => `${name}:${member}`)])];
    const place = `${this.#source}:${position.line}:${position.column}`;
    const what = listSome(lost, Number.POSITIVE_INFINITY) || "what follows";
    const effect = name ? `. If so, ${name} is read wrongly too` : "";
    this.#warnings.push({
      kind: "unsupported",
      message: `${place}: the CDATA section in this <${tag}> may lack its "]]>", and have swallowed ${what}${effect}`,
    });
  }

  /** Reads a class that is held as UDL. Other text is passed over, unless its element is named for a class. */
  #readText(element: OpenElement): void {
    const { text, position, holdsClass, inDocument } = element;
    const declared = udlNames(text);
    const promised = holdsClass || element.tag !== "Document" ? [] : declaredBy(element);
    if (declared.length === 0 && promised.length === 0) return;
    const document = element.tag === "Document" ? element : inDocument;
    if (document && !isNamedFor(document, declared)) return;
    const names = [...new Set([...promised, ...declared])];
    let error = new BrokenFile(this.#source, position, `this <${element.tag}> does not hold ${listSome(names)} as UDL`);
    try {
      const definition = parseUdl(text, this.#source);
      if (definition) {
        this.#add(element, definition);
        return;
      }
    } catch (fault) {
      if (!(fault instanceof BrokenFile)) throw fault;
      const { line, column } = fault.position;
      error = new BrokenFile(
        this.#source,
        line > 1 ? { line: position.line + line - 1, column } : position,
        fault.reason,
      );
    }
    // Prose can start with "Class" too, but it has no body.
    if (document || text.includes("{")) this.#add(element, { names, error });
  }
}
