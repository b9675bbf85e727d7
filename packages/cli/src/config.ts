import { existsSync, readFileSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import { z } from "zod";
import { BadUsage } from "./terminal.js";

const DEFAULT_PATH = "cache-gen.config.json";

const text = (description: string) => z.string().min(1).describe(description);
const list = (description: string) =>
  z
    .union([z.string().min(1), z.array(z.string().min(1))], "expected a string or an array of strings")
    .describe(description);

export const configSchema = z
  .strictObject({
    $schema: z.string(),
    url: text("The server: host[1972]:NS, iris://…, iris+tls://…, http://… or https://…"),
    namespace: text("The namespace, if not the URL's."),
    user: text("The user name."),
    password: z.string().describe("Prefer CACHE_PASSWORD, which is not committed."),
    ca: text("A PEM file of certificate authorities to trust."),
    cert: text("A PEM client certificate."),
    key: text("The client certificate's PEM key."),
    application: text("The web application of the bridge."),
    charset: text("An 8-bit server's code page, such as CP1251, if not its locale's."),
    timeout: z.int().min(0).describe("Milliseconds to wait for each answer."),
    from: list(".cls files, XML exports, or folders of them."),
    encoding: text("For files that do not declare one."),
    include: list("Only the classes that match these globs."),
    exclude: list("Not the classes that match these globs."),
    out: text("The folder to write to."),
    zod: z.boolean().describe("Also write a zod schema for each class."),
    dto: z.boolean().describe("Also write the type of each class's toJSON(), and with zod its schema."),
    kysely: z.boolean().describe("Also write tables.ts, with the tables' types for Kysely."),
    importExtension: z.enum(["js", "ts", "none"]).describe("How generated files import each other."),
    dates: z.enum(["temporal", "text"]).describe("Dates and times as Temporal values or ISO text."),
    decimals: z.enum(["decimal", "number"]).describe("Decimals as exact Decimals, or as numbers, which is lossy."),
    types: z
      .record(z.string().min(1), z.string().min(1))
      .describe('Caché types that you know better, as in { "App.Ymd": "%Integer", "App.Till:Total": "%Numeric" }.'),
  })
  .partial()
  .meta({ title: "cache-gen configuration" });

type Lists = "from" | "include" | "exclude";
export type Config = Omit<z.infer<typeof configSchema>, Lists> & { [Key in Lists]?: string[] };

/** Windows tools save JSON with a byte-order mark, and PowerShell as UTF-16. */
function decode(bytes: Buffer, path: string): string {
  const encoding =
    bytes[0] === 0xff || bytes[1] === 0 ? "utf-16le" : bytes[0] === 0xfe || bytes[0] === 0 ? "utf-16be" : "utf-8";
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw new BadUsage(`${path} is not UTF-8 or UTF-16. Save it as UTF-8.`);
  }
}

function parse(source: string, path: string): unknown {
  try {
    return JSON.parse(source);
  } catch (error) {
    // The parser's own message quotes the text, which may hold a password.
    const offset = /at position (\d+)/.exec((error as Error).message)?.[1];
    const lines = source.slice(0, Number(offset)).split(/\r\n?|\n/);
    const place = offset ? `:${lines.length}:${(lines.at(-1)?.length ?? 0) + 1}` : "";
    throw new BadUsage(
      `${path}${place}: this is not valid JSON. Comments, trailing commas and single quotes are not allowed.`,
    );
  }
}

/** Paths in the file are relative to the file. */
export function readConfig(named: string | undefined): Config {
  const path = named ?? DEFAULT_PATH;
  if (!existsSync(path)) {
    if (named) throw new BadUsage(`There is no config file ${named}.`);
    return {};
  }
  const { data, error } = configSchema.safeParse(parse(decode(readFileSync(path), path), path));
  if (!data) {
    const problems = error.issues.map(({ path: key, message }) =>
      key.length > 0 ? `"${key.join(".")}": ${message}` : message,
    );
    throw new BadUsage(`${path}: ${problems.join("; ")}`);
  }
  const near = (file: string) => (isAbsolute(file) ? file : join(dirname(path), file));
  const listOf = (value: string | string[] | undefined) => (typeof value === "string" ? [value] : value);
  return {
    ...data,
    from: listOf(data.from)?.map(near),
    include: listOf(data.include),
    exclude: listOf(data.exclude),
    out: data.out && near(data.out),
    ca: data.ca && near(data.ca),
    cert: data.cert && near(data.cert),
    key: data.key && near(data.key),
  };
}
