import { IncomingMessage, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { type Duplex, PassThrough } from 'node:stream';
import { asValue } from 'awilix';
import { expectOptions } from '../../../helpers/index.js';
import {
  type App,
  createKernel,
  type Exchange,
  ForecourtError,
  type KernelOptions,
  type Plugin,
  type RequestEvent,
  suggest,
} from '../../../kernel/index.js';
import { withoutQueryValues } from '../../kit/index.js';
import type { SentMail } from '../../services/mail/index.js';
import { invalid, mergeHeaders, toUrl } from './arguments.js';
import { type ClientOptions, createTestClient, type TestClient } from './client.js';
import { type TargetOptions, route, stubDispatcher, targetOf } from './stub-dispatcher.js';
import { socketFor } from './message.js';

export interface HarnessOptions extends TargetOptions, Pick<KernelOptions, 'env' | 'services'> {
  /** Other plugins that the tested plugin needs. */
  plugins?: readonly Plugin[];
  /** Stands for the action in a client's request, once the guards have approved. */
  action?: (exchange: Exchange) => unknown;
}

/** `names`, `params` and `annotations` replace the harness's. */
export interface ExchangeOptions extends TargetOptions {
  /** The URL of the request. `/` by default. */
  url?: string;
  /** The HTTP method. `GET` by default. */
  method?: string;
  /** The request headers. */
  headers?: Readonly<Record<string, string>>;
  /** The request body, already parsed. */
  body?: unknown;
}

export interface PluginHarness extends App {
  /** Returns a client whose requests go through the whole lifecycle. */
  client(options?: ClientOptions): TestClient;
  /** Returns an exchange that has been routed and has a target, but that no hook has seen. */
  exchange(options?: ExchangeOptions): Exchange;
  /** Runs the hooks of one event, on a new exchange unless one is given. It rejects with what a hook throws. */
  raise(event: RequestEvent, exchange?: Exchange): Promise<Exchange>;
}

const kernelEvents =
  'routeStartup route routeShutdown dispatchLoopStartup preDispatch dispatch postDispatch dispatchLoopShutdown send';

function createExchange(app: App, options: ExchangeOptions): Exchange {
  const url = toUrl(options.url ?? '/', 'http://localhost');
  const socket: Duplex = Object.assign(new PassThrough(), socketFor({ url, ip: '127.0.0.1' }));
  const req = Object.assign(new IncomingMessage(socket as Socket), {
    url: url.pathname + url.search,
    method: options.method?.toUpperCase() ?? 'GET',
    headers: mergeHeaders({ host: url.host }, options.headers),
    complete: true,
  });
  req.push(null);
  const res = Object.assign(new ServerResponse(req), { statusCode: 404 });
  const exchange = app.createExchange(app.koa.createContext(req, res));
  route(exchange, options);
  Object.assign(exchange.request, { body: options.body, dispatched: true });
  exchange.target = targetOf(exchange.request.names, options.annotations);
  return exchange;
}

async function raise(app: App, event: RequestEvent, exchange: Exchange): Promise<Exchange> {
  const declared = app.plugins.list().flatMap(({ events = {} }) => Object.entries(events));
  const known = [
    ...kernelEvents.split(' '),
    ...declared.filter(([, kind]) => kind === 'request').map(([name]) => name),
  ];
  if (!known.includes(event)) throw invalid(`"${event}" is no request event. ${suggest(event, known)}`);
  if (typeof exchange.raise !== 'function') throw invalid('raise() takes an exchange. Make one with exchange().');
  if (event === 'send') exchange.response.reopen();
  try {
    await exchange.raise(event);
  } catch (thrown) {
    // Only the kernel can tell a failure from the throw that ends a response, and it reports only the former.
    const reported: Error[] = [];
    const stop = app.on('error', ({ error }) => reported.push(error));
    exchange.fail(thrown);
    stop();
    if (reported.length > 0) throw thrown;
  }
  return exchange;
}

/** In an application the service would be there, so the usual advice about spelling would mislead. */
function explainMissingService(error: unknown): never {
  if (!(error instanceof ForecourtError) || error.code !== 'SERVICE_UNRESOLVED') throw error;
  const advice =
    'A harness has no standard plugins. Add what yours needs to "plugins" or "services", or use createTestApp.';
  throw new ForecourtError(error.code, `${error.detail} ${advice}`, { cause: error.cause });
}

/**
 * Boots one plugin on a bare kernel, with a stub for the router and the dispatcher.
 *
 * @example
 * const harness = await createPluginHarness(quota({ limit: 0 }), { annotations: [metered()] });
 * const { response } = await harness.raise('guard');
 * assert.equal(response.status, 429);
 * await harness.close();
 */
export async function createPluginHarness(plugin: Plugin, options: HarnessOptions = {}): Promise<PluginHarness> {
  expectOptions('A plugin harness', options, [
    'env',
    'services',
    'plugins',
    'action',
    'names',
    'params',
    'annotations',
  ]);
  const { env = 'testing', services, plugins: others = [], action, ...targetOptions } = options;
  const given = [...others, plugin];
  const plugins = given.some((it) => it?.name === 'dispatcher')
    ? given
    : [stubDispatcher(targetOptions, action), ...given];
  const app = await createKernel({
    env,
    services: { 'forecourt:outbox': asValue<SentMail[]>([]), ...services },
    plugins,
  }).catch(explainMissingService);
  // A client's results have its errors, so the kernel need print only the others.
  app.on('error', ({ error, exchange }) => void (exchange || console.error(withoutQueryValues(error))));

  const open: Exchange[] = [];
  const close = app.close.bind(app);
  const exchange = (own: ExchangeOptions = {}): Exchange => {
    expectOptions('An exchange', own, ['url', 'method', 'headers', 'body', 'names', 'params', 'annotations']);
    open.push(createExchange(app, { ...targetOptions, ...own }));
    return open.at(-1) as Exchange;
  };
  return Object.assign(app, {
    client: (settings?: ClientOptions) => createTestClient(app, settings),
    exchange,
    raise: (event: RequestEvent, on = exchange()) => raise(app, event, on),
    async close(...settings: Parameters<App['close']>) {
      for (const it of open.splice(0)) {
        const disposal = it.release();
        it.ctx.res.emit('close');
        await disposal;
      }
      await close(...settings);
    },
  });
}
