import { asFunction } from 'awilix';
import {
  type DestinationStream,
  destination as toFile,
  type LevelWithSilent,
  type Logger,
  pino,
  stdSerializers,
} from 'pino';
import * as z from 'zod';
import { definePlugin, type PluginFactory, statusOf } from '../../kernel/index.js';
import { path } from '../option-types.js';
import { logMethod, maskingChildren } from './secrets.js';

declare module '../../kernel/index.js' {
  interface Services {
    log: Logger;
  }
}

export interface LogOptions {
  /** `info` by default. */
  level?: LevelWithSilent;
  /** A file, or anything with a `write` method. Standard output by default. */
  destination?: string | URL | DestinationStream;
}

const stream = z.custom<DestinationStream>((value) => typeof (value as DestinationStream | null)?.write === 'function');

const options = z.strictObject({
  level: z.enum(['trace', 'debug', 'info', 'warn', 'error', 'fatal', 'silent']).default('info'),
  destination: z.union([path, stream], 'expected a path or a stream').optional(),
});

/** Provides the `log` service, and logs every error. Those with a 4xx status are logged at `debug`. */
export const log: PluginFactory<LogOptions> = definePlugin({
  name: 'log',
  options,
  services({ level, destination = process.stdout }) {
    let file: ReturnType<typeof toFile> | undefined;
    const open = (): Logger => {
      const to =
        typeof destination === 'string' ? (file = toFile({ dest: destination, mkdir: true, sync: true })) : destination;
      return maskingChildren(
        pino({ level, hooks: { logMethod }, serializers: { err: stdSerializers.errWithCause } }, to),
      );
    };
    return {
      log: asFunction(open)
        .singleton()
        .disposer(() => file?.end()),
    };
  },
  hooks: ({ log }) => ({
    error({ error, exchange }) {
      // The query is left out, as it may hold tokens.
      const request = exchange && { method: exchange.request.method, path: exchange.request.path };
      log[statusOf(error) < 500 ? 'debug' : 'error']({ err: error, ...request }, error.message);
    },
  }),
});

export default log;
