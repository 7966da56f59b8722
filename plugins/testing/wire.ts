import { createServer, type IncomingHttpHeaders, type RequestListener, request } from 'node:http';
import { type Duplex, duplexPair } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { setImmediate } from 'node:timers/promises';

export interface Message {
  readonly url: URL;
  readonly method: string;
  /** With names in lower case. */
  readonly headers: Readonly<Record<string, string>>;
  readonly body?: Uint8Array;
  readonly ip: string;
}

export interface Answer {
  readonly status: number;
  readonly headers: IncomingHttpHeaders;
  readonly bytes: Buffer;
}

/** What the server reads from a socket to tell who is there, and whether over TLS. */
export function asSocket(stream: Duplex, { url, ip }: Pick<Message, 'url' | 'ip'>): Duplex {
  return Object.assign(stream, { remoteAddress: ip, encrypted: url.protocol === 'https:' });
}

/** Joins Node's own client and server in memory. Unlike `app.inject()`, it gives bytes, and names the server's end. */
export async function transmit(
  listener: RequestListener,
  message: Message,
  onSocket: (socket: object) => void,
): Promise<Answer> {
  const { url, method, body } = message;
  const [client, server] = duplexPair();
  client.on('close', () => server.destroy());
  const closed = new Promise((resolve) => server.on('close', () => resolve(client.push(null))));
  onSocket(server);
  createServer(listener).emit('connection', asSocket(server, message));

  const length = body && !message.headers['transfer-encoding'] && { 'content-length': body.length };
  const headers = { host: url.host, ...length, ...message.headers };
  try {
    return await new Promise((resolve, reject) => {
      const options = { path: url.pathname + url.search, method, headers, createConnection: () => client };
      const outgoing = request(options, (incoming) => {
        buffer(incoming).then(
          (bytes) => resolve({ status: incoming.statusCode ?? 0, headers: incoming.headers, bytes }),
          reject,
        );
      });
      outgoing.on('error', reject).end(body);
    });
  } finally {
    client.destroy();
    await closed;
    // The access log and the scope's disposers wait for the response to close.
    await setImmediate();
  }
}
