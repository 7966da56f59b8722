import { createServer, type IncomingHttpHeaders, request } from 'node:http';
import { duplexPair } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import type { KoaCallback } from './http-servers.js';

/** The request that `app.inject()` sends. */
export interface InjectOptions {
  /** The path, with its query string. */
  url: string;
  /** The HTTP method. GET by default. */
  method?: string;
  /** The request's headers. */
  headers?: Record<string, string | string[]>;
  /** The request's body. `URLSearchParams` are sent as a form. */
  body?: string | Uint8Array | URLSearchParams;
  /** What the server finds on its end of the connection: the client's address, and whether it came over TLS. */
  socket?: { remoteAddress?: string; encrypted?: boolean };
}

/** The response that `app.inject()` received. */
export interface InjectResult {
  /** The status code. */
  status: number;
  /** The headers, by lower-case name. */
  headers: IncomingHttpHeaders;
  /** The body as text. */
  body: string;
  /** The body as bytes. */
  readonly bytes: Buffer;
}

// Not enumerable, so that a result still compares and prints as its three plain parts.
function resultOf(status: number, headers: IncomingHttpHeaders, bytes: Buffer): InjectResult {
  return Object.defineProperty({ status, headers, body: String(bytes) }, 'bytes', { value: bytes }) as InjectResult;
}

/** Joins Node's own client and server in memory, so that both behave exactly as they do on a socket. */
export function inject(
  listener: KoaCallback,
  { url, method, headers, body, socket }: InjectOptions,
): Promise<InjectResult> {
  const [client, server] = duplexPair();
  client.on('close', () => server.destroy());
  server.on('close', () => client.push(null));
  createServer((req, res) => void listener(req, res)).emit(
    'connection',
    Object.assign(server, { remoteAddress: '127.0.0.1' }, socket),
  );

  const path = url.replace(/[^!-~]+/g, encodeURI);
  const payload = body instanceof URLSearchParams ? String(body) : body;
  const given = new Set(Object.keys(headers ?? {}).map((name) => name.toLowerCase()));
  // Node's client would send the body of a DELETE or GET with no length.
  const needsLength = payload && !given.has('content-length') && !given.has('transfer-encoding');
  const all = {
    ...(body instanceof URLSearchParams &&
      !given.has('content-type') && { 'Content-Type': 'application/x-www-form-urlencoded' }),
    ...(needsLength && { 'Content-Length': Buffer.byteLength(payload) }),
    ...headers,
  };
  return new Promise((resolve, reject) => {
    // Browsers accept this many bytes of headers, and Node's client only 16 KB.
    const options = { path, method, headers: all, maxHeaderSize: 256 * 1024, createConnection: () => client };
    const outgoing = request(options, (incoming) => {
      const { statusCode: status = 0, headers } = incoming;
      buffer(incoming).then((bytes) => resolve(resultOf(status, headers, bytes)), reject);
    });
    outgoing.on('error', reject).end(payload);
  });
}
