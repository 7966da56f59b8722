import { readFileSync } from 'node:fs';
import { sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Template } from '../../pages/view/index.js';

export interface Place {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

export interface Frame extends Place {
  readonly name: string;
  /** Whether it is the application's code, rather than Node's, Forecourt's or another package's. */
  readonly isOwn: boolean;
}

export interface Excerpt extends Place {
  readonly lines: readonly (readonly [number: number, text: string])[];
}

const packageRoot = fileURLToPath(import.meta.url).replace(
  /dist[\\/](chunks|plugins[\\/]tools[\\/]dev-tools)[\\/][^\\/]+$/,
  '',
);
const framework = ['dist', 'kernel', 'views', 'helpers', 'plugins'].map((folder) => packageRoot + folder + sep);

/** tsx turns Node's source maps on, so a stack already has the lines of the TypeScript. */
export function framesOf({ stack, message }: Error): Frame[] {
  // A message may quote a visitor, whose text must not pass for a frame.
  const lines = String(stack).replace(message, '').split('\n');
  return lines.flatMap((text) => {
    const [, name = '', where, line, column] = /^\s+at (?:async )?(?:(.*?) \()?(.+?):(\d+):(\d+)\)?$/.exec(text) ?? [];
    if (where === undefined) return [];
    const file = where.startsWith('file:///') && !/%2f|%(?![\da-f]{2})/i.test(where) ? fileURLToPath(where) : where;
    const isOwn = !/^node:|[\\/]node_modules[\\/]/.test(file) && !framework.some((it) => file.startsWith(it));
    return { name, file, line: Number(line), column: Number(column), isOwn };
  });
}

function read(file: string): string | undefined {
  try {
    return readFileSync(file, 'utf8');
  } catch {
    // Code from a bundle or from eval has no file, and the page does without.
    return undefined;
  }
}

function excerpt(place: Place, text: string | undefined): Excerpt | undefined {
  const all = text?.replace(/\r?\n$/, '').split(/\r?\n/) ?? [];
  if (place.line > all.length) return undefined;
  const first = Math.max(1, place.line - 5);
  return { ...place, lines: all.slice(first - 1, place.line + 4).map((line, at) => [first + at, line]) };
}

export function codeExcerpt(frames: readonly Frame[]): Excerpt | undefined {
  const frame = frames.find(({ isOwn, file }) => isOwn && /\.[cm]?[jt]sx?$/.test(file));
  return frame && excerpt(frame, read(frame.file));
}

/** The place that a Liquid error names. A partial that could not be parsed was never rendered, and is read here. */
export function templateExcerpt({ message }: Error, rendered: ReadonlyMap<string, Template>): Excerpt | undefined {
  const [, file, line, column] = /.*, file:(.+?) *, line:(\d+), col:(\d+)/.exec(String(message).slice(0, 4000)) ?? [];
  if (file === undefined) return undefined;
  const text = rendered.get(file)?.text ?? (file.endsWith('.liquid') ? read(file) : undefined);
  return excerpt({ file, line: Number(line), column: Number(column) }, text);
}

/** The sentence of an error that lists the folders in which a template was looked for. */
export const lookedIn = / Looked in (.*?)\.(?= Create it| Did you mean|, file:|$)/m;

/** The name of a missing template, and the folders in which it was looked for. */
export function searchOf({ message }: Error): { name: string; folders: string[] } | undefined {
  const name = /^TEMPLATE_NOT_FOUND: There is no "((?:[^"\\]|\\.)*)"/.exec(message)?.[1];
  const folders = lookedIn.exec(message)?.[1];
  return name === undefined || folders === undefined ? undefined : { name, folders: folders.split(', ') };
}
