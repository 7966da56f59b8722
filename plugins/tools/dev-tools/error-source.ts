import { readFileSync } from 'node:fs';
import { sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Template } from '../../pages/view/index.js';

interface Position {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

interface Frame extends Position {
  readonly name: string;
  /** Whether it is the application's code, rather than Node's, Forecourt's or another package's. */
  readonly isApplication: boolean;
}

interface Excerpt extends Position {
  readonly lines: readonly { number: number; text: string }[];
}

const packageRoot = fileURLToPath(import.meta.url).replace(
  /dist[\\/](chunks|plugins[\\/]tools[\\/]dev-tools)[\\/][^\\/]+$/,
  '',
);
const framework = ['dist', 'kernel', 'views', 'helpers', 'plugins'].map((folder) => packageRoot + folder + sep);

/** Removes the project's folder from the paths in a text. */
export const shortenPaths = (text: string): string =>
  process.cwd() === sep ? text : text.replaceAll(process.cwd() + sep, '');

/** Parses an error's stack. tsx turns source maps on, so the stack already has the lines of the TypeScript. */
export function framesOf({ stack, message }: Error): Frame[] {
  // The message may quote a visitor's text, which must not be parsed as a frame.
  const lines = String(stack).replace(message, '').split('\n');
  return lines.flatMap((text) => {
    const [, name = '', where, line, column] = /^\s+at (?:async )?(?:(.*?) \()?(.+?):(\d+):(\d+)\)?$/.exec(text) ?? [];
    if (where === undefined) return [];
    const file = where.startsWith('file:///') && !/%2f|%(?![\da-f]{2})/i.test(where) ? fileURLToPath(where) : where;
    const isApplication = !/^node:|[\\/]node_modules[\\/]/.test(file) && !framework.some((it) => file.startsWith(it));
    return { name, file, line: Number(line), column: Number(column), isApplication };
  });
}

function read(file: string): string | undefined {
  try {
    return readFileSync(file, 'utf8');
  } catch {
    // Code from a bundle or from eval has no file, so the page shows no source.
    return undefined;
  }
}

function excerpt(position: Position, text: string | undefined): Excerpt | undefined {
  const all = text?.replace(/\r?\n$/, '').split(/\r?\n/) ?? [];
  if (position.line > all.length) return undefined;
  const first = Math.max(1, position.line - 5);
  return {
    ...position,
    lines: all.slice(first - 1, position.line + 4).map((text, at) => ({ number: first + at, text })),
  };
}

/** Returns the lines around the first frame in the application's code. */
export function codeExcerpt(frames: readonly Frame[]): Excerpt | undefined {
  const frame = frames.find(({ isApplication, file }) => isApplication && /\.[cm]?[jt]sx?$/.test(file));
  return frame && excerpt(frame, read(frame.file));
}

/** Returns the lines around a Liquid error. A partial that failed to parse is not in `rendered`, so it is read. */
export function templateExcerpt({ message }: Error, rendered: ReadonlyMap<string, Template>): Excerpt | undefined {
  const [, file, line, column] = /.*, file:(.+?) *, line:(\d+), col:(\d+)/.exec(String(message).slice(0, 4000)) ?? [];
  if (file === undefined) return undefined;
  const text = rendered.get(file)?.text ?? (file.endsWith('.liquid') ? read(file) : undefined);
  return excerpt({ file, line: Number(line), column: Number(column) }, text);
}

/** The sentence of an error that lists the folders in which a template was looked for. */
export const lookedIn = / Looked in (.*?)\.(?= Create it| Did you mean|, file:|$)/m;

/** Returns the name of a missing template, and the folders in which it was looked for. */
export function missingTemplateOf({ message }: Error): { name: string; folders: string[] } | undefined {
  const name = /^TEMPLATE_NOT_FOUND: There is no "((?:[^"\\]|\\.)*)"/.exec(message)?.[1];
  const folders = lookedIn.exec(message)?.[1];
  return name === undefined || folders === undefined ? undefined : { name, folders: folders.split(', ') };
}
