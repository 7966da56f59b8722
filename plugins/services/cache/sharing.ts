// The rules for which pages visitors may share. Each function returns the reason against it, if there is one.
import { Readable } from 'node:stream';
import type { Exchange } from '../../../kernel/index.js';
import { varyOf } from './stored-page.js';

/** Before the action: why the request may neither get a cached page nor store one. */
export function whyNotServed(exchange: Exchange): string | undefined {
  const { request, response, passes } = exchange;
  const { authorization, 'content-length': length = '0', 'transfer-encoding': encoding } = request.headers;
  // First, as the error page may have used the session or the nonce.
  if (response.exceptions.length > 0 || exchange.escaped) return 'it failed';
  const cause = exchange['forecourt:personalUse']?.cause;
  if (cause) return `it ${cause.text}`;
  if (exchange.peek('cspNonce') !== undefined) return 'it used the CSP nonce';
  if (authorization !== undefined) return 'the request has an Authorization header';
  if (length !== '0' || encoding !== undefined) return 'the request has a body';
  // A hit would skip the other actions' guards.
  if (passes.length > 1) return 'the request ran more than one action';
  if (response.status !== 200) return `its status is ${response.status}`;
  return varyOf(exchange).includes('*') ? 'it has Vary: *' : undefined;
}

/** After the action and its layout: why the response may not be stored. */
export function whyNotStored(exchange: Exchange): string | undefined {
  const { ctx, response } = exchange;
  const reason = whyNotServed(exchange);
  if (reason) return reason;
  if (response.getHeader('Set-Cookie') !== undefined) return 'it set a cookie';
  if (/\b(private|no-store)\b/i.test(String(response.getHeader('Cache-Control'))))
    return 'its Cache-Control is private or no-store';
  if (/'nonce-/.test(JSON.stringify(response.headers))) return 'its headers hold a CSP nonce';
  const { body } = response;
  if (body instanceof Readable || ctx.body !== undefined || ctx.headerSent || ctx.respond === false)
    return 'its body is a stream, or was given to Koa directly';
  const id = exchange.peek('requestId');
  return id && typeof body === 'string' && body.includes(id) ? "it holds the request's id" : undefined;
}
