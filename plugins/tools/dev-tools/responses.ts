import { STATUS_CODES } from 'node:http';
import type { Exchange } from '../../../kernel/index.js';
import { renderStandalone } from '../../../views/index.js';
import { optionalService } from '../../kit/index.js';
import type { History } from './history.js';
import { framedHtml, mailVariables, messagePolicy } from './pages/mail.js';
import { requestVariables, timelineVariables } from './pages/timeline.js';

export const pathPrefix = '/_forecourt';
export const homeOf = ({ request }: Exchange): string => `${request.baseUrl}${pathPrefix}/`;

/** The site's own policy might block the pages' inline styles. The pages have no scripts. */
const pagePolicy =
  "default-src 'self'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; frame-ancestors 'self'";

function respond({ response }: Exchange, status: number, type: string, body: string, policy?: string): void {
  response.reset(status);
  response.setHeader('Content-Type', `${type}; charset=utf-8`);
  response.setHeader('Cache-Control', 'no-store');
  response.removeHeader('Content-Security-Policy-Report-Only');
  if (policy) response.setHeader('Content-Security-Policy', policy);
  else response.removeHeader('Content-Security-Policy');
  response.body = body;
}

/** Responds with a template of views/templates/development, or with plain text if it cannot be rendered. */
export function respondWithPage(exchange: Exchange, status: number, name: string, variables: object = {}): void {
  try {
    const html = renderStandalone(`development/${name}.liquid`, { ...variables, home: homeOf(exchange) });
    respond(exchange, status, 'text/html', html, pagePolicy);
  } catch (error) {
    exchange.report(error as Error);
    const errorStatus = status < 400 ? 500 : status;
    respond(exchange, errorStatus, 'text/plain', STATUS_CODES[errorStatus] ?? 'Error', pagePolicy);
  }
}

function serveMail(exchange: Exchange, id: string | undefined, wantsHtml: boolean): void {
  const recent = optionalService(exchange.services, 'forecourt:mailer')?.recent;
  const kept = recent?.get(Number(id));
  if (kept && wantsHtml) return respond(exchange, 200, 'text/html', framedHtml(kept.mail), messagePolicy);
  if (kept) return respondWithPage(exchange, 200, 'message', { message: mailVariables(Number(id), kept) });
  const messages = [...(recent ?? [])].reverse().map((entry) => mailVariables(...entry));
  respondWithPage(exchange, id === undefined ? 200 : 404, 'mailbox', { messages });
}

/** Responds to a request for a path under the prefix. */
export function serveTimeline(exchange: Exchange, history: History): void {
  const path = exchange.request.path.slice(pathPrefix.length);
  if (path === '' || path === '/')
    return respondWithPage(exchange, 200, 'requests', { requests: history.newestFirst.map(requestVariables) });
  const mail = /^\/mail(?:\/(\d+)(\/html)?)?\/?$/.exec(path);
  if (mail) return serveMail(exchange, mail[1], mail[2] !== undefined);
  const [, id, wantsReplacedPage] = /^\/requests\/(\d+)(\/page)?$/.exec(path) ?? [];
  const record = history.find(Number(id));
  if (record && !wantsReplacedPage) return respondWithPage(exchange, 200, 'timeline', timelineVariables(record));
  const page = record?.replacedPage;
  if (page) respond(exchange, 200, 'text/html', page.html, page.policy);
  else respondWithPage(exchange, 404, 'unknown-request');
}
