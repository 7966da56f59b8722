import type { Request } from '../kernel/index.js';
import { urlDecode } from './url-coding.js';

const mask = '***';
const words = String.raw`passw(?:or)?d[\w-]*|passphrase|pwd|secret|tokens?|cookies?|authorization|credentials?|api[-_]?key|sess(?:ion[-_]?)?id`;
export const secretName = new RegExp(`(?:${words}|^pass)$`, 'i');
const suspicious = new RegExp(`${words}|"pass"|@|valid JSON`, 'i');

const inText: readonly [RegExp, string][] = [
  [/(:\/\/[^\s/:@]*:)[^\s/@]+@/g, `$1${mask}@`],
  [/\b((?:cookie|authorization): )[^\r\n]+/gi, `$1${mask}`],
  [new RegExp(String.raw`((?:${words})\]?=)[^\s&;"']+`, 'gi'), `$1${mask}`],
  [new RegExp(String.raw`((?:${words})["']?: ?)(?:"(?:[^"\\]|\\.)*"|'[^']*')`, 'gi'), `$1"${mask}"`],
  [/(\/(?:token|password|secret)\/)[^\s/"]+(?=[^\s"]*")/gi, `$1${mask}`],
  // V8 quotes the text around a fault.
  [/(Unexpected token) .{1,80}? is not valid JSON/gs, '$1: the text is not valid JSON'],
];

export function redact(value: unknown): unknown {
  if (typeof value === 'string') return inText.reduce((text, [pattern, to]) => text.replace(pattern, to), value);
  // Node lists raw headers as a name and then its value.
  const followsName = (list: unknown[], at: number): boolean => at % 2 === 1 && secretName.test(String(list[at - 1]));
  if (Array.isArray(value)) return value.map((item, at) => (followsName(value, at) ? mask : redact(item)));
  if (typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(
    Object.entries(value).map(([name, item]) => [
      name,
      secretName.test(name) && typeof item !== 'boolean' ? mask : redact(item),
    ]),
  );
}

/** Works on the finished line, so that it sees bindings, errors and objects of any class alike. */
export function redactLine(line: string): string {
  return suspicious.test(line) ? `${JSON.stringify(redact(JSON.parse(line)))}\n` : line;
}

/** The path with no query, and without what `/token/…` or a route's `:token` holds. */
export function loggablePath({ path, routeParams }: Request): string {
  const secrets = Object.entries(routeParams).flatMap(([name, value]) => (secretName.test(name) ? value : []));
  const isSecret = (segment: string): boolean =>
    secrets.some((secret) => typeof secret === 'string' && secret !== '' && urlDecode(segment).includes(secret));
  const segments = path.split('/');
  const isName = (at: number): boolean =>
    segments[at] === routeParams.controller || segments[at] === routeParams.action;
  const isMasked = (segment: string, at: number): boolean =>
    isSecret(segment) || (segment !== '' && secretName.test(segments[at - 1] ?? '') && !isName(at));
  return segments.map((segment, at) => (isMasked(segment, at) ? mask : segment)).join('/');
}
