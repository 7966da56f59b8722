import { type Hooks, statusOf } from '../../../kernel/index.js';
import { respondWithText } from '../../kit/index.js';

/** Keeps the status of a 502 or 504 when no error page can be shown for it. */
export const failureHooks: Hooks = {
  preDispatch(exchange) {
    const failure = exchange.peek('legacyFailure');
    if (!failure || !exchange.response.unhandled.includes(failure)) return;
    // The first pass is only the error handler's chance to forward. The names are PHP's, so nothing is dispatched.
    if (exchange.passes.length === 1) return void (exchange.request.dispatched = false);
    respondWithText(exchange, statusOf(failure));
    exchange.response.end();
  },
  send(exchange) {
    const failure = exchange.peek('legacyFailure');
    // An error page that shows who is logged in needs the very site that is down.
    if (failure && exchange.escaped && exchange.escaped !== failure) respondWithText(exchange, statusOf(failure));
  },
};
