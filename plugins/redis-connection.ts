import type { Redis } from 'ioredis';
import { ForecourtError } from '../kernel/index.js';
import { inTime } from './in-time.js';

export interface RedisSettings {
  url: string;
  /** What every key begins with. */
  prefix: string;
  /** In milliseconds, for connecting and for each command. */
  timeout: number;
}

/** A socket can be dead without having closed, or lead to a server that has become a replica. */
const outage = /^(Command timed out|Connection is closed|Stream isn't writeable|LOADING|MASTERDOWN|NOAUTH)|\bREADONLY /;

/** Connects on demand and queues nothing, so an outage fails at once and the first call after it works. */
export class RedisConnection {
  readonly #settings: RedisSettings;
  #connection: Promise<Redis> | undefined;

  constructor(settings: RedisSettings) {
    this.#settings = settings;
  }

  /** Lends the connected ioredis client. An outage rejects with a 503, and any other error passes as it is. */
  async run<Result>(commands: (client: Redis) => Promise<Result>): Promise<Result> {
    const connection = (this.#connection ??= this.#connect(() => {
      if (this.#connection === connection) this.#connection = undefined;
    }));
    let client: Redis | undefined;
    try {
      client = await connection;
      return await commands(client);
    } catch (cause) {
      const { message, code } = Object(cause) as NodeJS.ErrnoException;
      // One caller's mistake must not cost the others their connection.
      if (client?.status === 'ready' && !outage.test(message)) throw cause;
      if (this.#connection === connection) await this.close();
      const advice = `Redis cannot be used (${message || code}). Check the server and its url.`;
      throw new ForecourtError('REDIS_UNAVAILABLE', advice, { status: 503, cause });
    }
  }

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
    await inTime(client.connect(), timeout).catch((error: Error) => (reason ??= error));
    if (reason) {
      if (client.status !== 'end') client.disconnect();
      throw reason;
    }
    return client;
  }
}
