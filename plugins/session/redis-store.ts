import type { Redis } from 'ioredis';
import type { SessionStore, StoreEntry } from './store.js';

// A script is atomic. The "=" tells empty text from no entry.
const swapScript = `
local found = redis.call('GET', KEYS[1])
if (found and '=' .. found or '') ~= ARGV[1] then return 0 end
if tonumber(ARGV[3]) > 0 then redis.call('SET', KEYS[1], ARGV[2], 'PX', ARGV[3]) else redis.call('DEL', KEYS[1]) end
return 1`;

export interface RedisStoreOptions {
  url: string;
  prefix?: string;
  /** In milliseconds. */
  timeout?: number;
}

/** Connects on demand and queues nothing, so an outage fails at once and the first call after it works. */
export class RedisStore implements SessionStore {
  readonly #options: Required<RedisStoreOptions>;
  #connection: Promise<Redis> | undefined;

  constructor({ url, prefix = 'forecourt:session:', timeout = 2000 }: RedisStoreOptions) {
    this.#options = { url, prefix, timeout };
  }

  async read(key: string): Promise<string | undefined> {
    return (await this.#ask((redis) => redis.get(key))) ?? undefined;
  }

  async swap(key: string, expected: string | undefined, next: StoreEntry | undefined): Promise<boolean> {
    // A duration, as the server's clock may differ.
    const life = next ? Math.ceil(next.expires - Date.now()) : 0;
    const wanted = expected === undefined ? '' : `=${expected}`;
    return (await this.#ask((redis) => redis.eval(swapScript, 1, key, wanted, next?.text ?? '', life))) === 1;
  }

  async close(): Promise<void> {
    const connection = this.#connection;
    this.#connection = undefined;
    (await connection?.catch(() => undefined))?.disconnect();
  }

  async #ask<Result>(command: (redis: Redis) => Promise<Result>): Promise<Result> {
    const connection = (this.#connection ??= this.#connect(() => {
      if (this.#connection === connection) this.#connection = undefined;
    }));
    try {
      return await command(await connection);
    } catch (error) {
      // The socket may be dead without having closed, or lead to a server that has become a replica.
      if (this.#connection === connection) await this.close();
      throw error;
    }
  }

  async #connect(ended: () => void): Promise<Redis> {
    const { Redis } = await import('ioredis');
    const { url, prefix, timeout } = this.#options;
    const redis = new Redis(url, {
      keyPrefix: prefix,
      lazyConnect: true,
      enableOfflineQueue: false,
      retryStrategy: () => null,
      connectTimeout: timeout,
      commandTimeout: timeout,
    });
    // The event has the reason. The rejection only says that the connection closed.
    let reason: Error | undefined;
    redis.on('error', (error: Error) => (reason = error)).on('end', ended);
    // A database that the server lacks is only such an event, and the connection would go on in database 0.
    await redis.connect().catch((error: Error) => (reason ??= error));
    if (reason) {
      if (redis.status !== 'end') redis.disconnect();
      throw reason;
    }
    return redis;
  }
}
