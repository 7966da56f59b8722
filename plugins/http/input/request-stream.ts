import type { Context } from 'koa';
import { ForecourtError } from '../../../kernel/index.js';
import { incompleteBody, tooLarge } from './errors.js';

const maxDiscardedBytes = 64 * 1024 * 1024;
const lingerMilliseconds = 2000;

export function hasBody({ req }: Context): boolean {
  return 'transfer-encoding' in req.headers || Number(req.headers['content-length']) > 0 || req.httpVersionMajor >= 2;
}

/** Reads the body and puts it back, so that middleware further down can still read it. */
export function peekBody({ req, res, request }: Context, limit: number): Promise<Buffer> {
  if (request.length > limit) return Promise.reject(tooLarge(limit));
  // Node discards only an untouched body, and the connection's next request would wait behind this body.
  res.once('finish', () => req.resume());

  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;

    const finish = (error?: Error): void => {
      req.off('readable', onReadable).off('end', finish).off('close', onClose);
      const bytes = Buffer.concat(chunks);
      if (size > 0 && !req.readableEnded) req.unshift(bytes);
      if (error) reject(error);
      else resolve(bytes);
    };
    const onClose = (): void => finish(incompleteBody());
    const onReadable = (): void => {
      // Asking for more than is there would end the stream, and nothing can be put back after that.
      if (req.readableLength > 0) {
        const chunk = req.read(req.readableLength) as Buffer;
        chunks.push(chunk);
        size += chunk.length;
      }
      if (size > limit) finish(tooLarge(limit));
      else if (req.complete || size === request.length) finish();
      else req.read(0);
    };

    if (req.destroyed) return onClose();
    if (req.complete) return onReadable();
    // With no read under way, the listener would start one later, and so end a body that turns out to be empty.
    req.read(0);
    req.on('readable', onReadable).on('end', finish).on('close', onClose);
  });
}

/** Returns the bytes of a body that the plugin has not parsed. */
export async function readRaw(ctx: Context, limit: number): Promise<Buffer> {
  const { req } = ctx;
  if (!hasBody(ctx) || (req.readableEnded && !req.readableDidRead)) return Buffer.alloc(0);
  if (!req.readableDidRead) return peekBody(ctx, limit);

  const { rawBody } = ctx.request as { rawBody?: unknown };
  if (typeof rawBody !== 'string' && !Buffer.isBuffer(rawBody)) {
    const remedy = 'Call rawBody() first, or have the body parser keep the bytes in ctx.request.rawBody.';
    throw new ForecourtError('BODY_CONSUMED', `Something else has read the request's stream. ${remedy}`);
  }
  if (Buffer.byteLength(rawBody) > limit) throw tooLarge(limit);
  return typeof rawBody === 'string' ? Buffer.from(rawBody) : rawBody;
}

/** Yields the body's chunks. Stopping early leaves the connection open for the response. */
export async function* chunksOf({ req }: Context): AsyncGenerator<Buffer> {
  try {
    yield* req.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>;
  } catch {
    throw incompleteBody();
  }
}

/**
 * Discards the rest of a rejected body after the response is sent. Closing at once would reset the connection and lose
 * the response, and some clients read only after sending everything. A client that sends too much more is disconnected.
 */
export function discardRest({ req, res }: Context): void {
  res.prependOnceListener('finish', () => {
    // Node would itself discard an untouched body, with no limit.
    req.read();
    let discarded = 0;
    req.resume().on('data', (chunk: Buffer) => {
      discarded += chunk.length;
      if (discarded <= maxDiscardedBytes) return;
      req.pause();
      setTimeout(() => req.destroy(), lingerMilliseconds).unref();
    });
  });
}
