import { randomUUID } from 'node:crypto';
import type { RedisConnection } from '../../kit/index.js';
import type { Marker, MarkerRequest, Store } from './store.js';

const markScript = `
local tokens = {}
for at, key in ipairs(KEYS) do
  local lifetime = ARGV[at + 1]
  if not redis.call('SET', key, ARGV[1], 'NX', 'PX', lifetime) and redis.call('PTTL', key) < tonumber(lifetime) then
    redis.call('PEXPIRE', key, lifetime)
  end
  tokens[at] = redis.call('GET', key)
end
return tokens`;

const writeScript = `
if redis.call('GET', KEYS[2]) == ARGV[3] then
  redis.call('SET', KEYS[1], ARGV[1], 'PX', ARGV[2])
  redis.call('DEL', KEYS[2])
end`;

/** Keeps entries in Redis, where all processes share them. Every key expires. */
export class RedisStore implements Store {
  readonly #redis: RedisConnection;

  constructor(redis: RedisConnection) {
    this.#redis = redis;
  }

  async read(keys: readonly string[]): Promise<(Buffer | undefined)[]> {
    const found = await this.#redis.run((client) => client.mgetBuffer([...keys]));
    return found.map((bytes) => bytes ?? undefined);
  }

  mark(markers: readonly MarkerRequest[]): Promise<string[]> {
    const [keys, lifetimes] = [markers.map(({ key }) => key), markers.map(({ lifetime }) => lifetime)];
    return this.#redis.run(
      (client) => client.eval(markScript, keys.length, ...keys, randomUUID(), ...lifetimes) as Promise<string[]>,
    );
  }

  async write(key: string, bytes: Buffer, lifetime: number, [leaseKey, token]: Marker): Promise<void> {
    await this.#redis.run((client) => client.eval(writeScript, 2, key, leaseKey, bytes, lifetime, token));
  }

  async remove(keys: readonly string[]): Promise<void> {
    await this.#redis.run((client) => client.del([...keys]));
  }
}
