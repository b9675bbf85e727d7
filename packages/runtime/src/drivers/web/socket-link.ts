import type WebSocket from "ws";
import { type BridgeLink, type Piece, SOCKET_CLASS } from "../bridge/bridge-link.js";
import { isLimit } from "../deadline.js";
import { addressOf, type Endpoint } from "../endpoint.js";
import { closedError, networkError, protocolError } from "../network-errors.js";
import { framePiece, unframePieces } from "./piece-frames.js";
import { traceRequest, traceResponse } from "./tracing.js";
import { unexpectedResponse, type WebClient } from "./web-client.js";
import { bridgeMissing, loginPath } from "./web-login.js";

const MAX_FRAME_BYTES = 1024 * 1024;
const CLOSE_GRACE_MS = 1000;

/** The close codes of a socket that both ends have agreed to close: "normal", and "none given". */
const CLEAN_CLOSE = [1000, 1005];

/**
 * A sign of life that the socket class sends back, since a gateway's time-out measures the server's silence. A class
 * that can do so gives its greeting this kind. An older one knows only `P`, which it does not answer.
 */
const ECHO = "E";

/** Carries the bridge's pieces on a WebSocket. Closing it also ends the web session. */
export class SocketLink implements BridgeLink {
  heardAt = performance.now();
  readonly endpoint: Endpoint;
  readonly #client: WebClient;
  readonly #socket: WebSocket;
  readonly #heartbeat: NodeJS.Timeout | undefined;
  /** Gives the close code. */
  readonly #ended: Promise<number>;
  readonly #arrived: Piece[] = [];
  #partial = "";
  /** From a request until the last piece of its reply. The greeting counts as the first reply. */
  #expecting = true;
  #hasAsked = false;
  #serverEchoes = false;
  #echoesDue = 0;
  #waiting: { resolve(piece: Piece): void; reject(error: Error): void } | undefined;
  #failure: Error | undefined;
  #closing: Promise<void> | undefined;

  constructor(Socket: typeof WebSocket, client: WebClient, heartbeat: number) {
    const { endpoint } = client;
    const path = `${endpoint.application}/${SOCKET_CLASS}.cls`;
    const tls = endpoint.tls();
    this.endpoint = endpoint;
    this.#client = client;
    traceRequest(endpoint, "GET", path, { ...client.cookieHeader, upgrade: "websocket" });
    this.#socket = new Socket(`${tls ? "wss" : "ws"}://${addressOf(endpoint)}${endpoint.prefix}${path}`, {
      ...tls,
      headers: client.cookieHeader,
      maxPayload: MAX_FRAME_BYTES,
      perMessageDeflate: false,
    });
    const lost = (error: Error) => void this.close(networkError(error, endpoint, true));
    this.#socket.on("message", (data) => {
      this.heardAt = performance.now();
      endpoint.trace?.("received", data as Buffer);
      const problem = this.#receive(data.toString());
      if (problem) lost(protocolError(endpoint, problem));
    });
    this.#socket.on("error", lost);
    this.#ended = new Promise((resolve) => this.#socket.once("close", resolve));
    this.#socket.on("close", () => lost(new Error("closed by the server, or by a web gateway's time-out")));
    this.#socket.on("upgrade", (response) => traceResponse(endpoint, response));
    this.#socket.on("unexpected-response", (_, response) => {
      const { statusCode: status = 0 } = response;
      traceResponse(endpoint, response);
      lost(
        status === 404
          ? bridgeMissing(endpoint, "its socket gave HTTP 404")
          : unexpectedResponse(
              endpoint,
              path,
              { status, text: "" },
              "WebSockets are switched on in the web server and any proxy",
            ),
      );
    });
    if (isLimit(heartbeat)) this.#heartbeat = setInterval(() => this.#beat(), heartbeat).unref();
  }

  get closed(): boolean {
    // The socket knows of a cut some time before it tells.
    return this.#failure !== undefined || this.#socket.readyState >= this.#socket.CLOSING;
  }

  send(pieces: readonly Piece[]): Promise<Piece> {
    if (this.#failure) return Promise.reject(this.#failure);
    this.#expecting = true;
    this.#hasAsked = true;
    this.endpoint.traffic.roundTrips++;
    for (const piece of pieces) this.#write(piece);
    return this.next();
  }

  next(): Promise<Piece> {
    const piece = this.#arrived.shift();
    if (piece !== undefined) return Promise.resolve(piece);
    if (this.#failure) return Promise.reject(this.#failure);
    return new Promise((resolve, reject) => {
      this.#waiting = { resolve, reject };
    });
  }

  close(reason?: Error): Promise<void> {
    if (!this.#failure) {
      this.#failure = reason ?? closedError();
      this.#waiting?.reject(this.#failure);
      this.#waiting = undefined;
      this.#closing = this.#shutDown(!this.#expecting);
    }
    return this.#closing ?? Promise.resolve();
  }

  async #shutDown(politely: boolean): Promise<void> {
    clearInterval(this.#heartbeat);
    if (politely) {
      const timer = setTimeout(() => this.#socket.terminate(), CLOSE_GRACE_MS);
      this.#socket.close();
      // The socket class ends the session when its socket closes.
      if (CLEAN_CLOSE.includes(await this.#ended)) this.#client.forgetSession();
      clearTimeout(timer);
    } else if (this.#hasAsked && this.#socket.readyState === this.#socket.OPEN) {
      // It does so too when we cut off a call. Only a server that has vanished may have left the session.
      this.#client.forgetSession();
    }
    this.#socket.terminate();
    await this.#client.logOut("GET", loginPath(this.endpoint));
  }

  #beat(): void {
    if (this.#expecting) return;
    if (this.#serverEchoes) this.#echoesDue++;
    this.#write(this.#serverEchoes ? ECHO : "P");
  }

  #write(piece: Piece): void {
    const text = framePiece(piece);
    this.endpoint.trace?.("sent", Buffer.from(text));
    this.#socket.send(text);
  }

  /** Gives what is wrong with the text, if anything. */
  #receive(text: string): string | undefined {
    const unframed = unframePieces(this.#partial + text);
    if (!unframed) return "the socket carried text that is not the bridge's";
    this.#partial = unframed.rest;
    for (const piece of unframed.pieces) {
      // An echo may have crossed with a request, and then comes before that one's reply.
      if (piece === ECHO && this.#echoesDue > 0) {
        this.#echoesDue--;
        continue;
      }
      this.#serverEchoes ||= piece.startsWith(`${ECHO}cache-gen|`);
      if (!this.#expecting) return "a message answers no request";
      this.#expecting = piece[0] === "M";
      const waiting = this.#waiting;
      this.#waiting = undefined;
      if (waiting) waiting.resolve(piece);
      else this.#arrived.push(piece);
    }
    return undefined;
  }
}
