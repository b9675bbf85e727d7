import type { TlsOptions } from "node:tls";
import { type CodePage, codePageNamed } from "cache-gen/internal";
import { type Doubt, doubtsFrom } from "./doubts.js";

/** A right that the sandbox's user can be denied. */
export type Right =
  | "dictionary"
  | "code"
  | "bridge"
  | "development"
  | "classExecution"
  | "transaction"
  | "concurrency"
  | "execute"
  | "createFunction"
  | "dropFunction";

export interface SandboxOptions {
  /** Class files and folders of them. Default: SAMPLES, with its data. */
  classes?: readonly string[];
  /** As `--encoding`. */
  encoding?: string;
  /** Default `SAMPLES`, or `USER` with `classes`. */
  namespace?: string;
  /** Whether the bridge is installed from the start. */
  bridge?: boolean;
  /** Default: any free port. */
  port?: number;
  webPort?: number;
  /** Default `_SYSTEM` and `SYS`. */
  user?: string;
  password?: string;
  /** Serves both ports over TLS, with these options of Node's `tls.createServer`. */
  tls?: TlsOptions;
  /** `cache` refuses object calls on the superserver port, as Caché does. */
  product?: "iris" | "cache";
  /** The superserver's protocol version, 48 to 69. Default: 69, or 52 for Caché. Below 61 there are no object calls. */
  protocol?: number;
  /** Makes it an 8-bit server with this code page, such as `CP1251`. */
  locale?: string;
  /** False is IRIS 2024.1 or later, whose superserver runs no routines for a client. */
  routineCalls?: boolean;
  /** False is a server before Caché 2016.2. */
  atelier?: boolean;
  /** False is an 8-bit server. */
  unicode?: boolean;
  /** Default 3,641,144. Caché without long strings has 32,767. */
  maxStringLength?: number;
  /** How many connections and web sessions there may be at once. */
  licenses?: number;
  denied?: readonly Right[];
  /** Lets a failed web login in as UnknownUser, as a minimal-security server does. */
  allowAnonymous?: boolean;
  /** Refuses a web login that does not come from the login form, as IRIS does by default. */
  loginCsrf?: boolean;
  /** Acts as a server with several security domains, where the user's name is `name@domain`. */
  securityDomain?: string;
  /** Milliseconds of silence after which the web gateway cuts a socket, with the doubt `gateway-times-out`. Default 60,000. */
  gatewayTimeout?: number;
  /** Anything but `sound` is a server whose stored functions cannot carry the bridge. */
  storedFunctions?: "sound" | "cut-arguments" | "lose-variables" | "end-transactions";
  /** Takes the other reading of these doubts about a server, or of all of them. */
  contrary?: true | readonly Doubt[];
}

const DEFAULTS = {
  user: "_SYSTEM",
  password: "SYS",
  product: "iris",
  routineCalls: true,
  atelier: true,
  unicode: true,
  maxStringLength: 3_641_144,
  licenses: Number.POSITIVE_INFINITY,
  denied: [],
  allowAnonymous: false,
  loginCsrf: false,
  securityDomain: "",
  gatewayTimeout: 60_000,
  storedFunctions: "sound",
} satisfies SandboxOptions;

export interface Settings extends Required<Pick<SandboxOptions, keyof typeof DEFAULTS | "namespace" | "protocol">> {
  /** Undefined on a Unicode server. */
  readonly codePage: CodePage | undefined;
  readonly version: string;
  readonly contrary: ReadonlySet<Doubt>;
}

function codePageFrom({ unicode, locale = unicode === false ? "Latin1" : "Unicode" }: SandboxOptions) {
  const codePage = codePageNamed(locale);
  if (!codePage && locale !== "Unicode")
    throw new TypeError(`The locale option names no known code page: "${locale}".`);
  return codePage;
}

export function settingsFrom(options: SandboxOptions): Settings {
  const given = Object.entries(options).filter(([name, value]) => name in DEFAULTS && value !== undefined);
  const { protocol = options.product === "cache" ? 52 : 69 } = options;
  if (!(Number.isInteger(protocol) && protocol >= 48 && protocol <= 69))
    throw new TypeError(`The protocol option must be a whole number from 48 to 69, not ${String(protocol)}.`);
  const codePage = codePageFrom(options);
  return {
    ...DEFAULTS,
    ...Object.fromEntries(given),
    protocol,
    codePage,
    unicode: !codePage,
    namespace: (options.namespace ?? (options.classes ? "USER" : "SAMPLES")).toUpperCase(),
    contrary: doubtsFrom(options.contrary),
    version: "cache-gen sandbox (a test double, not a real server)",
  };
}

/** User names ignore case, and passwords do not. */
export const acceptsLogin = (settings: Settings, user: string, password: string): boolean =>
  user.toLowerCase() === settings.user.toLowerCase() && password === settings.password;
