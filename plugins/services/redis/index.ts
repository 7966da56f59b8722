import { asFunction } from 'awilix';
import * as z from 'zod';
import { definePlugin, type Hooks, type PluginFactory } from '../../../kernel/index.js';
import { option, optionalService, RedisConnection } from '../../kit/index.js';

declare module '../../../kernel/index.js' {
  interface Services {
    /** The application's shared connection to Redis. */
    redisConnection: RedisConnection;
  }
}

/** Options of the `redis` plugin. */
export interface RedisOptions {
  /** The Redis server: `redis://…`, `rediss://…` or the path of a socket. */
  url: string;
  /** The prefix of every key. `forecourt:` by default. */
  prefix?: string;
  /** The timeout for connecting and for each command, in milliseconds. 2000 by default. */
  timeout?: number;
}

const options = z.strictObject({
  url: option.redisUrl.refine(
    (it) => !/^rediss?:\/\/[^/?]*\/[^\d?]/.test(it),
    "expected a database's number as its path",
  ),
  prefix: option.text.default('forecourt:'),
  timeout: option.milliseconds.default(2000),
});

/** Provides the `redisConnection` service. Sessions, rate counters and the maintenance switch then use Redis. */
export const redis: PluginFactory<RedisOptions> = definePlugin({
  name: 'redis',
  options,
  services: (settings) => ({
    redisConnection: asFunction(() => new RedisConnection(settings))
      .singleton()
      .disposer((connection) => connection.close()),
  }),
  hooks: (): Hooks => ({
    boot(services) {
      // Check with a write, as a server that is full, read-only or short of replicas still responds to PING.
      optionalService(services, 'healthChecks')?.add('redis', () =>
        services.redisConnection.run((client) => client.set('health:ready', '1', 'PX', 1000)),
      );
    },
  }),
});

export default redis;
export type { RedisConnection };
