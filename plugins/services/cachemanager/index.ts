import { asFunction } from 'awilix';
import * as z from 'zod';
import {
  definePlugin,
  ForecourtError,
  type Hooks,
  type PluginFactory,
  type Services,
  suggest,
} from '../../../kernel/index.js';
import { logWarnings, option, optionalService } from '../../kit/index.js';
import type { Cache } from '../cache/index.js';

/** A service whose name an application may be using for its own. Inherited, so that it can declare it too. */
interface ReplaceableCacheManagerServices {
  /** The caches of `resources.cachemanager`. */
  cachemanager: CacheManager;
}

declare module '../../../kernel/index.js' {
  interface Services extends ReplaceableCacheManagerServices {}
}

/** One cache of `resources.cachemanager`, with ZF1's keys. Keys that are not listed here are left to PHP. */
export interface NamedCacheOptions {
  /** `lifetime` is in seconds, and `null` means a year. With `caching: false` nothing is stored. */
  frontend?: { name?: string; options?: { lifetime?: number | null; caching?: boolean } };
  /** The backend `BlackHole` stores nothing. Any other stands for the store of the `cache` plugin. */
  backend?: { name?: string };
}

/** Options of the `cachemanager` plugin: caches by name. */
export type CacheManagerOptions = Readonly<Record<string, NamedCacheOptions>>;

/** The `cachemanager` service. Each cache has its own keys, tags and default lifetime. */
export interface CacheManager {
  /** The names of the caches, in the config's order. */
  readonly names: readonly string[];
  /** Returns a cache by name. Throws if the config has none of that name. */
  getCache(name: string): Cache;
}

interface Template {
  readonly name: string;
  readonly ttl: number | undefined;
  readonly caching: boolean;
  readonly warning: string | undefined;
}

const oneYear = 365 * 24 * 60 * 60;
/** ZF1 keeps an entry for ever if its lifetime is null, which an INI file gives as empty text. */
const lifetime = z.union([z.literal([null, '']).transform(() => oneYear), option.integer]).optional();

function valueAt(tree: unknown, ...path: string[]): unknown {
  const childOf = (parent: unknown, key: string): unknown =>
    Object.entries(Object(parent) as object).find(([name]) => name.toLowerCase() === key)?.[1];
  return path.reduce(childOf, tree);
}

function readTemplate(name: string, given: unknown): Template {
  const { data: seconds, error } = lifetime.safeParse(valueAt(given, 'frontend', 'options', 'lifetime'));
  const isOff = option.flag.safeParse(valueAt(given, 'frontend', 'options', 'caching')).data === false;
  const isBlackHole = /black[-_ ]?hole$/i.test(String(valueAt(given, 'backend', 'name')));
  const hasLifetime = seconds === undefined || seconds > 0;
  return {
    name,
    ttl: seconds && hasLifetime ? Math.min(seconds, oneYear) : undefined,
    caching: !isOff && !isBlackHole && hasLifetime,
    warning: error && `resources.cachemanager.${name}.frontend.options.lifetime was ignored. Give whole seconds.`,
  };
}

const options = z.looseObject({}).transform((given) =>
  Object.entries(given)
    .filter(([, it]) => typeof it === 'object' && it !== null)
    .map(([name, it]) => readTemplate(name, it)),
);

function createManager(services: Services, templates: readonly Template[]): CacheManager {
  // The application may have replaced the `cache` plugin with its own.
  const caches = optionalService(services, 'forecourt:caches');
  const byName = new Map(templates.map((it) => [it.name, caches?.create(it.name, it)]));
  const names = [...byName.keys()];
  return {
    names,
    getCache(name) {
      const cache = byName.get(name);
      if (cache) return cache;
      if (!caches) throw new ForecourtError('PLUGIN_MISSING', '"cachemanager" needs the standard "cache". Turn it on.');
      throw new ForecourtError('CACHE_UNKNOWN', `resources.cachemanager has no "${name}". ${suggest(name, names)}`);
    },
  };
}

/** Provides the `cachemanager` service, for an application with several named caches. */
export const cachemanager: PluginFactory<CacheManagerOptions> = definePlugin({
  name: 'cachemanager',
  options,
  services: (templates) => ({
    cachemanager: asFunction((services: Services) => createManager(services, templates)).singleton(),
  }),
  hooks: (_, templates): Hooks => ({
    boot(services) {
      for (const { warning } of templates) if (warning) logWarnings(services, [warning]);
    },
  }),
});

export default cachemanager;
