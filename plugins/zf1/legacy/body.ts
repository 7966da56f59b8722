import { type Exchange, ForecourtError } from '../../../kernel/index.js';
import type { Header } from './headers.js';

/** The header that tells PHP where the body ends, if there is a body. */
export function framingHeader({ ctx: { req } }: Exchange): Header | undefined {
  const { 'content-length': length, 'transfer-encoding': coding } = req.headers;
  if (coding !== undefined) return ['Transfer-Encoding', coding];
  if (length !== undefined) return ['Content-Length', length];
  const mayFollow = req.httpVersionMajor >= 2 && req.method !== 'GET' && req.method !== 'HEAD';
  return mayFollow ? ['Transfer-Encoding', 'chunked'] : undefined;
}

/** The bytes of a body that Koa middleware has read to its end. */
export async function consumedBody(exchange: Exchange): Promise<Buffer> {
  const { req, request } = exchange.ctx;
  if (!req.readableDidRead) return Buffer.alloc(0);
  const peeked = exchange.peek('rawBody')?.();
  const { rawBody } = request as { rawBody?: unknown };
  // A parser keeps the body as it was after inflating and decoding, which is not always as it was sent.
  const parsed = req.headers['content-encoding'] ? undefined : rawBody;
  const kept = (await peeked?.catch(() => undefined)) ?? parsed;
  const bytes = typeof kept === 'string' && !kept.includes('\ufffd') ? Buffer.from(kept) : kept;
  const length = req.headers['content-length'];
  if (Buffer.isBuffer(bytes) && (length === undefined || Number(length) === bytes.length)) return bytes;
  const message = "Koa middleware has read a body that is meant for PHP. Keep body parsers off the PHP site's URLs.";
  throw new ForecourtError('BODY_CONSUMED', message);
}
