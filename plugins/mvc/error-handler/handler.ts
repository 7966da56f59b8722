import { type Exchange, ForecourtError, type Names, type Params, statusOf } from '../../../kernel/index.js';

/** The kind of error that the error action is handling, under ZF1's names. */
export type ErrorType = 'EXCEPTION_NO_ROUTE' | 'EXCEPTION_NO_CONTROLLER' | 'EXCEPTION_NO_ACTION' | 'EXCEPTION_OTHER';

/** What the error action finds in `exchange.error`. */
export interface HandledError {
  /** Whether a route, controller or action was missing, or something else failed. */
  readonly type: ErrorType;
  /** The first error of the request. */
  readonly exception: Error;
  /** The HTTP status that suits the error. The handler itself sets none. */
  readonly status: number;
  /** The request as it stood when the handler took over. */
  readonly request: Readonly<Names & { params: Readonly<Params> }>;
  /** Whether the page may show the exception. */
  readonly displayExceptions: boolean;
}

interface HandlerSettings extends Names {
  displayExceptions: boolean;
}

function typeOf(error: Error): ErrorType {
  const code = error instanceof ForecourtError ? error.code : undefined;
  if (code === 'NO_ROUTE' || code === 'NO_CONTROLLER' || code === 'NO_ACTION') return `EXCEPTION_${code}`;
  return code === 'NOT_FOUND' ? 'EXCEPTION_NO_ACTION' : 'EXCEPTION_OTHER';
}

/** Forwards to the error action once. A further error leaves the lifecycle. */
export function handleErrors(exchange: Exchange, { displayExceptions, ...target }: HandlerSettings): void {
  const { request, response } = exchange;
  const { unhandled } = response;
  const [exception, newest] = [unhandled[0], unhandled.at(-1)];
  if (!exception || !newest) return;
  if (exchange.error) return exchange.escape(withCause(newest, exchange.error.exception));

  const saved = { ...request.names, params: request.params };
  exchange.error = {
    type: typeOf(exception),
    exception,
    status: statusOf(exception),
    request: saved,
    displayExceptions,
  };
  response.markHandled();
  if (exchange.outcome?.failedOutput) response.undo(...exchange.outcome.failedOutput);
  response.resetContent();
  request.forward(target);
  exchange.unguarded = request.names;
}

/** Keeps the first error attached when the error page fails too. */
function withCause(error: Error, first: Error): Error {
  if (error !== first && error.cause === undefined) Reflect.set(error, 'cause', first);
  return error;
}
