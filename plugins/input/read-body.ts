import type { Context } from 'koa';
import { ForecourtError } from '../../kernel/index.js';

function tooLarge(limit: number): ForecourtError {
  const message = `The request's body is larger than ${limit} bytes (maxBodySize). Send less.`;
  return new ForecourtError('BODY_TOO_LARGE', message, { status: 413, badInput: true });
}

function cutShort(): ForecourtError {
  const message = 'The connection closed before the whole body had arrived. Send the request again.';
  return new ForecourtError('BODY_INCOMPLETE', message, { status: 400, badInput: true });
}

/** Reads the body and puts it back, so that middleware further down can still read it. */
export function peekBody({ req, res, request }: Context, limit: number): Promise<Buffer> {
  if (request.length > limit) return Promise.reject(tooLarge(limit));
  // Node only discards an unread body that nobody has touched, and the connection's next request waits behind it.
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
    const onClose = (): void => finish(cutShort());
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
