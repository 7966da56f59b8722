import { asFunction, asValue } from 'awilix';
import { definePlugin, type Exchange, type Hooks, type PluginFactory, type Services } from '../../../kernel/index.js';
import { logWarnings, notePersonalUse, optionalService, requireSharedStore, StackIndex } from '../../kit/index.js';
import { cachePage } from './annotation.js';
import { Cache } from './cache.js';
import { Caches } from './caches.js';
import { FragmentHelper } from './fragment.js';
import { type CacheOptions, type CacheSettings, cacheOptions } from './options.js';
import { PageCache, prepareForPage } from './page.js';
import { watchCookies } from './rendering.js';

/** A service whose name an application may be using for its own. Inherited, so that it can declare it too. */
interface ReplaceableCacheServices {
  /** Keeps values that are slow to compute, and clears cached fragments and pages by their tags. */
  cache: Cache;
}

declare module '../../../kernel/index.js' {
  interface Services extends ReplaceableCacheServices {
    /** Creates further caches in the store of the `cache` service. */
    'forecourt:caches': Caches;
  }
}

/** These annotations treat all visitors of a page alike. */
const impersonal = ['methods', 'contexts'];

function watchBranch(exchange: Exchange): void {
  if (exchange['forecourt:cacheState'].jars.length > 0) watchCookies(exchange);
  // A hit runs no embedded action, and so would skip its guard.
  const guarded = exchange.target?.annotations.find((it) => it.mustBeEnforced && !impersonal.includes(it.name));
  if (guarded) notePersonalUse(exchange, `embeds an action that has @${guarded.name}()`);
}

function hooks(services: Services, settings: CacheSettings): Hooks {
  const caches = services['forecourt:caches'];
  let hasPages = false;
  return {
    boot() {
      logWarnings(services, settings.warnings);
      if (settings.store === 'redis' && caches.isInMemory)
        logWarnings(services, ['The cache is in memory, as its redis store has no server. Set resources.redis.url.']);
      optionalService(services, 'viewHelpers')?.add('forecourt:cache', FragmentHelper, { fallback: true });
    },
    postBoot() {
      const pages = optionalService(services, 'dispatcher')?.targets.flatMap((it) => cachePage.of(it) ?? []) ?? [];
      hasPages = settings.caching && pages.length > 0;
      requireSharedStore(services, {
        name: 'Cached pages with tags',
        fix: 'Set resources.redis.url, or resources.cache.store = memory to let each worker keep its own.',
        when() {
          // Other uses show only later, and then get a warning.
          caches.hasUnreachedWorkers = caches.isInMemory && settings.caching && settings.store !== 'memory';
          return caches.hasUnreachedWorkers && pages.some(({ tags }) => tags.length > 0);
        },
      });
    },
    routeStartup(exchange) {
      // A plugin may read a cookie for the layout before the action is known.
      if (hasPages) watchCookies(exchange);
    },
    guard(exchange) {
      if (exchange.isBranch) watchBranch(exchange);
      else if (settings.caching && cachePage.of(exchange.target)) prepareForPage(exchange);
    },
    send: (exchange) => exchange.peek('forecourt:pageCache')?.store(),
  };
}

/** Provides the `cache` service, the `{% cache %}` tag and `@cachePage()`. */
export const cache: PluginFactory<CacheOptions> = definePlugin({
  name: 'cache',
  // After `view` has finished the page, and before the `send` hooks that run again for each hit.
  stackIndex: StackIndex.cache,
  options: cacheOptions,
  // Declared here too, so that the plugin boots without the standard dispatcher.
  events: { guard: 'request' },
  services: (settings) => ({
    'forecourt:caches': asFunction((services: Services) => new Caches(services, settings))
      .singleton()
      .disposer((caches) => caches.close()),
  }),
  exchange: {
    'forecourt:personalUse': () => undefined,
    'forecourt:cacheState': () => ({ parts: [], jars: [] }),
    'forecourt:pageCache': (exchange) => new PageCache(exchange, exchange.services['forecourt:caches']),
  },
  setup({ container, 'forecourt:caches': caches }) {
    // Not among `services`, so that a plugin which joins later can still take the name.
    if (!container.hasRegistration('cache'))
      container.register('cache', Object.assign(asValue(new Cache(caches.entries)), { isFallback: true }));
  },
  hooks,
});

export default cache;
export type { CacheEntryOptions } from './arguments.js';
export { cachePage };
export type { Cache, CacheOptions, Caches };
