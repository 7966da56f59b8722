import type { Exchange } from '../../../kernel/index.js';

/** Returns a function that builds the current URL with another page number, in the route if it has a `page`. */
export function pageUrlBuilder(exchange: Exchange | undefined): (page: number) => string {
  if (!exchange) return (page) => `?page=${page}`;
  const { request, ctx } = exchange;
  // The other fields stay as they were sent, so that none changes by being parsed and written again.
  const fields = request.queryString.split('&').filter((field) => field && !new URLSearchParams(field).has('page'));
  const withQuery = (path: string, query: string[]): string => (query.length > 0 ? `${path}?${query.join('&')}` : path);
  if (request.routeParams.page !== undefined) return (page) => withQuery(exchange.url(null, { page }), fields);

  // A browser would read a second slash or a backslash at the start as a host.
  const path = `/${ctx.originalUrl.replace(/^(https?:\/\/[^/?]*)?[/\\]*|[?#].*/gis, '')}`;
  return (page) => withQuery(path, page === 1 ? fields : [...fields, `page=${page}`]);
}
