import type { Exchange } from '../../../kernel/index.js';
import { renderStandalone } from '../../../views/index.js';
import { respondWithText } from '../../kit/index.js';

const problemType = 'application/problem+json';
const htmlType = 'text/html; charset=utf-8';

export function wantsJson({ ctx }: Exchange): boolean {
  return String(ctx.accepts('text/html', 'application/json', problemType)).endsWith('json');
}

/** Returns the function that writes the 503: as JSON, as the application's `page`, or as the built-in page. */
export function unavailableResponder(page: string | undefined): (exchange: Exchange, message: string) => void {
  let cached: { message: string; html: string } | undefined;

  function contentFor(exchange: Exchange, message: string): { type?: string; body: string } {
    if (wantsJson(exchange)) {
      const problem = { type: 'about:blank', title: 'Service Unavailable', status: 503, detail: message };
      return { type: problemType, body: JSON.stringify(problem) };
    }
    if (page !== undefined) return { type: htmlType, body: page };
    try {
      if (cached?.message !== message) cached = { message, html: renderStandalone('maintenance.liquid', { message }) };
      return { type: htmlType, body: cached.html };
    } catch (error) {
      exchange.report(error as Error);
      return { body: message };
    }
  }

  return (exchange, message) => {
    respondWithText(exchange, 503, contentFor(exchange, message));
    // The site's own policy might block the built-in page's inline style.
    if (page === undefined)
      exchange.response.setHeader('Content-Security-Policy', "default-src 'none'; style-src 'unsafe-inline'");
  };
}
