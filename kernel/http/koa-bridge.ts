import { type OutgoingHttpHeaders, STATUS_CODES } from 'node:http';
import { Readable } from 'node:stream';
import { inspect } from 'node:util';
import type { Context, Next } from 'koa';
import { statusOf } from '../errors.js';
import type { KernelExchange } from '../exchange.js';
import type { Steps } from '../steps.js';
import { openEventStream, started } from './streams.js';

export interface KoaState {
  status: number;
  body: unknown;
  headers: OutgoingHttpHeaders;
}

export function stateOf(ctx: Context): KoaState {
  const headers = ctx.res.getHeaders();
  // Setting a cookie changes this list in place.
  if (Array.isArray(headers['set-cookie'])) headers['set-cookie'] = [...headers['set-cookie']];
  return { status: ctx.status, body: ctx.body, headers };
}

export function isOurs(exchange: KernelExchange): boolean {
  const { exceptions } = exchange.response;
  if (exchange.request.isOutsideBase) return false;
  if (exchange.response.ended) return true;
  // By now an error handler has forwarded, so the errors say more than the names do.
  if (exceptions.length > 0) return exceptions.some((error) => ![404, 405].includes(statusOf(error)));
  return exchange.stopped || (exchange.isDispatchable?.() ?? exchange.hasDispatcher);
}

/** Lets the middleware after Forecourt answer, on the response as Forecourt found it. Tells whether any did. */
export async function offer(ctx: Context, found: KoaState, next: Next): Promise<boolean> {
  const ours = ctx.res.getHeaders();
  for (const name of Object.keys(ours)) ctx.remove(name);
  ctx.set(found.headers as Record<string, string>);
  await next();
  if (isTakenOver(ctx) || ctx.status !== found.status || ctx.body !== found.body) return true;

  for (const [name, value] of Object.entries(ours) as [string, string | string[]][]) {
    const cookies = name === 'set-cookie' && new Set([ctx.res.getHeader(name) ?? [], value].flat() as string[]);
    if (cookies || value !== found.headers[name]) ctx.set(name, cookies ? [...cookies] : value);
  }
  return false;
}

function isTakenOver(ctx: Context): boolean {
  return ctx.respond === false || ctx.headerSent;
}

/** Hands the response to Koa, which writes it once the middleware before Forecourt has had its say. */
export function* write(exchange: KernelExchange): Steps {
  const { ctx, response } = exchange;
  let { body } = response;
  const failed = (): boolean => exchange.escaped !== undefined || response.unhandled.length > 0;
  if ((body instanceof Readable || response.hasKoaBody || ctx.respond === false) && response.isEventStream)
    openEventStream(ctx);
  else if (body instanceof Readable && !failed() && ctx.method !== 'HEAD' && !ctx.headerSent) yield started(body);
  if (body instanceof Readable && body.errored) response.exceptions.push(body.errored);

  if (failed()) {
    ctx.respond = true;
    // With the status gone, only a broken connection tells the client that the answer is not whole.
    if (ctx.headerSent) return void (ctx.res.writableEnded || ctx.res.destroy());
    const errors = new Set([exchange.escaped ?? [], response.unhandled].flat());
    // An error page often needs the very store that is down, and that is still an outage.
    const status = [...errors].every((error) => statusOf(error) === 503) ? 503 : 500;
    response.reset(status);
    ctx.type = 'text';
    body = [STATUS_CODES[status], ...(response.renderExceptions ? [...errors].map((it) => inspect(it)) : [])].join(
      '\n\n',
    );
  } else if (ctx.respond === false) return;

  // Not through ctx, whose delegates are slow.
  const koa = ctx.response;
  koa.status = response.status;
  if (response.hasKoaBody) return;
  if (typeof body === 'string' && !ctx.res.hasHeader('content-type'))
    koa.set('Content-Type', 'text/html; charset=utf-8');
  koa.body = body instanceof Uint8Array ? Buffer.from(body.buffer, body.byteOffset, body.length) : body;
}
