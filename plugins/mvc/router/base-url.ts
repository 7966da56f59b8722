import type { Exchange } from '../../../kernel/index.js';

/** The prefix that koa-mount has taken off the path, if any. */
function mountPrefix({ ctx, request }: Exchange): string {
  // `mountPath` holds only the innermost prefix, and stays set after a mount has let the request through.
  const { mountPath } = ctx as { mountPath?: string };
  if (mountPath === undefined) return '';
  const original = /^(?:https?:\/\/[^/?#]*)?([^?#]*)/i.exec(ctx.originalUrl)?.[1] ?? '';
  if (original === request.path) return '';
  const innermost = mountPath.replace(/\/$/, '');
  const removed = original.endsWith(request.path) ? original.slice(0, -request.path.length) : original;
  const taken = removed.replace(/\/$/, '');
  // Middleware that rewrites URLs can make the difference between the two meaningless.
  return taken.endsWith(innermost) && !taken.startsWith('//') ? taken : innermost;
}

/** Sets the request's base URL, and takes it off the path. */
export function applyBaseUrl(exchange: Exchange, baseUrl: string | undefined): void {
  const { request } = exchange;
  const mounted = mountPrefix(exchange);
  if (mounted && !request.path.startsWith('/')) request.path = `/${request.path}`;
  request.baseUrl = baseUrl ?? mounted;
  if (!baseUrl) return;
  const rest = `${baseUrl}/`.startsWith(`${mounted}/`) ? baseUrl.slice(mounted.length) : '';
  if (`${request.path}/`.startsWith(`${rest}/`)) request.path = request.path.slice(rest.length) || '/';
  else request.isOutsideBase = !mounted;
}
