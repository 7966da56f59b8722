import * as z from 'zod';
import { option } from '../../kit/index.js';
import { maxTtl } from './store.js';

/** Options of the `cache` plugin. */
export interface CacheOptions {
  /** Where entries are kept. It is `redis` if `resources.redis` is set, except in the `testing` environment. */
  store?: 'memory' | 'redis';
  /** Set it to `false` to store nothing, as while you edit templates. */
  caching?: boolean;
  /** The lifetime of an entry that names none, in seconds. 3600 by default. */
  ttl?: number;
  /** How many bytes the memory store holds, as a number or as in `512K`. 64M by default. */
  maxSize?: number | string;
  /** How many entries and tags the memory store holds. 10,000 by default. */
  maxEntries?: number;
  /** A larger value, fragment or page is not stored. 4M by default. */
  maxEntrySize?: number | string;
  /** How long to wait for Redis, in milliseconds. 500 by default. */
  timeout?: number;
}

const fields = {
  store: z.enum(['memory', 'redis']).optional(),
  caching: option.flag.default(true),
  ttl: option.positive.pipe(z.number().max(maxTtl)).default(3600),
  maxSize: option.size.default(64 * 2 ** 20),
  maxEntries: option.positive.default(10_000),
  maxEntrySize: option.size.default(4 * 2 ** 20),
  timeout: option.milliseconds.default(500),
};

const strict = z.strictObject(fields);
const anyValues = z.strictObject(
  Object.fromEntries(
    Object.entries(fields).map(([name, field]) => [name, z.unknown().default(field.parse(undefined))]),
  ),
);

export type CacheSettings = z.output<typeof strict> & { readonly warnings: readonly string[] };

/** Many ZF1 configs have a `resources.cache` for their own code, so a value that does not fit is only a warning. */
export const cacheOptions: z.ZodType<CacheSettings, CacheOptions> = anyValues.transform((given) => {
  const issues = strict.safeParse(given).error?.issues ?? [];
  const usable = Object.entries(given).filter(([name]) => !issues.some(({ path }) => path[0] === name));
  const warnings = issues.map(({ path, message }) => `resources.cache.${path.join('.')} was ignored: ${message}.`);
  return { ...strict.parse(Object.fromEntries(usable)), warnings };
});
