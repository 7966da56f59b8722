import { AsyncLocalStorage } from 'node:async_hooks';
import { randomUUID } from 'node:crypto';
import { asFunction } from 'awilix';
import type { Logger } from 'pino';
import { definePlugin, type Hooks, type PluginFactory, type Services } from '../../kernel/index.js';
import { StackIndex } from '../stack-index.js';
import { logAccess, logError } from './lines.js';
import { type OpenLog, openLog } from './logger.js';
import { type LogOptions, type LogWriter, logOptions } from './options.js';

declare module '../../kernel/index.js' {
  interface Services {
    log: Logger;
    /** @internal The id of the request on whose behalf code runs, so that a singleton's lines have it too. */
    requestIdStorage: AsyncLocalStorage<string>;
  }
  interface Exchange {
    /** In X-Request-Id, and on every line that is logged for the request. */
    readonly requestId: string;
    /** @internal */
    readonly loggedErrors: Set<Error>;
    /** @internal */
    accessLogStart: number;
  }
}

/** Provides the `log` service, gives each request an id, and logs every error. */
export const log: PluginFactory<LogOptions> = definePlugin({
  name: 'log',
  // First, so that an answer from any other plugin has an id.
  stackIndex: StackIndex.log,
  options: logOptions,
  services(settings) {
    let opened: OpenLog | undefined;
    return {
      requestIdStorage: asFunction(() => new AsyncLocalStorage<string>())
        .singleton()
        .disposer((storage) => storage.disable()),
      log: asFunction(
        ({ requestIdStorage }: Services) => (opened = openLog(settings, () => requestIdStorage.getStore())).logger,
      )
        .singleton()
        .disposer(() => opened?.close()),
    };
  },
  exchange: ({ trustRequestId }) => ({
    requestId: ({ request }) =>
      (trustRequestId && /^[\w.:=-]{1,128}$/.exec(String(request.headers['x-request-id'] ?? ''))?.[0]) || randomUUID(),
    loggedErrors: () => new Set(),
    accessLogStart: () => performance.now(),
  }),
  hooks: ({ log, requestIdStorage }, { access }): Hooks => ({
    routeStartup(exchange) {
      const id = String(exchange.requestId);
      requestIdStorage.enterWith(id);
      exchange.response.setHeader('X-Request-Id', id);
      if (access) exchange.accessLogStart = performance.now();
    },
    send: access ? (exchange) => void logAccess(log, exchange, exchange.accessLogStart) : undefined,
    error: (event) => logError(log, event),
  }),
});

export default log;
export type { LogOptions, LogWriter };
