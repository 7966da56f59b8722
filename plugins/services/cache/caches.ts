import type { Services } from '../../../kernel/index.js';
import { logOf, optionalService } from '../../kit/index.js';
import { Cache } from './cache.js';
import { Entries } from './entries.js';
import { GuardedStore } from './guarded-store.js';
import { MemoryStore } from './memory-store.js';
import type { CacheSettings } from './options.js';
import { RedisStore } from './redis-store.js';

const maxWarnings = 500;

/** An application's caches, which share one store and its limits. */
export class Caches {
  /** @internal The entries of the `cache` service, and of fragments and pages. */
  readonly entries: Entries;
  /** Whether each process has entries of its own. */
  readonly isInMemory: boolean;
  /** @internal Whether there are other processes, which a clear does not reach. */
  hasUnreachedWorkers = false;
  readonly #services: Services;
  readonly #settings: CacheSettings;
  readonly #store: GuardedStore;
  readonly #isDevelopment: boolean;
  readonly #warned = new Set<string>();

  /** @internal */
  constructor(services: Services, settings: CacheSettings) {
    const { container, events } = services;
    const env = optionalService(services, 'env');
    const hasRedis = container.hasRegistration('redisConnection');
    const { store = hasRedis && env !== 'testing' ? 'redis' : 'memory', timeout } = settings;
    const report = (error: Error): void => events.emit('error', { error });
    this.#services = services;
    this.#settings = settings;
    this.#isDevelopment = env === 'development';
    this.isInMemory = store === 'memory' || !hasRedis;
    this.#store = this.isInMemory
      ? new GuardedStore(new MemoryStore(settings), { report, onRemove: () => this.#warnOfWorkers() })
      : new GuardedStore(new RedisStore(services.redisConnection), { report, timeout });
    this.entries = this.#entriesOf('', settings);
  }

  /** Creates a cache with keys, tags and a default lifetime of its own. With `caching: false` it stores nothing. */
  create(name: string, settings: { ttl?: number; caching?: boolean } = {}): Cache {
    return new Cache(this.#entriesOf(`named ${name}`, settings));
  }

  /** @internal Says in development why something was not cached. */
  explain(what: string, reason: string): void {
    if (this.#isDevelopment) this.#warnOnce(`${what} was not cached, because ${reason}.`);
  }

  /** @internal */
  close(): Promise<void> {
    return this.#store.close();
  }

  #entriesOf(name: string, { ttl = this.#settings.ttl, caching = true }): Entries {
    return new Entries(this.#store, {
      name,
      ttl,
      caching: caching && this.#settings.caching,
      maxEntrySize: this.#settings.maxEntrySize,
      warn: (message) => this.#warnOnce(message),
    });
  }

  #warnOfWorkers(): void {
    if (this.hasUnreachedWorkers)
      this.#warnOnce("A change to the cache reached only this worker's memory. Set resources.redis.url.");
  }

  #warnOnce(message: string): void {
    if (this.#warned.has(message) || this.#warned.size >= maxWarnings) return;
    this.#warned.add(message);
    logOf(this.#services).warn(message);
  }
}
