import { toHtml } from './markup.js';

export interface ErrorPage {
  title: string;
  message: string;
  details: string | undefined;
}

/** The page for applications that have none. It is no template, so that it works whatever the engine. */
export function errorPage({ title, message, details }: ErrorPage, { standalone }: { standalone: boolean }): string {
  const content = `<h1>${toHtml(title)}</h1>\n<p>${toHtml(message)}</p>\n${details ? `<pre>${toHtml(details)}</pre>\n` : ''}`;
  if (!standalone) return content;
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${toHtml(title)}</title>
</head>
<body>
${content}</body>
</html>
`;
}
