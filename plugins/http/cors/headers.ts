import type { Context } from 'koa';
import type { Exchange } from '../../../kernel/index.js';
import { allowsMethod, respondWithText } from '../../kit/index.js';
import { isHeaderName, type Policy } from './policy.js';

/** The method that a preflight asks about, or `undefined` for any other request. */
export function preflightMethod({ req }: Context): string | undefined {
  const isPreflight = req.method === 'OPTIONS' && req.headers.origin !== undefined;
  return isPreflight ? req.headers['access-control-request-method'] : undefined;
}

function allowedOrigin({ origins }: Policy, origin: string | undefined): string | undefined {
  return origins.includes('*') ? '*' : origins.find((it) => it === origin);
}

/** Sets the headers that let a script read the response, or removes them if its origin is not allowed. */
export function setCorsHeaders({ ctx }: Exchange, policy: Policy): void {
  if (ctx.headerSent) return;
  // Also when there is no Origin, or a cache would give that response to the allowed origins.
  ctx.vary('Origin');
  const origin = allowedOrigin(policy, ctx.req.headers.origin);
  const headers = {
    'Access-Control-Allow-Origin': origin,
    'Access-Control-Allow-Credentials': policy.credentials && origin !== '*' ? 'true' : undefined,
    'Access-Control-Expose-Headers': policy.exposeHeaders.join(', '),
  };
  for (const [name, value] of Object.entries(headers)) {
    if (origin && value) ctx.set(name, value);
    else ctx.remove(name);
  }
}

/** Ends a preflight: with 204 if the policy allows the request, and otherwise with 403 and the reason. */
export function answerPreflight(exchange: Exchange, method: string, policy: Policy | undefined): void {
  const { ctx, response } = exchange;
  const asked =
    ctx
      .get('Access-Control-Request-Headers')
      .toLowerCase()
      .match(/[^\s,]+/g) ?? [];
  const mayBeSet = (name: string): boolean =>
    isHeaderName(name) && (policy?.headers?.some((it) => it.toLowerCase() === name) ?? true);
  const refuse = (what: string): void => {
    respondWithText(exchange, 403, { body: `CORS does not allow ${what} here.` });
    response.end();
  };

  ctx.vary('Origin, Access-Control-Request-Method, Access-Control-Request-Headers');
  if (!policy || !allowedOrigin(policy, ctx.req.headers.origin)) return refuse('this origin');
  if (!allowsMethod(policy.methods, method)) return refuse('this method');
  if (!asked.every(mayBeSet)) return refuse('one of these request headers');

  setCorsHeaders(exchange, policy);
  response.status = 204;
  // Only the method that was asked about, as another may lead to an action with another policy.
  response.setHeader('Access-Control-Allow-Methods', method);
  if (asked.length > 0) response.setHeader('Access-Control-Allow-Headers', asked.join(', '));
  response.setHeader('Access-Control-Max-Age', String(policy.maxAge));
  response.end();
}

/**
 * Whether the policy lets this request past the `csrf` plugin. A plain form needs no preflight, and the browser adds the
 * visitor's cookies or HTTP login to it, so those pass only with `credentials`.
 */
export function allowsWrite({ ctx, route }: Exchange, policy: Policy): boolean {
  // On a REST route, `_method` may have chosen the action.
  const method = route?.method ?? ctx.method;
  const { origin = 'null', cookie, authorization = '' } = ctx.req.headers;
  if (origin === 'null' || !allowedOrigin(policy, origin) || !allowsMethod(policy.methods, method)) return false;
  const actsAsVisitor = cookie !== undefined || /^(basic|digest|negotiate|ntlm)\b/i.test(authorization);
  return !actsAsVisitor || (policy.credentials && !policy.origins.includes('*'));
}
