import type { Context } from 'koa';

/** Browsers send Sec-Fetch-Site only over HTTPS and to loopback. Without it, any other host may be another site. */
function isCrossSite(ctx: Context): boolean {
  const { 'sec-fetch-site': site, origin, referer } = ctx.req.headers;
  if (site !== undefined) return site === 'cross-site';
  const source = origin ?? referer;
  if (source === undefined) return false;
  const url = URL.parse(source);
  return url?.hostname !== ctx.hostname.toLowerCase() || url.protocol !== `${ctx.protocol}:`;
}

/** Whether the request is for an image, a frame or a script's data. From another site, these can set no session cookie. */
export function isSubresource(ctx: Context): boolean {
  return (ctx.req.headers['sec-fetch-dest'] ?? 'document') !== 'document';
}

/** Whether the browser may have a cookie with this SameSite value that it left out of the request. */
export function mayWithholdCookie(ctx: Context, sameSite: string): boolean {
  if (/^none$/i.test(sameSite) || !isCrossSite(ctx)) return false;
  const { headers, method } = ctx.req;
  // A method override can make a POST look like a GET, which has no body.
  const isGet = (method === 'GET' || method === 'HEAD') && headers['content-length'] === undefined;
  const isLink = isGet && headers['sec-fetch-site'] !== undefined && !isSubresource(ctx);
  return /^strict$/i.test(sameSite) || !isLink;
}
