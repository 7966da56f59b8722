import { ForecourtError, type Params } from '../../../kernel/index.js';
import type { RouteOutput } from './route.js';

export const noParams: Readonly<Params> = Object.freeze({});

export function own(params: Readonly<Params>, name: string): unknown {
  return Object.hasOwn(params, name) ? params[name] : undefined;
}

/** Copies the missing keys into `params`. It works like PHP's `+`, because the order of keys shows in built URLs. */
export function fill(params: Params, from: Readonly<Params>): Params {
  for (const name in from) if (!Object.hasOwn(params, name) && name !== '__proto__') params[name] = from[name];
  return params;
}

/** Like `fill`, but into a new object. V8 adds keys several times faster to this copy than to one made by a spread. */
export function filled(params: Readonly<Params>, from: Readonly<Params>): Params {
  return fill(fill({}, params), from);
}

export function isName(key: string): boolean {
  return key === 'module' || key === 'controller' || key === 'action';
}

/** Whether a `/key/value` pair or a query field may set this param. None may choose the action. */
export function isSettableKey(key: string): boolean {
  return key !== '' && key !== '__proto__' && !isName(key);
}

/** A value as PHP would print it. */
export function textOf(value: unknown): string {
  if (typeof value === 'boolean') return value ? '1' : '';
  if (value === undefined || value === null) return '';
  if (
    typeof value !== 'object' ||
    (!Array.isArray(value) && value.toString && value.toString !== Object.prototype.toString)
  ) {
    return (value as { toString(): string }).toString();
  }
  throw new ForecourtError('ROUTE_PARAM_INVALID', 'cannot write a list or an object as one segment. Give text.');
}

/** The value of a variable that the caller left out: what the route remembers, or for `:locale` the URL's locale. */
export function impliedValue(name: string, { params, current, localeAs }: RouteOutput, requirement?: RegExp): unknown {
  const remembered = own(current, name);
  // `@locale` translates the segments, and they match only under that locale.
  const locale = remembered === undefined || own(params, '@locale') ? localeAs(name) : undefined;
  const spellings = locale === undefined ? [] : [locale, locale.replaceAll('_', '-')];
  return spellings.find((it) => requirement?.test(it) !== false) ?? remembered;
}

/** `key/value` segments, with a list's key repeated. */
export function pairSegments(params: Readonly<Params>): unknown[] {
  return Object.entries(params).flatMap(([key, values]) =>
    [values].flat().flatMap((value) => (value === undefined || value === null ? [] : [key, value])),
  );
}

/** `text` without `character` at either end. A regular expression would take quadratic time on a long run. */
export function trim(text: string, character: string): string {
  let [start, end] = [0, text.length];
  while (start < end && text[start] === character) start++;
  while (start < end && text[end - 1] === character) end--;
  return text.slice(start, end);
}

export function split(text: string, separator: string): string[] {
  const trimmed = trim(text, separator);
  if (trimmed === '') return [];
  // String.split leaves compiled code, which costs more than a short path takes to scan.
  const pieces: string[] = [];
  let start = 0;
  for (let end = trimmed.indexOf(separator); end >= 0; end = trimmed.indexOf(separator, start)) {
    pieces.push(trimmed.slice(start, end));
    start = end + 1;
  }
  pieces.push(trimmed.slice(start));
  return pieces;
}

export function startsWithScheme(text: string): boolean {
  return /^[a-z]+:\/\//.test(text);
}
