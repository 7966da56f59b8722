import { type CacheEntryOptions, checkName, checkOptions, checkTags, invalidArgument } from './arguments.js';
import type { Entries, Lease } from './entries.js';
import { deserialize, serialize } from './serialize.js';

/** Keeps a value's key apart from those of fragments and pages. */
const keyOf = (key: unknown): string => `value ${checkName('key', key)}`;
const labelOf = (key: string): string => `The value for the cache key ${JSON.stringify(key.slice(0, 80))}`;

/** Keeps values that are slow to compute. Each read returns a new copy. An outage of the store never throws. */
export class Cache {
  readonly #entries: Entries;

  /** @internal */
  constructor(entries: Entries) {
    this.#entries = entries;
  }

  /**
   * Returns the cached value, or else computes and stores it. Overlapping calls in a process share one computation.
   *
   * @example
   * const harbours = await cache.remember('harbours', { ttl: 60, tags: ['harbours'] }, () => load());
   */
  async remember<Value>(
    key: string,
    options: CacheEntryOptions,
    compute: () => Value | PromiseLike<Value>,
  ): Promise<Value> {
    const settings = checkOptions('cache.remember()', options);
    if (typeof compute !== 'function')
      throw invalidArgument('The last argument of cache.remember()', compute, 'Give a function.');
    const entries = this.#entries;
    const found = await entries.read(keyOf(key));
    if (found) return deserialize(found.bytes) as Value;

    const lease = await entries.lease(keyOf(key), settings);
    const bytes = entries.running<Uint8Array>(lease) ?? entries.track(lease, this.#fill(lease, labelOf(key), compute));
    return deserialize(await bytes) as Value;
  }

  /** Returns the value under a key, or `undefined` if there is none. */
  async get<Value = unknown>(key: string): Promise<Value | undefined> {
    const found = await this.#entries.read(keyOf(key));
    return found && (deserialize(found.bytes) as Value);
  }

  /** Stores a value under a key, in place of any that is there or is being computed. */
  async set(key: string, value: unknown, options: CacheEntryOptions = {}): Promise<void> {
    const [name, settings] = [keyOf(key), checkOptions('cache.set()', options)];
    const bytes = serialize(value, labelOf(key));
    // Both start at once, so that calls take effect in order. The old value goes even if the new one is not stored.
    const [, lease] = await Promise.all([this.#entries.delete(name), this.#entries.lease(name, settings)]);
    await this.#entries.write(lease, bytes);
  }

  /** Removes the value under a key. Returns `false` if Redis is down, as `clearTags` does. */
  async delete(key: string): Promise<boolean> {
    return this.#entries.delete(keyOf(key));
  }

  /**
   * Removes the values, fragments and pages that have any of these tags. If Redis is down, it logs an error, returns
   * `false`, and clears the tags when Redis is back.
   */
  async clearTags(...tags: (string | readonly string[])[]): Promise<boolean> {
    return this.#entries.clearTags(checkTags(tags));
  }

  /** Removes everything in this cache. Returns `false` if Redis is down, as `clearTags` does. */
  clear(): Promise<boolean> {
    return this.#entries.clear();
  }

  async #fill(lease: Lease, label: string, compute: () => unknown): Promise<Uint8Array> {
    const entries = this.#entries;
    // Another computation may have ended between the miss and the lease.
    const found = await entries.read(lease.key);
    try {
      const bytes = found?.bytes ?? serialize(await compute(), label);
      await (found ? entries.release(lease) : entries.write(lease, bytes));
      return bytes;
    } catch (error) {
      await entries.release(lease);
      throw error;
    }
  }
}
