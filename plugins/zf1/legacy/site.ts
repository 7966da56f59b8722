import http, { type ClientRequest, type IncomingMessage } from 'node:http';
import https from 'node:https';
import { isIP } from 'node:net';
import { urlToHttpOptions } from 'node:url';
import type { Header } from './headers.js';

export interface Question {
  readonly method: string;
  readonly path: string;
  readonly headers: readonly Header[];
  readonly signal: AbortSignal;
  /** Writes the body and ends the request. */
  readonly send?: (outgoing: ClientRequest) => void;
}

/** Node's own limit of 16 KB is less than a few large cookies. */
const maxHeaderSize = 256 * 1024;

/** The one address that the plugin connects to. Nothing in a question has a say in it. */
export class Site {
  readonly #client: typeof http | typeof https;
  readonly #address: https.RequestOptions;
  readonly #kept: http.Agent;
  readonly #fresh: http.Agent;

  constructor(url: string) {
    const { protocol, hostname, port } = urlToHttpOptions(new URL(url));
    this.#client = protocol === 'https:' ? https : http;
    // Left to itself, Node would check the certificate against the visitor's Host.
    this.#address = { hostname, port, servername: hostname && !isIP(hostname) ? hostname : '' };
    this.#kept = new this.#client.Agent({ keepAlive: true, maxFreeSockets: 16, timeout: 4000 });
    this.#fresh = new this.#client.Agent();
  }

  /**
   * Resolves once the answer's head is in. A kept connection may have been closed at the other end, so only a request
   * that is safe to repeat gets one. Any other has a connection of its own, and is sent once.
   */
  ask(question: Question): Promise<IncomingMessage> {
    const isRepeatable = !question.send && (question.method === 'GET' || question.method === 'HEAD');
    return this.#ask(question, isRepeatable ? this.#kept : this.#fresh);
  }

  close(): void {
    this.#kept.destroy();
    this.#fresh.destroy();
  }

  #ask(question: Question, agent: http.Agent): Promise<IncomingMessage> {
    const { method, path, headers, signal, send } = question;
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
        if (isStale && !signal.aborted) resolve(this.#ask(question, this.#fresh));
        else reject(error);
      };
      outgoing.on('error', fail).on('close', () => fail(new Error('the connection closed with no answer')));
      outgoing.on('response', (answer) => {
        // Node removes only the chunking, and the header that names another coding cannot be passed on.
        const coding = answer.headers['transfer-encoding'] ?? '';
        if (!coding.split(',').every((name) => /^\s*(chunked|identity)?\s*$/i.test(name))) {
          fail(new Error(`it used the transfer coding ${JSON.stringify(coding)}, which was not asked for`));
          answer.destroy();
          return;
        }
        isSettled = true;
        resolve(answer);
      });
      for (const [name, value] of headers) outgoing.appendHeader(name, value);
      // Even for one request: a server that may close at once loses an early answer to the rest of an upload.
      outgoing.setHeader('Connection', 'keep-alive');
      if (send) send(outgoing);
      else outgoing.end();
    });
  }
}
