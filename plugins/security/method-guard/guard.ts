import { type Exchange, ForecourtError, type Params } from '../../../kernel/index.js';
import { allowsMethod, throwMethodNotAllowed } from '../../kit/index.js';
import { checkRequest, methods } from './annotation.js';

/** Throws a 405 if `exchange.target` does not accept the request's method, and then runs its `checkRequest`. */
export function checkMethod(exchange: Exchange): void {
  const { target } = exchange;
  const allowed = target?.exists && methods.of(target);
  if (!allowed) return;
  const method = exchange.peek('route')?.method ?? exchange.request.method;
  // What a link may run changes nothing, so any other action may forward to it or embed it.
  const isHandedOn = exchange.passes.length !== 1 && allowed.includes('GET');
  if (!isHandedOn && !allowsMethod(allowed, method)) throwMethodNotAllowed(exchange.response, method, allowed);
  (target.Controller as { [checkRequest]?(exchange: Exchange): void })[checkRequest]?.(exchange);
}

/** A multipart body is read after routing, too late for its `_method` to choose the action. */
export function refuseLateOverride(exchange: Exchange): void {
  const route = exchange.peek('route');
  if (route?.method === undefined || !exchange.ctx.is('multipart')) return;
  const field = (exchange.request.body as Params | undefined)?._method;
  if (typeof field !== 'string' || ['', route.params.action].includes(field.toLowerCase())) return;
  const message = "The _method of a multipart form cannot choose the action. Put it in the query of the form's URL.";
  throw new ForecourtError('METHOD_UNKNOWN', message, { status: 400, badInput: true });
}
