import type { Context } from 'koa';
import { preferredEncoding } from '../../kit/index.js';
import { type Encoding, encodings } from './encoders.js';

const compressibleTypes = [
  /^text\/(?!event-stream$)/,
  /\+(json|xml|yaml)$/,
  /^application\/(x-)?(json|ndjson|jsonl|javascript|xml|yaml|toml|sql|rtf|wasm|vnd\.ms-fontobject)$/,
  /^font\/(ttf|otf)$/,
  /^image\/(bmp|x-icon|vnd\.microsoft\.icon)$/,
];

/** With one of these the body has to stay as it is: it is encoded already, or a checksum covers its bytes. */
const finalBodyHeaders = ['content-encoding', 'content-digest', 'repr-digest', 'digest', 'content-md5'];

const headerOf = ({ res }: Context, name: string): string => String(res.getHeader(name) ?? '');

function isCompressible(ctx: Context): boolean {
  const type = headerOf(ctx, 'content-type').replace(/;.*/, '').trim().toLowerCase();
  // A compressed download would have no progress bar, and could not be resumed.
  const isResumable =
    /^attachment/i.test(headerOf(ctx, 'content-disposition')) && headerOf(ctx, 'accept-ranges') === 'bytes';
  const isFinal = finalBodyHeaders.some((name) => ctx.res.hasHeader(name));
  return !isResumable && !isFinal && compressibleTypes.some((it) => it.test(type));
}

/** A 304's headers replace the cached ones, so the tag of a compressed copy has to stay weak. */
function describeNotModified(ctx: Context): void {
  const weakTag = `W/${headerOf(ctx, 'etag')}`;
  if (ctx.res.hasHeader('etag') && ctx.get('If-None-Match').includes(weakTag)) ctx.res.setHeader('ETag', weakTag);
  ctx.vary('Accept-Encoding');
}

/** Decides whether and how a response is compressed, and changes its headers to match. */
export function negotiate(ctx: Context, status: number, isLargeEnough: boolean): Encoding | undefined {
  const { res } = ctx;
  if (status === 204 || status === 205 || /\bno-transform\b/i.test(headerOf(ctx, 'cache-control'))) return undefined;
  if (status === 304) return void describeNotModified(ctx);
  if (!isCompressible(ctx)) return undefined;

  // A range is never compressed, but the whole file may be.
  const isRange = status === 206 || res.hasHeader('content-range');
  if (isLargeEnough || isRange) ctx.vary('Accept-Encoding');
  const encoding = isLargeEnough && !isRange ? preferredEncoding(ctx.get('Accept-Encoding'), encodings) : undefined;
  if (!encoding) return undefined;

  res.setHeader('Content-Encoding', encoding);
  res.removeHeader('Content-Length');
  res.removeHeader('Accept-Ranges');
  // A strong tag promises the very same bytes.
  const etag = headerOf(ctx, 'etag');
  if (etag.startsWith('"')) res.setHeader('ETag', `W/${etag}`);
  return encoding;
}
