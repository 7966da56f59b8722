// PHP's arrays, which are ordered maps with integers and strings as keys.
import { isPaginator } from '../../paginators.js';
import { type Integer, integer } from './numbers.js';
import { isArray, plain, toInt, toStr, typeOf } from './values.js';

export type Key = string | Integer;
export type Entry = [key: Key, value: unknown];

/** An array whose integer keys are in an order that an object cannot keep. */
class OrderedArray extends Map<Key, unknown> {
  #fields: object | undefined;

  /** What a path reads from. */
  toLiquid(): object {
    return (this.#fields ??= Object.fromEntries(this) as object);
  }
}

export function toKey(given: unknown): Key {
  const type = typeOf(given);
  if (type === 'array' || type === 'object') throw new TypeError(`An ${type} cannot be a key`);
  if (type !== 'string' && type !== 'null') return toInt(given);
  const text = toStr(given);
  if (!/^(0|-?[1-9]\d{0,18})$/.test(text)) return text;
  const number = integer(BigInt(text));
  return typeof number === 'bigint' || Number.isSafeInteger(number) ? number : text;
}

/** What `foreach` goes through. A value that is neither an array nor an object has nothing. */
export function entriesOf(given: unknown): Entry[] {
  const value = plain(given);
  if (!isArray(value) && typeOf(value) !== 'object') return [];
  if (isPaginator(value)) return entriesOf(value.items);
  if (value instanceof Map) return Array.from(value, ([key, item]): Entry => [toKey(key), item]);
  if (Symbol.iterator in (value as object))
    return Array.from(value as Iterable<unknown>, (item, at): Entry => [at, item]);
  return Object.entries(value as object).map(([key, item]): Entry => [toKey(key), item]);
}

export const valuesOf = (entries: Entry[]): unknown[] => entries.map(([, value]) => value);
export const isList = (entries: Entry[]): boolean => entries.every(([key], at) => key === at);

/** Makes an array: a list if it can be one, or else a plain object, or else a Map. A repeated key takes the last value. */
export function arrayOf(given: Entry[]): object {
  const map = new OrderedArray(given);
  const entries = [...map];
  if (isList(entries)) return valuesOf(entries);
  const fields = map.toLiquid();
  return Object.keys(fields).every((key, at) => key === String(entries[at]?.[0])) ? fields : map;
}

/** Numbers the integer keys from 0, and keeps the others. */
export function renumbered(entries: Entry[]): Entry[] {
  let next = 0;
  return entries.map(([key, value]) => [typeof key === 'string' ? key : next++, value]);
}

/** The key that `$array[] = …` would use. */
export function nextKey(entries: Entry[]): Key {
  const highest = entries.reduce<Integer>((most, [key]) => (typeof key !== 'string' && key > most ? key : most), -1);
  return integer(BigInt(highest) + 1n);
}
