import { Readable } from 'node:stream';
import type { Context } from 'koa';
import type { Exchange } from '../index.js';

/** All who wait for a response share one listener, as Node warns of a leak past ten. */
const closings = new WeakMap<Context['res'], Promise<void>>();

/** Resolves when the response is over: sent, or abandoned by the client. */
export function closed({ req, res }: Context): Promise<void> {
  const known = closings.get(res);
  if (known) return known;
  const closing = new Promise<void>((resolve) => {
    if (res.destroyed || req.socket.destroyed) return resolve();
    const done = (): void => {
      req.socket.off('close', done);
      resolve();
    };
    res.once('close', done);
    // A pipelined response that is still queued gets no `close` event when the client leaves.
    if (!res.socket) req.socket.once('close', done);
  });
  closings.set(res, closing);
  return closing;
}

/** Handles a body stream's errors and cleanup from the start. Until Koa pipes it, an error would end the process. */
export function adoptStream(stream: Readable, exchange: Exchange): Readable {
  const { ctx } = exchange;
  void closed(ctx).then(() => stream.destroy());
  // An object written to a socket is an uncaught exception. Read through a byte stream, it is that stream's failure.
  stream.on('error', () => {});
  const bytes = stream.readableObjectMode ? Readable.from(stream, { objectMode: false }) : stream;
  // Once the client has left, the error is only Node's way of ending the stream.
  return bytes.on('error', (error) => ctx.writable && !ctx.req.socket.destroyed && exchange.report(error));
}

/** Resolves when a stream has data, has ended or has failed. Until then, a failure can still become a 500. */
export function firstChunk(stream: Readable): Promise<void> {
  return new Promise((resolve) => {
    if (stream.destroyed || stream.readableEnded) return resolve();
    const events = ['readable', 'end', 'error', 'close'];
    const done = (): void => {
      for (const event of events) stream.off(event, done);
      resolve();
    };
    for (const event of events) stream.on(event, done);
  });
}

/** Whether the body goes on being written after the lifecycle has ended. */
export function isStreaming({ ctx, response }: Exchange): boolean {
  const { body } = ctx.response;
  if (ctx.respond === false) return response.isEventStream;
  return typeof body === 'object' && body !== null && Symbol.asyncIterator in body;
}

/** Sends an event stream's headers as soon as Koa pipes it. By then the host's middleware has set its own. */
export function openEventStream(ctx: Context): void {
  if (ctx.headerSent) ctx.res.flushHeaders();
  else ctx.res.once('pipe', () => ctx.res.flushHeaders());
  // Most event streams end because the client leaves, which Koa would report as an error.
  const report = ctx.onerror.bind(ctx);
  ctx.onerror = (error: NodeJS.ErrnoException) => error?.code === 'ERR_STREAM_PREMATURE_CLOSE' || report(error);
}

/** Ends an open event stream, with its connection. The client reconnects, and says which event it had last. */
export function endEventStream({ ctx: { req, res }, response }: Exchange): void {
  if (!res.headersSent || !response.isEventStream) return;
  // A client that has stopped reading would never get the end.
  if (res.writableLength > 0) res.destroy();
  else if (!res.writableEnded) res.on('error', () => {}).end(() => req.socket.destroy());
}
