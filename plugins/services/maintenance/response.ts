import type { Exchange } from '../../../kernel/index.js';
import { toHtml } from '../../../views/index.js';
import { respondWithText } from '../../kit/index.js';

const problemType = 'application/problem+json';

const builtInPage = (message: string): string => `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>Back soon</title>
<style>body { font: 1.125rem/1.5 system-ui, sans-serif; max-width: 34rem; margin: 20vh auto 0; padding: 0 1.5rem }</style>
</head>
<body>
<h1>Back soon</h1>
<p>${toHtml(message)}</p>
</body>
</html>
`;

export function wantsJson({ ctx }: Exchange): boolean {
  return String(ctx.accepts('text/html', 'application/json', problemType)).endsWith('json');
}

export function answerDown(exchange: Exchange, message: string, page: string | undefined): void {
  const problem = { type: 'about:blank', title: 'Service Unavailable', status: 503, detail: message };
  const answer = wantsJson(exchange)
    ? { type: problemType, body: JSON.stringify(problem) }
    : { type: 'text/html; charset=utf-8', body: page ?? builtInPage(message) };
  respondWithText(exchange, 503, answer);
  // The site's own policy would take the built-in page's style away.
  if (page === undefined)
    exchange.response.setHeader('Content-Security-Policy', "default-src 'none'; style-src 'unsafe-inline'");
}
