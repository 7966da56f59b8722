import { type AwilixContainer, asFunction } from 'awilix';
import type { Logger } from 'pino';
import { definePlugin, type Exchange, type Hooks, type PluginFactory, type Services } from '../../../kernel/index.js';
import { bootWarningsOf, optionalService, StackIndex, standardLogOf } from '../../kit/index.js';
import { LogControl } from './control.js';
import { logAccess, logError } from './lines.js';
import { type OpenLog, openLog } from './logger.js';
import { type LogOptions, type LogWriter, logOptions } from './options.js';
import { type RequestSummary, summaryOf } from './request-tracker.js';

declare module '../../../kernel/index.js' {
  interface Services {
    /** The pino logger. During a request, its lines have the request's id. */
    log: Logger;
    /** Observes the log and reports crashes, for a program that runs the application. */
    'forecourt:logControl': LogControl;
    /** Register this function to change the log's options after all config is merged, as the test kit does. */
    'forecourt:logOverride'?: (options: LogOptions) => LogOptions;
    /** @internal */
    openLog: OpenLog;
  }
  interface Exchange {
    /** The request's id, which is sent in X-Request-Id and is on every line that is logged for the request. */
    readonly requestId: string;
    /** @internal */
    readonly requestLog: Logger;
    /** @internal Kept here because the container resolves no services once the app has closed. */
    openLog: OpenLog;
    /** @internal */
    readonly logSummary: RequestSummary;
    /** @internal */
    readonly loggedErrors: Set<Error>;
    /** @internal */
    accessLogStart: number;
  }
}

/** A request gets a logger with its id. A singleton's lines can have one only if requests are followed. */
const logResolver = {
  isLeakSafe: true,
  isStandardLog: true,
  forExchange: (exchange: Exchange): Logger => exchange.requestLog,
  resolve(container: AwilixContainer): Logger {
    const { openLog, container: root } = container.cradle as Services;
    if (container !== root) return container.resolve<Exchange>('exchange').requestLog;
    openLog.requests.follow();
    return openLog.logger;
  },
};

const asId = (header: unknown): string | false =>
  typeof header === 'string' && /^[\w.:=-]{1,128}$/.test(header) && header;

/** Provides the `log` service, gives each request an id, and logs every error. */
export const log: PluginFactory<LogOptions> = definePlugin({
  name: 'log',
  // First, so that a response from any other plugin has an id.
  stackIndex: StackIndex.log,
  options: logOptions,
  services: (settings) => ({
    openLog: asFunction((all: Services) => {
      const override = optionalService(all, 'forecourt:logOverride');
      return openLog(override ? logOptions.parse(override(settings)) : settings, bootWarningsOf(all));
    })
      .singleton()
      .disposer((opened) => opened.close()),
    log: logResolver,
    'forecourt:logControl': asFunction(
      (all: Services) => new LogControl(all.openLog, () => standardLogOf(all) ?? all.log, all.events),
    ).singleton(),
  }),
  exchange: ({ trustRequestId }) => ({
    // Middleware before Forecourt may have given the request an id already.
    requestId: ({ request, response, openLog }) =>
      asId(response.getHeader('x-request-id')) ||
      (trustRequestId && asId(request.headers['x-request-id'])) ||
      openLog.requests.nextId(),
    openLog: ({ services }) => services.openLog,
    requestLog: ({ openLog, requestId }) => openLog.logger.child({ requestId }),
    logSummary: summaryOf,
    loggedErrors: () => new Set(),
    accessLogStart: () => performance.now(),
  }),
  hooks(services, { access }): Hooks {
    const { openLog } = services;
    // The application may have registered a logger of its own.
    const log = standardLogOf(services) ?? services.log;
    if (access && !log.isLevelEnabled('info'))
      log[log.isLevelEnabled('warn') ? 'warn' : 'error'](
        'log.access is on, but no writer takes the level "info". Add a destination that does.',
      );
    return {
      routeStartup(exchange) {
        exchange.openLog = openLog;
        const id = String(exchange.requestId);
        openLog.requests.enter(exchange);
        exchange.ctx.res.setHeader('x-request-id', id);
        if (access) exchange.accessLogStart = performance.now();
      },
      send: access ? (exchange) => void logAccess(log, exchange, exchange.accessLogStart) : undefined,
      error: (event) => logError(log, event),
    };
  },
});

export default log;
export { textFormatVariable } from './logger.js';
export type { LogControl, LogOptions, LogWriter };
