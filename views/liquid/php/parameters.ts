// How PHP's functions read their arguments: scalars are converted, and anything else is an error.
import type { ViewContext } from '../context.js';
import { type Entry, entriesOf } from './arrays.js';
import { toBytes } from './bytes.js';
import { type Integer, parseNumber, type PhpNumber, truncate } from './numbers.js';
import { Unsupported } from './unsupported.js';
import { isSet, toBool, toNumber, toStr, typeOf } from './values.js';

/** What a function gets as `this`. */
export interface Call {
  readonly context: ViewContext;
  readonly timeZone: string;
}

/** Functions by their names in PHP. They take PHP's arguments in PHP's order, and one that was left out is `undefined`. */
export type Functions = Readonly<Record<string, (this: Call, ...args: unknown[]) => unknown>>;

function wrongType(wanted: string, value: unknown): TypeError {
  return new TypeError(`expected ${wanted}, but got ${typeOf(value)}`);
}

export function text(value: unknown): string {
  if (typeOf(value) === 'array') throw wrongType('a string', value);
  return toStr(value);
}

export const bytes = (value: unknown): string => toBytes(text(value));

export function number(value: unknown): PhpNumber {
  const type = typeOf(value);
  const isText = type === 'string' && parseNumber(toStr(value)) === undefined;
  if (isText || type === 'array' || type === 'object') throw wrongType('a number', value);
  return toNumber(value);
}

export function wideInt(value: unknown): Integer {
  const given = number(value);
  if (typeof given === 'number' && !(Math.abs(given) < 2 ** 63)) throw wrongType('an integer', value);
  return truncate(given);
}

export const int = (value: unknown): number => Number(wideInt(value));
export const optionalInt = (value: unknown): number | undefined => (isSet(value) ? int(value) : undefined);

export function flag(value: unknown): boolean {
  if (typeOf(value) === 'array') throw wrongType('a boolean', value);
  return toBool(value);
}

export function array(value: unknown): Entry[] {
  if (typeOf(value) !== 'array') throw wrongType('an array', value);
  return entriesOf(value);
}

export function ensure(condition: boolean, message: string): asserts condition {
  if (!condition) throw new RangeError(message);
}

export function requireSupport(condition: boolean, reason: string): asserts condition {
  if (!condition) throw new Unsupported(reason);
}

/** The start and end that `substr` and its kin select. Negative numbers count from the end. */
export function span(size: number, offset: number, length: number | undefined): [start: number, end: number] {
  const start = offset < 0 ? Math.max(size + offset, 0) : offset;
  if (length === undefined) return [start, size];
  return [start, length < 0 ? Math.max(size + length, 0) : start + length];
}
