import { existsSync, readFileSync, statSync } from 'node:fs';
import { basename, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { renderStandalone, toHtml } from '../../../../views/index.js';
import { redactText } from '../../../kit/index.js';
import { isLibrary } from '../scaffold/own-package.js';
import type { Fault } from './child.js';
import { paths } from './reload.js';

/** Why the application is not running. */
export interface Failure extends Fault {
  readonly title: string;
  readonly place?: Place;
  /** Whether the application restarts without waiting for a file to change. */
  readonly willRestart?: boolean;
}

interface Place {
  readonly file: string;
  readonly line: number;
}

const sourceOf = (file: string): string => (existsSync(file) ? readFileSync(file, 'utf8') : '');

/** Node names the file with an unresolved import, but not the line. */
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

function excerptOf({ file, line }: Place): object {
  // A config's other lines may hold passwords.
  const around = /\.[cm]?[jt]s$/.test(file) ? 4 : 0;
  const first = Math.max(1, line - around);
  const rows = sourceOf(file)
    .split(/\r?\n/)
    .slice(first - 1, line + around);
  const lines = rows.map((text, index) => ({ number: first + index, text: redactText(text) }));
  return { name: nameOf({ file, line }), line, lines };
}

/** Renders the failure page. If that fails too, it returns the title and message alone. */
export function pageOf({ title, message, stack, place, willRestart }: Failure): string {
  try {
    return renderStandalone('development/not-running.liquid', {
      title,
      message: redactText(message),
      stack: stack && redactText(stack),
      excerpt: place && excerptOf(place),
      willRestart,
      retryPath: paths.retry,
    });
  } catch (error) {
    console.error(error);
    // It is sent as HTML, so that the page still reloads when a file is saved.
    return toHtml(`${title}. ${redactText(message)}`);
  }
}
