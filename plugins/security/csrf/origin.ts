import type { Context } from 'koa';

const safeMethods = new Set(['GET', 'HEAD', 'OPTIONS']);

/** Whether a browser sent an unsafe request on behalf of an origin that is neither this site nor trusted. */
export function isCrossOriginWrite(ctx: Context, trustedOrigins: readonly string[]): boolean {
  const { headers, method = '' } = ctx.req;
  // A method override can make a POST look like a GET, but a browser sends a body only with an unsafe method.
  const hasBody = headers['content-length'] !== undefined || headers['transfer-encoding'] !== undefined;
  if (safeMethods.has(method) && !hasBody) return false;

  const { origin, 'sec-fetch-site': site } = headers;
  if (origin === 'null') return true;
  if (origin !== undefined && trustedOrigins.includes(origin)) return false;
  if (site !== undefined) return site !== 'same-origin' && site !== 'none';
  return origin !== undefined && origin !== URL.parse(`${ctx.protocol}://${ctx.host}`)?.origin;
}
