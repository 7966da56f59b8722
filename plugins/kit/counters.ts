import { asFunction, type Resolver } from 'awilix';
import type { Services } from '../../kernel/index.js';
import type { RedisConnection } from './redis-connection.js';

declare module '../../kernel/index.js' {
  interface Services {
    /** Counts uses against limits, in Redis if that is configured and otherwise in memory. */
    rateCounters: Counters;
  }
}

/** A limit on how often something may happen. */
export interface Quota {
  /** Names what is counted, such as one client's logins. */
  readonly key: string;
  /** How many uses are allowed in one window. */
  readonly limit: number;
  /** The length of the window in seconds, counted from the first use. */
  readonly window: number;
}

/** Tells which quota is used up. Of several, it is the one with the longest wait. */
export interface Shortage {
  /** The key of the quota. */
  readonly key: string;
  /** Seconds until the quota allows another use. */
  readonly retryAfter: number;
}

/** The `rateCounters` service, behind rate limits and the login throttle. Its methods reject if the store is down. */
export interface Counters {
  /** Whether the counts are in this process's memory, so that workers would not share them. */
  readonly isInMemory?: boolean;
  /** Atomically takes one from each quota, or from none if any is used up. */
  take(quotas: readonly Quota[]): Promise<Shortage | undefined>;
  /** Undoes one `take` of these quotas. */
  giveBack(quotas: readonly Quota[]): Promise<void>;
}

/** `waits` has the milliseconds for which each quota is used up. */
function shortageOf(quotas: readonly Quota[], waits: readonly number[]): Shortage | undefined {
  const longest = Math.max(0, ...waits);
  const quota = longest > 0 ? quotas[waits.indexOf(longest)] : undefined;
  return quota && { key: quota.key, retryAfter: Math.ceil(longest / 1000) };
}

type Counts = Map<string, { count: number; until: number }>;

/** Creates counters that live in this process's memory. */
export function memoryCounters(): Counters {
  // A map for each length of window, so that each is in the order in which it expires.
  const byWindow = new Map<number, Counts>();
  function countsOf({ window }: Quota, now: number): Counts {
    const counts = byWindow.get(window) ?? (new Map() as Counts);
    byWindow.set(window, counts);
    for (const [key, { until }] of counts) {
      if (until > now) break;
      counts.delete(key);
    }
    return counts;
  }
  function add(quota: Quota, amount: number, now: number): void {
    const counts = countsOf(quota, now);
    const { count = 0, until = now + quota.window * 1000 } = counts.get(quota.key) ?? {};
    if (count + amount > 0) counts.set(quota.key, { count: count + amount, until });
    else counts.delete(quota.key);
  }
  return {
    isInMemory: true,
    take(quotas) {
      const now = Date.now();
      const waits = quotas.map((quota) => {
        const found = countsOf(quota, now).get(quota.key);
        return found && found.count >= quota.limit ? found.until - now : 0;
      });
      const shortage = shortageOf(quotas, waits);
      if (!shortage) for (const quota of quotas) add(quota, 1, now);
      return Promise.resolve(shortage);
    },
    giveBack(quotas) {
      for (const quota of quotas) add(quota, -1, Date.now());
      return Promise.resolve();
    },
  };
}

// A script is atomic. ARGV has a limit and a window for each key.
const takeScript = `
local waits, free = {}, true
for i, key in ipairs(KEYS) do
  waits[i] = 0
  if tonumber(redis.call('GET', key) or 0) >= tonumber(ARGV[2 * i - 1]) then
    waits[i], free = math.max(redis.call('PTTL', key), 1), false
  end
end
for i, key in ipairs(free and KEYS or {}) do
  if redis.call('INCR', key) == 1 then redis.call('EXPIRE', key, ARGV[2 * i]) end
end
return waits`;

const giveBackScript = `
for _, key in ipairs(KEYS) do
  if redis.call('DECR', key) <= 0 then redis.call('DEL', key) end
end`;

function redisCounters(redis: RedisConnection): Counters {
  function run(script: string, quotas: readonly Quota[]): Promise<unknown> {
    const keys = quotas.map(({ key }) => `count:${key}`);
    const sizes = quotas.flatMap(({ limit, window }) => [limit, window]);
    return redis.run((client) => client.eval(script, keys.length, ...keys, ...sizes));
  }
  return {
    take: async (quotas) => shortageOf(quotas, (await run(takeScript, quotas)) as number[]),
    giveBack: async (quotas) => void (await run(giveBackScript, quotas)),
  };
}

/**
 * Returns the registration of the `rateCounters` service. Each plugin that counts registers it, and so needs no other.
 */
export function countersService(): Resolver<Counters> {
  return asFunction((services: Services) =>
    services.container.hasRegistration('redisConnection') ? redisCounters(services.redisConnection) : memoryCounters(),
  ).singleton();
}
