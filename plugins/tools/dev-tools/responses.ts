import type { Exchange } from '../../../kernel/index.js';
import { listPage, noticePage, requestPage } from './pages/timeline.js';
import type { History } from './history.js';

export const prefix = '/_forecourt';
export const homeOf = ({ request }: Exchange): string => `${request.baseUrl}${prefix}/`;

/** The pages have no script of their own. The site's policy would take their styles away. */
const ownPolicy = "default-src 'self'; style-src 'unsafe-inline'; base-uri 'none'; frame-ancestors 'self'";

export function answer({ response }: Exchange, status: number, html: string, policy = ownPolicy): void {
  response.reset(status);
  response.setHeader('Content-Type', 'text/html; charset=utf-8');
  response.setHeader('Cache-Control', 'no-store');
  response.removeHeader('Content-Security-Policy-Report-Only');
  if (policy) response.setHeader('Content-Security-Policy', policy);
  else response.removeHeader('Content-Security-Policy');
  response.body = html;
}

/** Answers a request for anything under the prefix. */
export function answerOwn(exchange: Exchange, history: History, isAdmitted: boolean): void {
  const home = homeOf(exchange);
  const notice = (status: number, title: string, text: string): void =>
    answer(exchange, status, noticePage(home, title, text));
  if (!isAdmitted) {
    const remedy = 'Open it as localhost, or list this client and host in devTools.allowedAddresses and allowedHosts.';
    return notice(403, 'The timeline is for this machine only', remedy);
  }
  const path = exchange.request.path.slice(prefix.length);
  if (path === '' || path === '/') return answer(exchange, 200, listPage(home, history.newestFirst));
  const [, id, wantsOwnPage] = /^\/requests\/(\d+)(\/page)?$/.exec(path) ?? [];
  const record = history.find(Number(id));
  if (record && !wantsOwnPage) return answer(exchange, 200, requestPage(home, record));
  if (record?.ownPage) return answer(exchange, 200, record.ownPage.html, record.ownPage.policy ?? '');
  return notice(404, 'No such request', 'Only the latest requests are kept, and only until the server restarts.');
}
