// What a template's values are to PHP, and PHP's casts.
import { Drop } from 'liquidjs';
import { columnTextOf } from '../../column-dates.js';
import { Markup } from '../../markup.js';
import { isPaginator } from '../../paginators.js';
import { fromBytes } from './bytes.js';
import {
  floatText,
  type Integer,
  isInteger,
  isNumber,
  parseNumber,
  type PhpNumber,
  truncate,
  WholeFloat,
} from './numbers.js';

/** A string that was made from markup and text. It prints safely, and `source` is the string that PHP would have. */
export class MixedText extends Markup {
  readonly source: string;

  constructor(html: string, source: string) {
    super(html);
    this.source = source;
  }
}

/** Returns a value as PHP would have it: markup, dates and buffers are strings, and `undefined` is null. */
export function plain(value: unknown): unknown {
  if (typeof value !== 'object') return value ?? null;
  if (value instanceof Markup) return value instanceof MixedText ? value.source : value.toString();
  if (value instanceof Date) return columnTextOf(value) ?? value.toJSON();
  if (value instanceof Drop && !(value instanceof WholeFloat)) {
    const inner: unknown = value.valueOf();
    return inner === value ? value : plain(inner);
  }
  return Buffer.isBuffer(value) ? fromBytes(value.toString('latin1')) : value;
}

/** Lists, plain objects, Maps and Sets are PHP's arrays. Instances of other classes are its objects. */
export function isArray(value: unknown): value is object {
  if (typeof value !== 'object' || value === null) return false;
  if (Array.isArray(value) || value instanceof Map || value instanceof Set) return true;
  const { constructor } = (Object.getPrototypeOf(value) ?? {}) as { constructor?: unknown };
  return (constructor === Object || constructor === undefined) && !isPaginator(value);
}

export function sizeOf(array: object): number {
  if (Array.isArray(array)) return array.length;
  return array instanceof Map || array instanceof Set ? array.size : Object.keys(array).length;
}

export type PhpType = 'null' | 'bool' | 'int' | 'float' | 'string' | 'array' | 'object';

export function typeOf(given: unknown): PhpType {
  const value = plain(given);
  if (value === null) return 'null';
  if (typeof value === 'string') return 'string';
  if (typeof value === 'boolean') return 'bool';
  if (isNumber(value)) return isInteger(value) ? 'int' : 'float';
  return isArray(value) ? 'array' : 'object';
}

export const isSet = (value: unknown): boolean => plain(value) !== null;

export function toBool(given: unknown): boolean {
  if (typeof given === 'boolean') return given;
  const value = plain(given);
  if (typeof value === 'string') return value !== '' && value !== '0';
  if (isNumber(value)) return Number(value) !== 0;
  return isArray(value) ? sizeOf(value) > 0 : Boolean(value);
}

export function toStr(given: unknown): string {
  if (typeof given === 'string') return given;
  const value = plain(given);
  if (typeof value === 'string') return value;
  if (value === null || typeof value === 'boolean') return value ? '1' : '';
  if (isNumber(value)) return isInteger(value) ? (value as Integer).toString() : floatText(Number(value));
  const { toString } = value as { toString?: unknown };
  const canPrint = typeof toString === 'function' && toString !== Object.prototype.toString;
  if (canPrint && !Array.isArray(value)) return String(toString.call(value));
  if (isArray(value)) return 'Array';
  throw new TypeError(`An object of class ${(value as object).constructor.name} has no toString() to print it with`);
}

/** A value as a number, as a cast reads it. */
export function toNumber(given: unknown): PhpNumber {
  const value = plain(given);
  if (isNumber(value)) return value === 0 ? 0 : value;
  return typeof value === 'string' ? (parseNumber(value, true) ?? 0) : Number(toBool(value));
}

export function toFloat(given: unknown): number {
  const value = plain(given);
  const number = Number(toNumber(value));
  // Read as an integer, "-0" has lost its sign.
  return number === 0 && typeof value === 'string' && /^[ \t-\r]*-\.?\d/.test(value) ? -0 : number;
}

export function toInt(given: unknown): Integer {
  const number = toNumber(given);
  // A string that is too large stops at the limit, where a float would wrap around.
  const isTooLarge = typeof number === 'number' && Math.abs(number) >= 2 ** 63 && Number.isFinite(number);
  if (isTooLarge && typeOf(given) === 'string') return number > 0 ? 2n ** 63n - 1n : -(2n ** 63n);
  return truncate(number);
}
