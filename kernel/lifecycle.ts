import type { Next } from 'koa';
import { ForecourtError } from './errors.js';
import type { KernelExchange } from './exchange.js';
import { isOurs, type KoaState, offer, write } from './http/koa-bridge.js';
import type { Steps } from './steps.js';

/** One listener's error is collected, and the rest still hear the event. */
const collecting = {
  stop: (exchange: KernelExchange): boolean => exchange.stopped,
  caught: (exchange: KernelExchange, thrown: unknown): void => exchange.fail(thrown),
};

/** An error in `preDispatch` also skips the dispatch, as the listener may have been an access check. */
const skippingDispatch = {
  ...collecting,
  caught(exchange: KernelExchange, thrown: unknown): void {
    exchange.request.dispatched = false;
    exchange.fail(thrown);
  },
};

/** Every `send` listener runs, and the error of one counts even if another has ended the response. */
const regardless = {
  stop: (): boolean => false,
  caught(exchange: KernelExchange, thrown: unknown): void {
    exchange.response.reopen();
    exchange.fail(thrown);
  },
};

/** The Koa app around Forecourt: the middleware after it, and the response as Forecourt found it. */
export interface Host {
  next: Next;
  found: KoaState;
}

/** The life of a request. */
export function* lifecycle(exchange: KernelExchange, maxPasses: number, host?: Host): Steps {
  const { request, response, passes } = exchange;

  yield exchange.walk('routeStartup', collecting);
  yield exchange.walk('route', collecting);
  yield exchange.walk('routeShutdown', collecting);

  if (host && !isOurs(exchange) && (yield offer(exchange.ctx, host.found, host.next))) return;

  yield exchange.walk('dispatchLoopStartup', collecting);
  do {
    if (passes.length === maxPasses) giveUp(exchange);
    if (exchange.stopped) break;
    passes.push(request.names);
    request.dispatched = true;
    yield exchange.walk('preDispatch', skippingDispatch);
    if (!request.dispatched) continue;
    yield exchange.walk('dispatch', collecting);
    yield exchange.walk('postDispatch', collecting);
  } while (!request.dispatched && !exchange.stopped);
  yield exchange.walk('dispatchLoopShutdown', collecting);

  const untouched = !exchange.stopped && response.revision === 0 && response.status === 200 && !response.hasKoaBody;
  if (untouched && !exchange.hasDispatcher) response.status = 404;

  response.reopen();
  yield exchange.walk('send', regardless);
  response.reopen();
  if (host && exchange.rethrow && exchange.escaped) throw exchange.escaped;
  yield* write(exchange);
}

function giveUp(exchange: KernelExchange): void {
  const steps = exchange.passes.map(({ module, controller, action }) => `${module}/${controller}/${action}`);
  const trail = (steps.length > 12 ? [...steps.slice(0, 6), '…', ...steps.slice(-6)] : steps).join(' → ');
  const message = `The request had not settled after ${steps.length} passes: ${trail}. Stop the forward that repeats.`;
  const error = new ForecourtError('DISPATCH_LOOP', message, { cause: exchange.response.exceptions[0] });
  exchange.fail(error);
  exchange.escape(error);
}
