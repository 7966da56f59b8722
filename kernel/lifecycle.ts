import { ForecourtError } from './errors.js';
import { type Host, isHandledHere, passToNextMiddleware, writeResponse } from './http/koa-bridge.js';
import type { Exchange } from './index.js';
import type { Steps } from './steps.js';

/** The life of a request. A listener's error is collected, and the other listeners still hear the event. */
export function* lifecycle(exchange: Exchange, maxPasses: number, host?: Host): Steps {
  const { request, response, passes } = exchange;

  yield exchange.walk('routeStartup');
  yield exchange.walk('route');
  yield exchange.walk('routeShutdown');

  if (host && !isHandledHere(exchange) && (yield passToNextMiddleware(exchange.ctx, host))) return;

  yield exchange.walk('dispatchLoopStartup');
  do {
    if (passes.length === maxPasses) stopEndlessLoop(exchange);
    if (exchange.stopped) break;
    passes.push(request.names);
    request.dispatched = true;
    yield exchange.walk('preDispatch', skipDispatch);
    if (!request.dispatched) continue;
    yield exchange.walk('dispatch');
    yield exchange.walk('postDispatch');
  } while (!request.dispatched && !exchange.stopped);
  yield exchange.walk('dispatchLoopShutdown');

  const untouched = !exchange.stopped && response.revision === 0 && response.status === 200 && !response.hasKoaBody;
  if (untouched && !exchange.hasDispatcher) response.status = 404;

  response.reopen();
  yield exchange.walk('send', failEndedResponse, neverStop);
  response.reopen();
  if (host && exchange.rethrow && exchange.escaped) throw exchange.escaped;
  yield* writeResponse(exchange);
}

/** An error in `preDispatch` also skips the dispatch, as the listener may have been an access check. */
function skipDispatch(exchange: Exchange, thrown: unknown): void {
  exchange.request.dispatched = false;
  exchange.fail(thrown);
}

/** An error in `send` counts even if an earlier listener has ended the response. */
function failEndedResponse(exchange: Exchange, thrown: unknown): void {
  exchange.response.reopen();
  exchange.fail(thrown);
}

const neverStop = (): boolean => false;

function stopEndlessLoop(exchange: Exchange): void {
  const steps = exchange.passes.map(({ module, controller, action }) => `${module}/${controller}/${action}`);
  const trail = (steps.length > 12 ? [...steps.slice(0, 6), '…', ...steps.slice(-6)] : steps).join(' → ');
  const message = `The request had not settled after ${steps.length} passes: ${trail}. Stop the forward that repeats.`;
  const error = new ForecourtError('DISPATCH_LOOP', message, { cause: exchange.response.exceptions[0] });
  exchange.fail(error);
  exchange.escape(error);
}
