import { asFunction } from 'awilix';
import * as z from 'zod';
import { definePlugin, type Hooks, type PluginFactory } from '../../../kernel/index.js';
import { option, optionalService, RedisConnection } from '../../kit/index.js';

declare module '../../../kernel/index.js' {
  interface Services {
    redisConnection: RedisConnection;
  }
}

export interface RedisOptions {
  /** `redis://…`, `rediss://…` or the path of a socket. */
  url: string;
  /** What every key begins with. `forecourt:` by default. */
  prefix?: string;
  /** Milliseconds for connecting, and for each command. 2000 by default. */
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

/** Provides the `redisConnection` service. Sessions, counters and the maintenance switch move there once it exists. */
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
      // A write, as a server that is full, read-only or short of replicas still answers PING.
      optionalService(services, 'healthChecks')?.add('redis', () =>
        services.redisConnection.run((client) => client.set('health:ready', '1', 'PX', 1000)),
      );
    },
  }),
});

export default redis;
export type { RedisConnection };
