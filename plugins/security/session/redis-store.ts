import { RedisConnection } from '../../kit/index.js';
import type { SessionStore, StoreEntry } from './store.js';

// A script is atomic. The "=" tells empty text from no entry.
const swapScript = `
local found = redis.call('GET', KEYS[1])
if (found and '=' .. found or '') ~= ARGV[1] then return 0 end
if tonumber(ARGV[3]) > 0 then redis.call('SET', KEYS[1], ARGV[2], 'PX', ARGV[3]) else redis.call('DEL', KEYS[1]) end
return 1`;

/** Options of a `RedisStore` that opens its own connection. */
export interface RedisStoreOptions {
  /** The server: `redis://…`, `rediss://…` or the path of a socket. */
  url: string;
  /** The prefix of every key. `forecourt:session:` by default. */
  prefix?: string;
  /** The timeout for connecting and for each command, in milliseconds. 2000 by default. */
  timeout?: number;
}

/** Keeps sessions in Redis, which every process can share. */
export class RedisStore implements SessionStore {
  readonly #redis: RedisConnection;
  readonly #isShared: boolean;
  readonly #prefix: string;

  /** Takes a server to connect to, or the `redisConnection` service. With the service, `prefix` follows its prefix. */
  constructor(options: RedisStoreOptions | { redis: RedisConnection; prefix?: string }) {
    this.#isShared = 'redis' in options;
    this.#prefix = options.prefix ?? (this.#isShared ? 'session:' : 'forecourt:session:');
    if ('redis' in options) this.#redis = options.redis;
    else this.#redis = new RedisConnection({ url: options.url, prefix: '', timeout: options.timeout ?? 2000 });
  }

  /** Returns the text under a key, or `undefined` if there is none or it has expired. */
  async read(key: string): Promise<string | undefined> {
    return (await this.#redis.run((client) => client.get(this.#prefix + key))) ?? undefined;
  }

  /** Atomically stores `next` if the key holds `expected`, and returns whether it did. */
  async swap(key: string, expected: string | undefined, next: StoreEntry | undefined): Promise<boolean> {
    // A duration, as the server's clock may differ.
    const life = next ? Math.ceil(next.expires - Date.now()) : 0;
    const args = [this.#prefix + key, expected === undefined ? '' : `=${expected}`, next?.text ?? '', life];
    return (await this.#redis.run((client) => client.eval(swapScript, 1, ...args))) === 1;
  }

  /** Closes the connection, unless it is the shared `redisConnection`. */
  async close(): Promise<void> {
    if (!this.#isShared) await this.#redis.close();
  }
}
