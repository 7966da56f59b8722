import type { RequestListener } from 'node:http';
import { setImmediate } from 'node:timers';
import type { Context, default as Koa } from 'koa';

interface KoaInternals {
  handleRequest(ctx: Context, middleware: () => Promise<unknown>): Promise<void>;
}

/** Text needs neither Koa's chain of promises nor its watch on the socket. Anything else is Koa's to send. */
function send(ctx: Context): void {
  const { res, response } = ctx;
  const { statusCode } = res;
  try {
    if (statusCode === 200 && typeof response.body === 'string' && ctx.respond !== false && response.writable)
      res.end(response.body);
    // Koa begins by setting 404.
    else void (ctx.app as Koa & KoaInternals).handleRequest(ctx, () => Promise.resolve((res.statusCode = statusCode)));
  } catch (error) {
    ctx.onerror(error as Error);
  }
}

/** Serves with no host around it. `serve` gives no promise for a request that never waited. */
export function standalone(koa: Koa, serve: (ctx: Context) => Promise<void> | undefined): RequestListener {
  const throughKoa = koa.callback();
  // Somebody has added middleware of their own.
  if (koa.middleware.length > 1) return (req, res) => void throughKoa(req, res);
  return (req, res) => {
    const ctx = koa.createContext(req, res) as Context;
    res.statusCode = 404;
    // Requests that arrive together are first all handled and then all sent, which keeps each kind of work in the caches.
    const finish = (): void => void setImmediate(send, ctx);
    try {
      const pending = serve(ctx);
      if (pending) pending.then(finish, (error: Error) => ctx.onerror(error));
      else finish();
    } catch (error) {
      ctx.onerror(error as Error);
    }
  };
}
