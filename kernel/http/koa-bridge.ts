import { type OutgoingHttpHeaders, STATUS_CODES } from 'node:http';
import { Readable } from 'node:stream';
import { inspect } from 'node:util';
import type { Context, Next } from 'koa';
import type { Exchange } from '../index.js';
import type { Steps } from '../steps.js';
import { statusOf } from './errors.js';
import { firstChunk, openEventStream } from './streams.js';

/** The Koa app that Forecourt is mounted in: its next middleware, and its response before Forecourt ran. */
export interface Host {
  next: Next;
  before: { status: number; body: unknown; headers: OutgoingHttpHeaders };
}

export function snapshotOf(ctx: Context): Host['before'] {
  const headers = ctx.res.getHeaders();
  // Setting a cookie changes this list in place.
  if (Array.isArray(headers['set-cookie'])) headers['set-cookie'] = [...headers['set-cookie']];
  return { status: ctx.response.status, body: ctx.response.body, headers };
}

/** Whether Forecourt responds to the routed request itself, without asking the host's next middleware. */
export function isHandledHere(exchange: Exchange): boolean {
  const { exceptions } = exchange.response;
  if (exchange.request.isOutsideBase) return false;
  if (exchange.response.ended) return true;
  // By now an error handler has forwarded, so the errors say more than the names do.
  if (exceptions.length > 0) return exceptions.some((error) => ![404, 405].includes(statusOf(error)));
  return exchange.stopped || (exchange.isDispatchable?.() ?? exchange.hasDispatcher);
}

/** Runs the next middleware without Forecourt's headers. Returns whether it responded, and if not, restores them. */
export async function passToNextMiddleware(ctx: Context, { next, before }: Host): Promise<boolean> {
  const ours = ctx.res.getHeaders();
  for (const name of Object.keys(ours)) ctx.remove(name);
  ctx.set(before.headers as Record<string, string>);
  await next();
  if (ctx.respond === false || ctx.headerSent || ctx.status !== before.status || ctx.body !== before.body) return true;

  for (const [name, value] of Object.entries(ours) as [string, string | string[]][]) {
    const cookies = name === 'set-cookie' && new Set([ctx.res.getHeader(name) ?? [], value].flat() as string[]);
    if (cookies || value !== before.headers[name]) ctx.set(name, cookies ? [...cookies] : value);
  }
  return false;
}

/** Hands the response to Koa, which writes it when the middleware before Forecourt has finished. */
export function* writeResponse(exchange: Exchange): Steps {
  const { ctx, response } = exchange;
  let { body } = response;
  const failed = (): boolean => exchange.escaped !== undefined || response.unhandled.length > 0;
  if ((body instanceof Readable || response.hasKoaBody || ctx.respond === false) && response.isEventStream)
    openEventStream(ctx);
  else if (body instanceof Readable && !failed() && ctx.method !== 'HEAD' && !ctx.headerSent) yield firstChunk(body);
  if (body instanceof Readable && body.errored) response.exceptions.push(body.errored);

  if (failed()) {
    ctx.respond = true;
    // With the status gone, only a broken connection tells the client that the response is incomplete.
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
