import { isIP } from 'node:net';
import type { Redis } from 'ioredis';
import { ForecourtError } from '../../kernel/index.js';
import { withTimeout } from './timeout.js';

/** Where and how a `RedisConnection` connects. */
export interface RedisSettings {
  /** A `redis://` or `rediss://` URL, or the path of a socket. */
  url: string;
  /** What every key begins with. */
  prefix: string;
  /** In milliseconds, for connecting and for each command. */
  timeout: number;
}

/** A socket can be dead without having closed, or lead to a server that has become a replica. */
const needsReconnect =
  /^(Command timed out|Connection is closed|Stream isn't writeable|(LOADING|MASTERDOWN|NOAUTH|READONLY)\b)/;
/** The server cannot do the work for now, and a new connection would not help. Reads may still succeed. */
const overloaded = /^(OOM|NOREPLICAS|MISCONF|BUSY|CLUSTERDOWN|TRYAGAIN)\b/;

/** The server's own reply, which a failed transaction wraps, as does a failed script before Redis 7. */
function replyOf(error: unknown): string {
  const { message = '', previousErrors } = Object(error) as { message?: string; previousErrors?: Error[] };
  return String(previousErrors?.[0]?.message ?? message).replace(
    /^EXECABORT .*? because of: |^ERR Error running script .*?: *-/,
    '',
  );
}

/** Node sends no SNI unless it is given a name, and hosted servers choose the database by it. An address is no name. */
function tlsOptionsOf(url: string): { tls?: { servername: string } } {
  const host = url.startsWith('rediss://') ? URL.parse(url)?.hostname.replace(/^\[|[\].]$/g, '') : undefined;
  return host && !isIP(host) ? { tls: { servername: host } } : {};
}

/**
 * A connection to Redis. It connects on demand and queues nothing, so calls fail at once during an outage and work
 * again after it.
 */
export class RedisConnection {
  readonly #settings: RedisSettings;
  #connection: Promise<Redis> | undefined;

  constructor(settings: RedisSettings) {
    this.#settings = settings;
  }

  /**
   * Calls `commands` with the connected ioredis client. Rejects with a 503 if Redis is down, full, busy or read-only.
   * Other errors pass unchanged.
   */
  async run<Result>(commands: (client: Redis) => Promise<Result>): Promise<Result> {
    const connection = (this.#connection ??= this.#connect(() => {
      if (this.#connection === connection) this.#connection = undefined;
    }));
    let client: Redis | undefined;
    try {
      client = await connection;
      return await commands(client);
    } catch (cause) {
      const reply = replyOf(cause);
      const isBroken = client?.status !== 'ready' || needsReconnect.test(reply);
      // One caller's mistake must not cost the others their connection.
      if (!isBroken && !overloaded.test(reply)) throw cause;
      if (isBroken && this.#connection === connection) await this.close();
      const { code } = Object(cause) as NodeJS.ErrnoException;
      const advice = `Redis cannot be used (${reply || code}). Check the server and its url.`;
      throw new ForecourtError('REDIS_UNAVAILABLE', advice, { status: 503, cause });
    }
  }

  /** Disconnects. A later `run` connects again. */
  async close(): Promise<void> {
    const connection = this.#connection;
    this.#connection = undefined;
    const client = await connection?.catch(() => undefined);
    if (client && client.status !== 'end') client.disconnect();
  }

  async #connect(ended: () => void): Promise<Redis> {
    const { Redis } = await import('ioredis');
    const { url, prefix, timeout } = this.#settings;
    const client = new Redis(url, {
      ...tlsOptionsOf(url),
      keyPrefix: prefix,
      lazyConnect: true,
      enableOfflineQueue: false,
      retryStrategy: () => null,
      connectTimeout: timeout,
      commandTimeout: timeout,
    });
    // The event has the reason. The rejection only says that the connection closed.
    let reason: Error | undefined;
    client.on('error', (error: Error) => (reason = error)).on('end', ended);
    // A database that the server lacks is only such an event, and the connection would go on in database 0.
    // ioredis would also wait for as long as a server loads its data.
    await withTimeout(client.connect(), timeout).catch((error: Error) => (reason ??= error));
    if (reason) {
      if (client.status !== 'end') client.disconnect();
      throw reason;
    }
    return client;
  }
}
