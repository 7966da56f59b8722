import { matchesEtag } from '../../../helpers/index.js';
import { definePlugin, type Exchange, type PluginFactory, type Response } from '../../../kernel/index.js';
import { optionalService, StackIndex } from '../../kit/index.js';
import { pageTag, policyHeaders } from './page-tag.js';

function isCacheable(exchange: Exchange): boolean {
  const { ctx, response } = exchange;
  if ((ctx.method !== 'GET' && ctx.method !== 'HEAD') || response.status !== 200) return false;
  if (exchange.stopped || response.unhandled.length > 0 || ctx.headerSent || ctx.respond === false) return false;
  return !/\bno-store\b/i.test(String(response.getHeader('Cache-Control')));
}

const hasNonce = (response: Response, header: string): boolean =>
  String(response.getHeader(header)).includes("'nonce-");

function respondNotModified(response: Response): void {
  response.status = 304;
  response.body = '';
  response.removeHeader('Content-Encoding');
  // A 304's headers replace the cached ones, and a new nonce would block the cached page's scripts.
  for (const name of policyHeaders) if (hasNonce(response, name)) response.removeHeader(name);
}

function revalidate(exchange: Exchange, env: string): void {
  const { ctx, response } = exchange;
  const tag = response.getHeader('ETag')?.toString() ?? pageTag(exchange, env);
  if (tag === undefined) return;
  response.setHeader('ETag', tag);
  // A shared cache would give one nonce to every visitor.
  if (response.getHeader('Cache-Control') === undefined && policyHeaders.some((name) => hasNonce(response, name)))
    response.setHeader('Cache-Control', 'private, no-cache');
  if (matchesEtag(ctx.get('If-None-Match'), tag)) respondNotModified(response);
}

/** Gives pages and JSON an ETag, and responds with 304 when the client's copy is current. */
export const etag: PluginFactory = definePlugin({
  name: 'etag',
  // After `session` and `securityHeaders`, whose headers it reads.
  stackIndex: StackIndex.etag,
  hooks(services) {
    // `forecourt dev` adds its reload script to a page, so a copy from `forecourt start` must not count as current.
    const env = optionalService(services, 'env') ?? '';
    return { send: (exchange) => (isCacheable(exchange) ? revalidate(exchange, env) : undefined) };
  },
});

export default etag;
