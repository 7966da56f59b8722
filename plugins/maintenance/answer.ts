import type { Exchange } from '../../kernel/index.js';
import { toHtml } from '../../views/markup.js';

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

/** Replaces whatever the response holds, errors included. It needs no template, session or database. */
export function answerPlainly(exchange: Exchange, message: string, page = builtInPage(message)): void {
  const { response } = exchange;
  const problem = wantsJson(exchange) && {
    type: 'about:blank',
    title: 'Service Unavailable',
    status: 503,
    detail: message,
  };
  response.reset(503);
  response.setHeader('Content-Type', problem ? problemType : 'text/html; charset=utf-8');
  response.body = problem ? JSON.stringify(problem) : page;
  response.markHandled();
  exchange.escaped = undefined;
}
