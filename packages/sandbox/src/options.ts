import type { TlsOptions } from "node:tls";
import { type Doubt, doubtsFrom } from "./doubts.js";
import type { ServerProcess } from "./engine/process.js";

/** A right that the sandbox's user can be denied. */
export type Right = "dictionary" | "bridge" | "development";

/** One connection's instance of the bridge routine. */
export interface BridgeSession {
  hello(pieceSize?: number): Promise<string>;
  exchange(piece: string): Promise<string>;
  close(): void;
}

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
  /** Takes the other reading of these doubts about a server, or of all of them. */
  contrary?: true | readonly Doubt[];
}

export interface Settings
  extends Required<
    Pick<
      SandboxOptions,
      | "namespace"
      | "user"
      | "password"
      | "product"
      | "atelier"
      | "unicode"
      | "maxStringLength"
      | "licenses"
      | "denied"
      | "allowAnonymous"
    >
  > {
  readonly version: string;
  readonly contrary: ReadonlySet<Doubt>;
  /** What runs the bridge: our model of it, or in our own tests a real M engine. */
  readonly startBridge: (process: ServerProcess) => BridgeSession;
}

export function settingsFrom(options: SandboxOptions, startBridge: Settings["startBridge"]): Settings {
  const {
    user = "_SYSTEM",
    password = "SYS",
    product = "iris",
    atelier = true,
    unicode = true,
    denied = [],
    allowAnonymous = false,
  } = options;
  const { maxStringLength = 3_641_144, licenses = Number.POSITIVE_INFINITY } = options;
  return {
    ...{ user, password, product, atelier, unicode, denied, allowAnonymous, maxStringLength, licenses, startBridge },
    namespace: (options.namespace ?? (options.classes ? "USER" : "SAMPLES")).toUpperCase(),
    contrary: doubtsFrom(options.contrary),
    version: "cache-gen sandbox (a test double, not a real server)",
  };
}

/** User names ignore case, and passwords do not. */
export const acceptsLogin = (settings: Settings, user: string, password: string): boolean =>
  user.toLowerCase() === settings.user.toLowerCase() && password === settings.password;
