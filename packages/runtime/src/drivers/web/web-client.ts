import type http from "node:http";
import { ConnectionError } from "../../errors.js";
import { abortable, withinDeadline } from "../deadline.js";
import { addressOf, type Endpoint } from "../endpoint.js";
import { licenseError, MAX_REPLY_BYTES, networkError, protocolError } from "../network-errors.js";
import { traceRequest, traceResponse } from "./tracing.js";

export interface WebRequest {
  readonly method: string;
  /** After the web server's prefix. */
  readonly path: string;
  readonly headers?: Record<string, string>;
  readonly body?: string;
}

export interface WebResponse {
  readonly status: number;
  readonly text: string;
}

const LOGOUT_TIMEOUT = 2000;
const LATE_COOKIE_TIMEOUT = 1000;

/** HTTP with one cookie jar, so that every request uses the same web session and licence unit. */
export class WebClient {
  readonly endpoint: Endpoint;
  readonly #cookies = new Map<string, string>();
  #answered = false;
  /** The request that starts the session, while it is under way. */
  #first: Promise<unknown> | undefined;

  constructor(endpoint: Endpoint) {
    this.endpoint = endpoint;
  }

  get cookieHeader(): Record<string, string> {
    const pairs = [...this.#cookies].map(([name, value]) => `${name}=${value}`);
    return pairs.length > 0 ? { cookie: pairs.join("; ") } : {};
  }

  /** The first request outlives its signal for a moment, since only its answer's cookie can end the session that it starts. */
  request(request: WebRequest, signal: AbortSignal): Promise<WebResponse> {
    if (this.#cookies.size > 0 || signal.aborted) return this.#send(request, signal);
    const late = new AbortController();
    const onAbort = () => void setTimeout(() => late.abort(signal.reason), LATE_COOKIE_TIMEOUT).unref();
    signal.addEventListener("abort", onAbort, { once: true });
    const response = this.#send(request, late.signal).finally(() => {
      signal.removeEventListener("abort", onAbort);
      this.#first = undefined;
    });
    this.#first = response.catch(() => {});
    return abortable(response, signal);
  }

  /** Redirects are not followed: one could carry the login to another host. */
  #send({ method, path, headers, body }: WebRequest, signal: AbortSignal): Promise<WebResponse> {
    const { endpoint } = this;
    const { host, port, prefix } = endpoint;
    const tls = endpoint.tls();
    const length = body === undefined ? {} : { "content-length": Buffer.byteLength(body) };
    const options = { host, port, method, path: prefix + path, signal, agent: false, ...tls };
    const allHeaders = { ...this.cookieHeader, ...length, ...headers };
    traceRequest(endpoint, method, path, allHeaders, body);
    return new Promise<WebResponse>((resolve, reject) => {
      // Not imported, so that superserver programs do not pay for them at start-up.
      const transport = tls ? process.getBuiltinModule("node:https") : process.getBuiltinModule("node:http");
      const request = transport.request({ ...options, headers: allHeaders });
      request.on("response", (response) => this.#read(response).then(resolve, reject));
      request.on("error", reject).end(body);
    }).catch((error) => Promise.reject(networkError(error, endpoint, this.#answered)));
  }

  /** Ends the web session, if there is one. It runs on the way out of failures too, so it never throws. */
  async logOut(method: string, path: string): Promise<void> {
    if (this.#cookies.size === 0) return void this.#first?.then(() => this.logOut(method, path));
    const request = { method, path: `${path}?CacheLogout=end&IRISLogout=end` };
    await withinDeadline({ timeout: LOGOUT_TIMEOUT }, (signal) => this.request(request, signal)).catch(() => {});
    this.forgetSession();
  }

  /** For a session that the server has ended. Logging out of it could open another, which would hold a licence unit. */
  forgetSession(): void {
    this.#cookies.clear();
  }

  async #read(response: http.IncomingMessage): Promise<WebResponse> {
    this.#answered = true;
    for (const cookie of response.headers["set-cookie"] ?? []) {
      const [, name, value = ""] = /^([^=;]+)=([^;]*)/.exec(cookie) ?? [];
      if (name) this.#cookies.set(name.trim(), value);
    }
    const assertFits = (size: number) => {
      if (!(size > MAX_REPLY_BYTES)) return;
      response.destroy();
      throw protocolError(this.endpoint, `a reply is over the limit of ${MAX_REPLY_BYTES} bytes`);
    };
    assertFits(Number(response.headers["content-length"]));
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of response) {
      size += chunk.length;
      assertFits(size);
      chunks.push(chunk);
    }
    const text = Buffer.concat(chunks).toString();
    traceResponse(this.endpoint, response, text);
    return { status: response.statusCode ?? 0, text };
  }
}

/** Explains a reply that is not the one we asked for. */
export function unexpectedResponse(
  endpoint: Endpoint,
  path: string,
  { status, text }: WebResponse,
  check = "the URL's scheme, port and prefix lead to Caché or IRIS",
): ConnectionError {
  if (status === 503) return licenseError("HTTP 503, which can also mean that the server is down");
  const title = /<title>([^<]{1,100})/i.exec(text)?.[1]?.trim();
  const page = /<html/i.test(text) ? ` with an HTML page${title ? ` titled ${JSON.stringify(title)}` : ""}` : "";
  return new ConnectionError(
    "HTTP_ERROR",
    `${addressOf(endpoint)} answered ${endpoint.prefix}${path} with HTTP ${status}${page}. ` +
      `Check that ${check}, and read the web server's error log.`,
  );
}
