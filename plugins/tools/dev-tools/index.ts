import { asFunction } from 'awilix';
import * as z from 'zod';
import {
  definePlugin,
  type Exchange,
  ForecourtError,
  type Hooks,
  type PluginFactory,
  type Services,
} from '../../../kernel/index.js';
import { actionPath, bootWarningsOf, option, optionalService, StackIndex, withTimeout } from '../../kit/index.js';
import { accessCheck } from './access.js';
import { type Failure, failureOf, markErrorsHandled } from './failure.js';
import { instrument } from './instrument.js';
import { errorVariables } from './pages/error.js';
import { maskedUrl, maskFor } from './mask.js';
import { History, type RequestRecord, spansIn } from './history.js';
import { QueryTracker } from './queries.js';
import { homeOf, pathPrefix, respondWithPage, serveTimeline } from './responses.js';
import { serverTiming } from './server-timing.js';
import { Trace } from './trace.js';

declare module '../../../kernel/index.js' {
  interface Exchange {
    /** @internal */
    readonly devTrace: Trace;
  }
  interface Services {
    /** @internal */
    'forecourt:queryTracker': QueryTracker;
  }
}

/** The options of the `devTools` plugin, which are `resources.devTools` in the config. */
export interface DevToolsOptions {
  /** How many requests the timeline keeps. 100 by default. */
  keep?: number;
  /** With `false`, the application's error pages are never replaced. */
  errorPage?: boolean;
  /** With `false`, there is no Server-Timing header. */
  serverTiming?: boolean;
  /** Addresses and CIDR ranges, besides loopback, that may see source code and the timeline. */
  allowedAddresses?: string | readonly string[];
  /** Host names, besides local ones, at which source code and the timeline are shown. */
  allowedHosts?: string | readonly string[];
}

const options = z.strictObject({
  keep: option.positive.default(100),
  errorPage: option.flag.default(true),
  serverTiming: option.flag.default(true),
  allowedAddresses: option.addresses.default([]),
  allowedHosts: option.list
    .refine((list) => list.every((it) => /^([\w.-]+|\[[\da-f:.]+\])$/i.test(it)), 'expected host names with no port')
    .default([]),
});

const maxReplacedPageLength = 500_000;

function recordRequest(exchange: Exchange, history: History, status: number | undefined): RequestRecord {
  const { devTrace: trace, request, passes } = exchange;
  const mask = maskFor(exchange);
  trace.finish();
  const { root, dropped } = trace.tree;
  for (const note of trace.notes) note.text = mask(note.text);
  for (const span of spansIn(root)) if (span.kind === 'pass') span.detail &&= mask(span.detail);
  const [url, target] = [maskedUrl(exchange, mask), passes[0] && mask(actionPath(passes[0]))];
  const { time, notes } = trace;
  const { count, duration, groups } = trace.queries;
  const queries = { count, duration, groups: groups.map((group) => ({ ...group, sql: mask(group.sql) })) };
  return (trace.record = history.add({
    time,
    method: request.method,
    url,
    target,
    status,
    root,
    notes,
    queries,
    dropped,
  }));
}

/** The page is about another error, so it goes without this hint if the database is slow or down. */
async function pendingMigrations(services: Services): Promise<string[]> {
  const pending = optionalService(services, 'forecourt:migrations')?.pending();
  return pending ? withTimeout(pending, 1000).catch(() => []) : [];
}

function showErrorPage(
  exchange: Exchange,
  failure: Failure,
  record: RequestRecord,
  warnings: readonly string[],
  pending: readonly string[],
): void {
  const { body: html } = exchange.response;
  if (failure.isHandled && typeof html === 'string' && html !== '' && html.length <= maxReplacedPageLength)
    record.replacedPage = { html, policy: exchange.response.getHeader('Content-Security-Policy')?.toString() };
  respondWithPage(exchange, failure.status, 'error', {
    ...errorVariables(exchange, failure, record, warnings),
    pending,
  });
  markErrorsHandled(exchange);
}

function hooks(settings: z.output<typeof options>, services: Services): Hooks {
  const bootWarnings = bootWarningsOf(services);
  const tracker = services['forecourt:queryTracker'];
  let warnings: readonly string[] | undefined;
  const history = new History(settings.keep);
  const isAllowed = accessCheck(settings.allowedAddresses, settings.allowedHosts);

  function finishRequest(exchange: Exchange): void | Promise<void> {
    const { devTrace: trace, response, ctx } = exchange;
    if (trace.isTimelinePage)
      return isAllowed(exchange) ? serveTimeline(exchange, history) : respondWithPage(exchange, 403, 'forbidden');
    const record = trace.record ?? recordRequest(exchange, history, response.status);
    // The kernel or outer middleware may still change the status.
    void exchange.closed().then(() => ctx.res.headersSent && (record.status = ctx.res.statusCode));
    if (ctx.headerSent) return;
    const failure = settings.errorPage && isAllowed(exchange) && failureOf(exchange);
    const respond = (pending: readonly string[]): void => {
      if (failure) showErrorPage(exchange, failure, record, warnings ?? bootWarnings.end(), pending);
      if (settings.serverTiming)
        response.appendHeader('Server-Timing', serverTiming(record, `${homeOf(exchange)}requests/${record.id}`));
    };
    const mayLackTables =
      failure && failure.status >= 500 && services.container.hasRegistration('forecourt:migrations');
    return mayLackTables ? pendingMigrations(services).then(respond) : respond([]);
  }

  return {
    wrapListeners: (listeners) => instrument(listeners, { name: 'devTools' }, tracker, finishRequest),
    routeStartup(exchange) {
      const { devTrace: trace, request, response, ctx } = exchange;
      // Warnings from here on belong to requests, not to the boot.
      warnings ??= bootWarnings.end();
      trace.isTimelinePage = `${request.path}/`.startsWith(`${pathPrefix}/`);
      // The page is written last of all, so that no other plugin changes it.
      if (trace.isTimelinePage) return response.end();
      if ('view' in exchange) exchange.view.observers?.push(trace.observeRender);
      // A request that other middleware handles, or that hangs, never reaches `send`.
      void exchange.closed().then(() => {
        if (!trace.record) recordRequest(exchange, history, ctx.res.headersSent ? ctx.res.statusCode : undefined);
      });
    },
    error: ({ error, exchange }) => exchange?.peek('devTrace')?.noteError(error),
  };
}

/** Explains errors and 404s, and keeps a timeline of recent requests. It boots in development only. */
export const devTools: PluginFactory<DevToolsOptions> = definePlugin({
  name: 'devTools',
  // After the router has found the base URL, and before anything can reject a request.
  stackIndex: StackIndex.devTools,
  after: ['router'],
  options,
  services: {
    'forecourt:queryTracker': asFunction(() => new QueryTracker())
      .singleton()
      .disposer((it) => it.close()),
    'forecourt:queryObserver': asFunction((all: Services) => all['forecourt:queryTracker'].observe).singleton(),
  },
  exchange: { devTrace: (exchange) => new Trace(exchange) },
  setup({ env }) {
    if (env === 'development') return;
    const message = `"devTools" shows source code, and the environment is "${env}". Remove it: in development it joins by itself.`;
    throw new ForecourtError('DEVELOPMENT_ONLY', message);
  },
  hooks: (services, settings) => hooks(settings, services),
});

export default devTools;
