import { type Exchange, ForecourtError, type Names } from '../../../kernel/index.js';
import type { Dispatcher } from '../../mvc/dispatcher/index.js';
import { actionPath } from '../../kit/index.js';

const codeOf = (error: unknown): string | undefined => (error instanceof ForecourtError ? error.code : undefined);

/** Decides which requests and actions still belong to the PHP site. */
export class Ownership {
  readonly #dispatcher: Dispatcher;

  constructor(dispatcher: Dispatcher) {
    this.#dispatcher = dispatcher;
  }

  /** Keeps empty names and `useDefaultControllerAlways` from claiming PHP's URLs for the home page. */
  restrictDispatchable(exchange: Exchange): void {
    const { request } = exchange;
    if (request.controller === '' || this.#dispatcher.settings.useDefaultControllerAlways)
      exchange.isDispatchable = () => request.controller !== '' && this.#has(request.names);
  }

  /** Whether to proxy the request to PHP. Called once, after the middleware that follows Forecourt has run. */
  belongsToPhp(exchange: Exchange): boolean {
    if (exchange.response.exceptions.length > 0 || exchange.isDispatchable?.()) return false;

    // If a plugin diverted the request from a Forecourt action, PHP's version of that action must not run.
    const routed = exchange.peek('route')?.params;
    const name = (key: keyof Names): string => (typeof routed?.[key] === 'string' ? routed[key] : '');
    return !routed || !this.#has({ module: name('module'), controller: name('controller'), action: name('action') });
  }

  /** Acts on a request's first error before the error handler does. */
  handleError(exchange: Exchange, error: Error): void {
    const { response, passes, target } = exchange;
    if (response.exceptions.length !== 1 || response.exceptions[0] !== error || response.ended) return;
    const code = codeOf(error);
    if (passes.length === 0) {
      if (exchange.peek('route') || (code !== 'NO_ROUTE' && codeOf(error.cause) !== 'NO_ROUTE')) return;
      // A missing route is not an error here, and the error page must stay free for PHP's failure.
      response.exceptions.pop();
      response.removeHeader('Allow');
    } else if (target ? code === 'NO_ACTION' && !target.exists : code === 'NO_CONTROLLER') {
      response.exceptions.pop();
      exchange.fail(unportedError(exchange, target ?? exchange.request.names, error));
    }
  }

  /** With `useDefaultControllerAlways`, a forward to a PHP controller would show the home page. */
  rejectDefaultController(exchange: Exchange): void {
    const { target, passes, isBranch } = exchange;
    const asked = passes.at(-1);
    const { controller, action } = this.#dispatcher.defaults;
    if (isBranch || !asked || target?.controller !== controller || target.action !== action) return;
    if (asked.controller !== controller && !this.#dispatcher.hasController(asked)) throw unportedError(exchange, asked);
  }

  #has(names: Names): boolean {
    return this.#dispatcher.isDispatchable(names) && this.#dispatcher.hasController(names);
  }
}

function unportedError({ request }: Exchange, names: Names, cause?: Error): ForecourtError {
  const message = `${JSON.stringify(request.path)} was forwarded to ${JSON.stringify(actionPath(names))}, which Forecourt lacks, and a forward cannot reach PHP. Redirect to that action, or port it.`;
  return new ForecourtError('LEGACY_FORWARD', message, { cause });
}
