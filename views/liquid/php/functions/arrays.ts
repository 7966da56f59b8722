import { isPaginator } from '../../../paginators.js';
import { addNumbers } from '../arithmetic.js';
import { arrayOf, type Entry, entriesOf, type Key, nextKey, renumbered, toKey, valuesOf } from '../arrays.js';
import { compare, isIdentical } from '../compare.js';
import { float, isInteger, parseNumber } from '../numbers.js';
import {
  array,
  type Call,
  ensure,
  flag,
  type Functions,
  int,
  number,
  optionalInt,
  requireSupport,
  span,
} from '../parameters.js';
import { isArray, isSet, plain, sizeOf, toBool, toNumber, toStr, typeOf } from '../values.js';

function count(given: unknown): number {
  const value = plain(given);
  if (isArray(value)) return sizeOf(value);
  if (isPaginator(value)) return value.pageCount;
  // Such an object stands for one of PHP's Countable classes.
  const isIterable = typeOf(value) === 'object' && Symbol.iterator in (value as object);
  return (isIterable ? entriesOf(value) : array(value)).length;
}

function search(wanted: unknown, list: unknown, strict: unknown = false): Key | false {
  const isStrict = flag(strict);
  return array(list).find(([, it]) => (isStrict ? isIdentical(wanted, it) : compare(wanted, it) === 0))?.[0] ?? false;
}

function hasKey(key: unknown, list: unknown): boolean {
  const wanted = toKey(key);
  return array(list).some(([it]) => it === wanted);
}

const withKeys = (entries: Entry[], keepsKeys: unknown): object =>
  arrayOf(flag(keepsKeys) ? entries : renumbered(entries));

function sharedWith(list: unknown, other: unknown, isWanted: boolean): object {
  const texts = new Set(valuesOf(array(other)).map(toStr));
  return arrayOf(array(list).filter(([, it]) => texts.has(toStr(it)) === isWanted));
}

function range({ context }: Call, from: unknown, to: unknown, step: unknown): unknown[] {
  const isLetter = (it: unknown): boolean => typeOf(it) === 'string' && /^[A-Za-z]$/.test(toStr(it));
  const areLetters = isLetter(from) && isLetter(to);
  const bounds = [from, to].map((it) =>
    areLetters ? toStr(it).charCodeAt(0) : isSet(it) ? parseNumber(toStr(it)) : 0,
  );
  requireSupport(!bounds.includes(undefined), 'a range between values that are not both numbers or both letters');
  const [first, last] = areLetters ? (bounds as [number, number]) : [number(from), number(to)];
  const [start, end, size] = [Number(first), Number(last), Math.abs(Number(number(step)))];
  const areWhole = [start, end, size].every(Number.isSafeInteger);
  requireSupport(areWhole, 'a range with fractions');
  requireSupport(size > 0, 'a range with a step of 0');
  ensure(start === end || size <= Math.abs(end - start), 'the step must not exceed the range');
  const length = Math.floor(Math.abs(end - start) / size) + 1;
  context.memoryLimit.check(length);
  const items = Array.from({ length }, (_, at) => start + at * size * Math.sign(end - start));
  if (areLetters) return items.map((code) => String.fromCharCode(code));
  return isInteger(first) && isInteger(last) ? items : items.map(float);
}

export const arrayFunctions: Functions = {
  count,
  sizeof: count,
  in_array: (wanted, list, strict) => search(wanted, list, strict) !== false,
  array_search: search,
  array_key_exists: hasKey,
  key_exists: hasKey,
  array_keys: (list) => array(list).map(([key]) => key),
  array_values: (list) => valuesOf(array(list)),
  array_key_first: (list) => array(list)[0]?.[0],
  array_key_last: (list) => array(list).at(-1)?.[0],
  array_sum: (list) =>
    valuesOf(array(list))
      .filter((it) => !isArray(it))
      .map(toNumber)
      .reduce(addNumbers, 0),
  array_filter: (list) => arrayOf(array(list).filter(([, it]) => toBool(it))),
  array_diff: (list, other) => sharedWith(list, other, false),
  array_intersect: (list, other) => sharedWith(list, other, true),
  array_merge: (...lists) => arrayOf(renumbered(lists.flatMap(array))),
  array_reverse: (list, keepsKeys = false) => withKeys(array(list).reverse(), keepsKeys),
  array_slice(list, offset, length, keepsKeys = false) {
    const entries = array(list);
    return withKeys(entries.slice(...span(entries.length, int(offset), optionalInt(length))), keepsKeys);
  },
  array_unique(list) {
    const seen = new Set<string>();
    return arrayOf(array(list).filter(([, it]) => !seen.has(toStr(it)) && seen.add(toStr(it))));
  },
  array_flip(list) {
    const entries = array(list).filter(([, it]) => typeOf(it) === 'string' || typeOf(it) === 'int');
    return arrayOf(entries.map(([key, it]) => [toKey(it), key]));
  },
  array_chunk(list, length, keepsKeys = false) {
    const [entries, size, isKeyed] = [array(list), int(length), flag(keepsKeys)];
    ensure(size > 0, 'the length must be greater than 0');
    const chunks = Array.from({ length: Math.ceil(entries.length / size) }, (_, at) =>
      entries.slice(at * size, (at + 1) * size),
    );
    return chunks.map((chunk) => (isKeyed ? arrayOf(chunk) : valuesOf(chunk)));
  },
  array_column(list, column, index) {
    const [rows, name, indexName] = [
      valuesOf(array(list)),
      isSet(column) && toKey(column),
      isSet(index) && toKey(index),
    ];
    const result: Entry[] = [];
    for (const row of rows) {
      requireSupport(typeOf(row) !== 'object', 'array_column on objects');
      const fields = new Map<unknown, unknown>(entriesOf(row));
      if (name !== false && !fields.has(name)) continue;
      const key =
        indexName === false ? result.length : fields.has(indexName) ? toKey(fields.get(indexName)) : nextKey(result);
      result.push([key, name === false ? row : fields.get(name)]);
    }
    return arrayOf(result);
  },
  range(from, to, step = 1) {
    return range(this, from, to, step);
  },
};
