import { ConnectionError } from "../errors.js";
import { requireCodePage } from "../values/code-page.js";

/** Passed to Node's TLS as they are. Certificates are verified unless `rejectUnauthorized` is false. */
export interface TlsOptions {
  ca?: string | Buffer | (string | Buffer)[] | undefined;
  cert?: string | Buffer | undefined;
  key?: string | Buffer | undefined;
  pfx?: Buffer | undefined;
  passphrase?: string | undefined;
  servername?: string | undefined;
  rejectUnauthorized?: boolean | undefined;
}

export type Tracer = (direction: "sent" | "received", bytes: Uint8Array) => void;

/** Each of these wins over the same part of the URL. */
export interface EndpointOptions {
  user?: string | undefined;
  password?: string | undefined;
  namespace?: string | undefined;
  tls?: TlsOptions | undefined;
  /** The web application that serves the bridge. Default: `/csp/` and the namespace in lower case. */
  application?: string | undefined;
  /** An 8-bit server's code page, such as `CP1251`. Default: the server's own locale. */
  charset?: string | undefined;
  /** For `doctor` only: sees the bytes that pass, the login among them. */
  trace?: Tracer | undefined;
}

export interface Endpoint {
  readonly route: "superserver" | "web";
  readonly host: string;
  readonly port: number;
  readonly namespace: string;
  readonly user: string;
  /** A function, so that printing an endpoint cannot show it. */
  password(): string;
  /** Likewise, for the key. Undefined for a plain connection. */
  tls(): TlsOptions | undefined;
  /** The web server's path prefix. */
  readonly prefix: string;
  readonly application: string;
  readonly charset: string | undefined;
  readonly trace: Tracer | undefined;
  /** Counted by whatever socket is opened to it. */
  readonly traffic: { roundTrips: number };
}

const SCHEMES: Record<string, { route: Endpoint["route"]; secure: boolean; port: number } | undefined> = {
  "iris:": { route: "superserver", secure: false, port: 1972 },
  "iris+tls:": { route: "superserver", secure: true, port: 1972 },
  "cache:": { route: "superserver", secure: false, port: 1972 },
  "cache+tls:": { route: "superserver", secure: true, port: 1972 },
  "http:": { route: "web", secure: false, port: 80 },
  "https:": { route: "web", secure: true, port: 443 },
};

// The URL itself is never quoted: it may hold a password.
function invalid(reason: string): never {
  throw new ConnectionError(
    "INVALID_URL",
    `${reason}. Use host[1972]:NAMESPACE, cache://user:password@host:1972/NAMESPACE (or iris://…) or ` +
      "http://user:password@host:57772/NAMESPACE, with special characters in the login percent-encoded.",
  );
}

/** A bare `%` is let through, since `%SYS` is a namespace. */
function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

function toUrl(text: string): { url: URL; bindingStyle: boolean } {
  const binding = /^([^[\]/@]+)\[(\d+)\](?::([^/]*))?$/.exec(text);
  const [, host = "", port, namespace = ""] = binding ?? [];
  const address = binding
    ? `iris://${host.includes(":") ? `[${host}]` : host}:${port}/${encodeURIComponent(namespace)}`
    : text;
  if (!URL.canParse(address)) invalid("The server URL is not valid");
  return { url: new URL(address), bindingStyle: binding !== null };
}

export function parseEndpoint(text: string, options: EndpointOptions = {}): Endpoint {
  if (typeof text !== "string") invalid("The server URL is missing");
  const { url, bindingStyle } = toUrl(text.trim());
  const scheme = SCHEMES[url.protocol];
  if (!scheme || !url.hostname) invalid("The server URL has no known scheme or no host");
  if (url.search || url.hash || url.pathname.includes("@")) invalid("The server URL has a stray ?, # or @");
  const secure = scheme.secure || (bindingStyle && options.tls !== undefined);
  if (options.tls && !secure)
    invalid("TLS options were given for a plain URL; its scheme must be cache+tls, iris+tls or https");

  const segments = url.pathname.split("/").filter(Boolean);
  const named = decode(segments.pop() ?? "");
  if (scheme.route === "superserver" && segments.length > 0) invalid("A superserver URL has no path but the namespace");
  const namespace = (options.namespace ?? named).toUpperCase();
  if (!namespace) invalid("The server URL names no namespace");

  const password = options.password ?? decode(url.password);
  // Node would let an undefined option hide its default.
  const tlsEntries = Object.entries(options.tls ?? {}).filter(([, value]) => value !== undefined);
  const tls = secure ? Object.fromEntries(tlsEntries) : undefined;
  const application = options.application ?? `/csp/${encodeURIComponent(namespace.toLowerCase().replace(/^%/, ""))}`;
  return {
    route: scheme.route,
    host: url.hostname.replace(/^\[|\]$/g, ""),
    port: url.port ? Number(url.port) : scheme.port,
    namespace,
    user: options.user ?? decode(url.username),
    password: () => password,
    tls: () => tls,
    prefix: segments.map((segment) => `/${segment}`).join(""),
    application: `/${application.split("/").filter(Boolean).join("/")}`,
    charset: options.charset === undefined ? undefined : requireCodePage(options.charset).name,
    trace: options.trace,
    traffic: { roundTrips: 0 },
  };
}

export const addressOf = ({ host, port }: Endpoint): string => `${host.includes(":") ? `[${host}]` : host}:${port}`;
