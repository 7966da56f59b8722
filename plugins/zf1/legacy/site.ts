import http, { type ClientRequest, type IncomingMessage } from 'node:http';
import https from 'node:https';
import { isIP } from 'node:net';
import { urlToHttpOptions } from 'node:url';
import type { Header } from './headers.js';

export interface SiteRequest {
  readonly method: string;
  readonly path: string;
  readonly headers: readonly Header[];
  readonly signal: AbortSignal;
  /** Writes the body and ends the request. */
  readonly writeBody?: (outgoing: ClientRequest) => void;
}

/** Node's own limit of 16 KB is less than a few large cookies. */
const maxHeaderSize = 256 * 1024;

/** The HTTP client for the PHP site. It connects to one fixed address, which no request can change. */
export class Site {
  readonly #client: typeof http | typeof https;
  readonly #address: https.RequestOptions;
  readonly #keepAliveAgent: http.Agent;
  readonly #singleUseAgent: http.Agent;

  constructor(url: string) {
    const { protocol, hostname, port } = urlToHttpOptions(new URL(url));
    this.#client = protocol === 'https:' ? https : http;
    // Left to itself, Node would check the certificate against the visitor's Host.
    this.#address = { hostname, port, servername: hostname && !isIP(hostname) ? hostname : '' };
    this.#keepAliveAgent = new this.#client.Agent({ keepAlive: true, maxFreeSockets: 16, timeout: 4000 });
    this.#singleUseAgent = new this.#client.Agent();
  }

  /**
   * Resolves when the response's headers arrive. A keep-alive connection may have been closed by the server, so only a
   * request that is safe to repeat uses one. Any other request gets a new connection, and is sent once.
   */
  send(request: SiteRequest): Promise<IncomingMessage> {
    const isRepeatable = !request.writeBody && (request.method === 'GET' || request.method === 'HEAD');
    return this.#send(request, isRepeatable ? this.#keepAliveAgent : this.#singleUseAgent);
  }

  close(): void {
    this.#keepAliveAgent.destroy();
    this.#singleUseAgent.destroy();
  }

  #send(request: SiteRequest, agent: http.Agent): Promise<IncomingMessage> {
    const { method, path, headers, signal, writeBody } = request;
    return new Promise((resolve, reject) => {
      const outgoing = this.#client.request({
        ...this.#address,
        agent,
        method,
        path,
        signal,
        setHost: false,
        maxHeaderSize,
      });
      let isSettled = false;
      const fail = (error: NodeJS.ErrnoException): void => {
        if (isSettled) return;
        isSettled = true;
        const isStale = outgoing.reusedSocket && (error.code === 'ECONNRESET' || error.code === 'EPIPE');
        if (isStale && !signal.aborted) resolve(this.#send(request, this.#singleUseAgent));
        else reject(error);
      };
      outgoing.on('error', fail).on('close', () => fail(new Error('the connection closed with no answer')));
      outgoing.on('response', (incoming) => {
        // Node removes only the chunking, and the header that names another coding cannot be passed on.
        const coding = incoming.headers['transfer-encoding'] ?? '';
        if (!coding.split(',').every((name) => /^\s*(chunked|identity)?\s*$/i.test(name))) {
          fail(new Error(`it used the transfer coding ${JSON.stringify(coding)}, which was not asked for`));
          incoming.destroy();
          return;
        }
        isSettled = true;
        resolve(incoming);
      });
      for (const [name, value] of headers) outgoing.appendHeader(name, value);
      // Even for one request: a server that may close at once loses an early response to the rest of an upload.
      outgoing.setHeader('Connection', 'keep-alive');
      if (writeBody) writeBody(outgoing);
      else outgoing.end();
    });
  }
}
