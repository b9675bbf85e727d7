import type { JSDocStructure, OptionalKind } from "ts-morph";
import { commentText } from "./names.js";

const ENTITIES: Record<string, string> = { lt: "<", gt: ">", amp: "&", quot: '"', nbsp: " " };

const CODE_TAG = "class|method|property|parameter|query|var|code|tt";
/** Only in pairs, since a lone `<PARAMETER>` is the name of an error. */
const CODE_ELEMENT = new RegExp(String.raw`<(${CODE_TAG})>((?:(?!<\1>)[\s\S]){0,2000}?)</\1>`, "gi");
const CODE_OR_TAG =
  /^```[\s\S]*?(?:^```|$(?![\s\S]))|(?<=\n\n)(?:(?: {4}|\t).*\n?)+|(?<!`)(`+)(?!`)(?:[^\n]|\n(?!\n)){1,2000}?(?<!`)\1(?!`)|(\\{0,20})<(?!https?:\/\/[^\s<>]*>)(?=[A-Za-z/!?])/gm;

/** Markdown takes `<UNDEFINED>` for HTML, which a hover hides. In code it is text already. */
const escapeTags = (markdown: string): string =>
  markdown.includes("<")
    ? markdown.replace(CODE_OR_TAG, (found, _, slashes?: string) =>
        slashes === undefined ? found : `${slashes}${slashes}\\<`,
      )
    : markdown;

/** Descriptions are HTML, and editors show Markdown. Tags that we do not know are left as text. */
export function toMarkdown(html: string): string {
  if (!/[<&]/.test(html)) return html;
  const markdown = html
    .replace(CODE_ELEMENT, (_, _tag, code: string) => `\`${code.replace(CODE_ELEMENT, "$2")}\``)
    .replace(/<a\s+href=["']?(https?:[^\s"'<>()]+)["']?[^<>]{0,100}>([^<>[\]]+)<\/a>/gi, "[$2]($1)")
    .replace(/<\/?(?:b|strong)>/gi, "**")
    .replace(/<\/?(?:i|em)>/gi, "_")
    .replace(/\n?<\/?(?:example|pre)(?: [^<>\n]{0,100})?>\n?/gi, "\n```\n")
    .replace(/<li>/gi, "\n- ")
    .replace(/<\/?p>|<br ?\/?>\n?/gi, "\n\n")
    .replace(/<\/?(?:ul|ol)>|<\/li>/gi, "")
    .replace(/&(lt|gt|amp|quot|nbsp);/g, (_, name: string) => ENTITIES[name] ?? "")
    .split("\n")
    .map((line) => line.trimEnd())
    .join("\n")
    .replace(/\n{3,}/g, "\n\n")
    .trim();
  return escapeTags(markdown);
}

function asCode(declaration: string): string {
  const line = /[^\S ]| {2}/.test(declaration) ? declaration.replace(/\s+/g, " ") : declaration;
  return line.includes("`") ? escapeTags(line) : `\`${line}\``;
}

export function classDocumentation(
  description: string,
  declaration: string,
  deprecated?: boolean,
): OptionalKind<JSDocStructure>[] {
  const paragraphs = [toMarkdown(description), asCode(declaration)].filter(Boolean);
  // ts-morph takes a line that starts with "*" as already decorated.
  const text = commentText(paragraphs.join("\n\n")).replace(/^\*/gm, " *");
  return [{ description: text, tags: deprecated ? [{ tagName: "deprecated" }] : [] }];
}

function commentLines(text: string): string {
  let lines = "";
  for (const line of text.split("\n")) lines += line ? `   * ${line}\n` : "   *\n";
  return lines;
}

/** A member's JSDoc, indented and ending in a new line: its description, then the Caché declaration with its limits. */
export function memberDocumentation(description: string, declaration: string, deprecated?: boolean | string): string {
  const code = commentText(asCode(declaration));
  const markdown = commentText(toMarkdown(description));
  if (!markdown && !deprecated) return `  /** ${code} */\n`;
  const above = markdown && `${commentLines(markdown)}   *\n`;
  const tag = deprecated ? `   * @deprecated${deprecated === true ? "" : ` ${deprecated}`}\n` : "";
  return `  /**\n${above}   * ${code}\n${tag}   */\n`;
}
