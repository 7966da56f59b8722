import { existsSync, readFileSync, statSync } from 'node:fs';
import { basename, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { toHtml } from '../../../../views/index.js';
import { redactText } from '../../../kit/index.js';
import { isLibrary } from '../scaffold/own-package.js';
import type { Fault } from './child.js';
import { paths } from './reload.js';

/** Why the application is not running. */
export interface Failure extends Fault {
  readonly title: string;
  readonly place?: Place;
  /** It is started again without waiting for a change. */
  readonly willRestart?: boolean;
}

interface Place {
  readonly file: string;
  readonly line: number;
}

const sourceOf = (file: string): string => (existsSync(file) ? readFileSync(file, 'utf8') : '');

/** Node names the file with an import that leads nowhere, but not the line. */
function withImportLines(text: string): string {
  return text.replace(/Cannot find \w+ '(.+?)' imported from (.+)/, (all, missing: string, file: string) => {
    const lines = sourceOf(file).split('\n');
    const index = lines.findIndex((it) => /\b(import|from)\b/.test(it) && it.includes(basename(missing)));
    return index < 0 ? all : `${file}:${index + 1}`;
  });
}

/** The first `file:line` in a report that is the project's own. */
export function placeIn(report: string): Place | undefined {
  const text = withImportLines(report);
  for (const [, path = '', line] of text.matchAll(
    /(file:\/\/\/[^\s?]+?|(?:\b[A-Z]:\\|\/)[^:\n]+?)(?:\?\S*?)?:(\d+)/g,
  )) {
    try {
      const file = path.startsWith('file:') ? fileURLToPath(path) : path;
      if (!isLibrary(file) && statSync(file).isFile()) return { file, line: Number(line) };
    } catch {
      // It only looked like a path.
    }
  }
  return undefined;
}

export const nameOf = ({ file, line }: Place): string => `${relative('.', file)}:${line}`;

function excerptOf({ file, line }: Place): string {
  // A config's other lines may hold passwords.
  const around = /\.[cm]?[jt]s$/.test(file) ? 4 : 0;
  const first = Math.max(1, line - around);
  const rows = sourceOf(file)
    .split(/\r?\n/)
    .slice(first - 1, line + around);
  const html = rows.map((text, index) => {
    const tag = first + index === line ? 'mark' : 'span';
    return `<${tag}><i>${first + index}</i>${toHtml(redactText(text))}</${tag}>`;
  });
  return `<pre class="source">${html.join('')}</pre>`;
}

const style = `
  :root { color-scheme: light dark; font: 16px/1.5 system-ui, sans-serif; border-top: 6px solid #d6404e }
  body { max-width: 60rem; margin: 3rem auto; padding: 0 1.5rem }
  h1 { margin: 0; color: #d6404e; font-size: 1.6rem }
  h2, pre { font: .9rem/1.6 ui-monospace, monospace }
  h2 { margin: 2rem 0 .5rem; font-weight: 700 }
  pre { white-space: pre-wrap; overflow-wrap: anywhere }
  .source { margin: 0; padding: .75rem 0; border-radius: .5rem; background: #8882 }
  .source > * { display: block; color: inherit }
  mark { background: #d6404e38 }
  i { display: inline-block; width: 3rem; margin-right: 1rem; text-align: right; font-style: normal; opacity: .6 }
  details, p { margin-top: 1.5rem }
  button { margin-left: .5rem; font: inherit }`;

export function pageOf({ title, message, stack, place, willRestart }: Failure): string {
  return `<!DOCTYPE html>
<html lang="en">
<head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title><style>${style}</style></head>
<body>
<h1>${title}</h1>
<pre>${toHtml(redactText(message))}</pre>
${place ? `<h2>${toHtml(nameOf(place))}</h2>${excerptOf(place)}` : ''}
${stack ? `<details><summary>Details</summary><pre>${toHtml(redactText(stack))}</pre></details>` : ''}
<p>${willRestart ? 'It has been started again. ' : ''}This page reloads when you save a file. <button onclick="fetch('${paths.retry}', { method: 'POST' })">Try again now</button></p>
</body>
</html>
`;
}
