import type { Request } from '../../kernel/index.js';
import { driverMessagePatterns, mask } from './driver-errors.js';
import { isSecretName, secretNamePattern } from './secret-names.js';
import { urlDecode } from './url-coding.js';

const inText: readonly (readonly [RegExp, string])[] = [
  // A password may hold "/" or "@". Digits and a slash after the colon are a port.
  [/(:\/\/[^:/@\s]*:)(?:(?!\d+\/)\S{0,256}|[^\s/]*)(?=@)/g, `$1${mask}`],
  [/\b((?:cookie|authorization): )[^\r\n]+/gi, `$1${mask}`],
  [new RegExp(String.raw`(${secretNamePattern}\]?=)(?:(?:"[^"]*"|'[^']*')[^\s&;]*|[^\s&;]+)`, 'gi'), `$1${mask}`],
  [new RegExp(String.raw`(${secretNamePattern}["']?: ?)(?:"(?:[^"\\]|\\.)*"|'[^']*')`, 'gi'), `$1"${mask}"`],
  // Only these names: in a message, a quoted path such as "/private/boats" is more often a file's than a URL's.
  [/(\/(?:token|password|secret)\/)[^\s/"]+(?=[^\s"]*")/gi, `$1${mask}`],
  // V8 quotes the text around a fault.
  [/(Unexpected token) .{1,80}? is not valid JSON/gs, '$1: the text is not valid JSON'],
  ...driverMessagePatterns,
];

/** Hides the secrets in a text: `token=…`, `"password": "…"`, a URL's password and the like. */
export function redactText(text: string): string {
  return inText.reduce((rest, [pattern, to]) => rest.replace(pattern, to), text);
}

/** Node lists raw headers as a name and then its value. Paths and sentences in a list are not such names. */
function followsSecretName(list: readonly unknown[], at: number): boolean {
  const name = at % 2 === 1 && list[at - 1];
  return typeof name === 'string' && !name.includes('/') && isSecretName(name.slice(name.lastIndexOf(' ') + 1));
}

/** A copy of JSON data with its secrets hidden, both under secret names and in text. */
export function redact(value: unknown): unknown {
  if (typeof value === 'string') return redactText(value);
  if (Array.isArray(value)) return value.map((item, at) => (followsSecretName(value, at) ? mask : redact(item)));
  if (typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(
    Object.entries(value).map(([name, item]) => [
      name,
      isSecretName(name) && typeof item !== 'boolean' ? mask : redact(item),
    ]),
  );
}

/** Returns a request's path for a log: with no query, and with secrets such as a route's `:token` hidden. */
export function loggablePath({ path, routeParams }: Pick<Request, 'path' | 'routeParams'>): string {
  const secrets = Object.entries(routeParams).flatMap(([name, value]) => (isSecretName(name) ? value : []));
  const isSecret = (segment: string): boolean =>
    secrets.some((secret) => typeof secret === 'string' && secret !== '' && urlDecode(segment).includes(secret));
  const segments = path.split('/');
  const isName = (at: number): boolean =>
    segments[at] === routeParams.controller || segments[at] === routeParams.action;
  const isMasked = (segment: string, at: number): boolean =>
    isSecret(segment) || (segment !== '' && isSecretName(segments[at - 1] ?? '') && !isName(at));
  return segments.map((segment, at) => (isMasked(segment, at) ? mask : segment)).join('/');
}
