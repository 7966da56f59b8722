import { isDeepStrictEqual } from 'node:util';
import type { Exchange, Params } from '../../../kernel/index.js';
import { optionalService } from '../../kit/index.js';
import type { MatchedRoute } from '../../mvc/router/index.js';
import { namesIn } from './candidate-paths.js';

export const frontScript = /^\/+index\.php(?=\/|$)/i;
// A browser would resolve `.` and `..` before it followed the redirect.
const dotSegment = /\/(\.|%2e){1,2}(\/|$)/i;

/** Percent-encodes unsafe characters. In a URL from Node, each character stands for one byte. */
const escapeBytes = (path: string): string =>
  path.replace(/[^!-~]|["<>\\`{}]/g, (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`);

/** Returns the route that matches a path, and leaves the request unchanged. */
export async function routeOf(exchange: Exchange, path: string): Promise<MatchedRoute | undefined> {
  const { request, response, services } = exchange;
  const [originalPath, allow] = [request.path, response.getHeader('Allow')];
  request.path = path;
  try {
    return await services.router.match(exchange);
  } catch (error) {
    if ((error as { status?: number }).status !== 405) throw error;
    if (allow === undefined) response.removeHeader('Allow');
    return undefined;
  } finally {
    request.path = originalPath;
  }
}

async function routesToSamePage(exchange: Exchange, path: string, params: Readonly<Params>): Promise<boolean> {
  const { services } = exchange;
  if (frontScript.test(path) || dotSegment.test(path)) return false;
  if (await optionalService(services, 'publicFiles')?.hashOf(path)) return false;
  const normalise = (of: Readonly<Params>): Params => ({ ...of, ...namesIn(of, exchange) });
  const route = await routeOf(exchange, path);
  return route !== undefined && isDeepStrictEqual(normalise(route.params), normalise(params));
}

/** Redirects to the first candidate path that routes like the requested path, unless it is the requested path. */
export async function redirect(exchange: Exchange, sent: string, paths: string[], params: Params): Promise<void> {
  const { ctx, request, response } = exchange;
  const [, original = '', query = ''] = /^(?:https?:\/\/[^/?#]*)?([^?#]*)(\?[^#]*)?/i.exec(ctx.originalUrl) ?? [];
  // Middleware has rewritten the URL, so the URL that the client sent cannot be checked.
  if (!original.endsWith(sent) || !request.baseUrl.endsWith(original.slice(0, -sent.length))) return;

  for (const path of new Set(paths)) {
    if (path === sent) return;
    if (!(await routesToSamePage(exchange, escapeBytes(path), params))) continue;
    response.redirect(escapeBytes(path), { status: 301, prependBase: true });
    // The query is added afterwards, because `redirect` would escape parts of it.
    return response.setHeader('Location', String(response.getHeader('Location')) + query);
  }
}
