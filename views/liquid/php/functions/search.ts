// Finding and replacing plain text.
import { arrayOf, entriesOf, valuesOf } from '../arrays.js';
import { fromBytes, toBytes } from '../bytes.js';
import { array, bytes, type Call, ensure, flag, type Functions, int } from '../parameters.js';
import { toStr, typeOf } from '../values.js';
import { characters, lower } from './text.js';

type Fold = (text: string) => string;

const same: Fold = (text) => text;
const orFalse = (position: number): number | false => position >= 0 && position;
const bytesOf = (item: unknown): string => toBytes(toStr(item));

function startOf(size: number, given: unknown): number {
  const offset = int(given);
  ensure(Math.abs(offset) <= size, 'the offset must be within the text');
  return offset < 0 ? size + offset : offset;
}

function position(fold: Fold, value: unknown, search: unknown, offset: unknown = 0): number | false {
  const source = fold(bytes(value));
  return orFalse(source.indexOf(fold(bytes(search)), startOf(source.length, offset)));
}

function part(fold: Fold, value: unknown, search: unknown, before: unknown = false): string | false {
  const [source, at, isBefore] = [bytes(value), position(fold, value, search), flag(before)];
  return at !== false && fromBytes(isBefore ? source.slice(0, at) : source.slice(at));
}

/** Pairs each search with its replacement. Either may be one string or an array. */
export function pairs(search: unknown, replacement: unknown): [string, string][] {
  if (typeOf(search) !== 'array') return [[bytes(search), bytes(replacement)]];
  const replacements = typeOf(replacement) === 'array' ? valuesOf(entriesOf(replacement)) : undefined;
  return entriesOf(search).map(([, it], at) => [bytesOf(it), bytesOf(replacements ? replacements[at] : replacement)]);
}

/** Edits a string, or each item of an array. */
export function editEach(subject: unknown, edit: (text: string) => unknown): unknown {
  if (typeOf(subject) !== 'array') return edit(toStr(subject));
  return arrayOf(entriesOf(subject).map(([key, item]) => [key, edit(toStr(item))]));
}

function replace({ context }: Call, fold: Fold, search: unknown, replacement: unknown, subject: unknown): unknown {
  const replaceOne = (source: string, [old, joint]: [string, string]): string => {
    if (old === '') return source;
    const pieces = fold(source).split(fold(old));
    context.memoryLimit.check(source.length + (pieces.length - 1) * joint.length);
    let at = -old.length;
    return pieces.map((piece) => source.slice((at += old.length), (at += piece.length))).join(joint);
  };
  const all = pairs(search, replacement);
  return editEach(subject, (text) => fromBytes(all.reduce(replaceOne, toBytes(text))));
}

function difference(left: string, right: string): number {
  for (let at = 0; at < left.length && at < right.length; at++)
    if (left[at] !== right[at]) return left.charCodeAt(at) - right.charCodeAt(at);
  return Math.sign(left.length - right.length);
}

export const searchFunctions: Functions = {
  str_contains: (value, search) => bytes(value).includes(bytes(search)),
  str_starts_with: (value, search) => bytes(value).startsWith(bytes(search)),
  str_ends_with: (value, search) => bytes(value).endsWith(bytes(search)),
  // How large PHP's result is depends on its C library. Only the sign has a meaning.
  strcmp: (left, right) => Math.sign(difference(bytes(left), bytes(right))),
  strcasecmp: (left, right) => difference(lower(bytes(left)), lower(bytes(right))),
  strpos: (value, search, offset) => position(same, value, search, offset),
  stripos: (value, search, offset) => position(lower, value, search, offset),
  strrpos(value, search, offset = 0) {
    const [source, wanted] = [bytes(value), bytes(search)];
    const start = startOf(source.length, offset);
    if (int(offset) < 0) return orFalse(source.lastIndexOf(wanted, start));
    const at = source.lastIndexOf(wanted);
    return at >= start && at;
  },
  mb_strpos(value, search, offset = 0) {
    const all = characters(value);
    const [source, from] = [all.join(''), all.slice(0, startOf(all.length, offset)).join('').length];
    const at = source.indexOf(characters(search).join(''), from);
    return at >= 0 && Array.from(source.slice(0, at)).length;
  },
  strstr: (value, search, before) => part(same, value, search, before),
  stristr: (value, search, before) => part(lower, value, search, before),
  substr_count(value, search) {
    ensure(bytes(search) !== '', 'the text to count must not be empty');
    return bytes(value).split(bytes(search)).length - 1;
  },
  str_replace(search, replacement, subject) {
    return replace(this, same, search, replacement, subject);
  },
  str_ireplace(search, replacement, subject) {
    return replace(this, lower, search, replacement, subject);
  },
  strtr(value, from, to) {
    const source = bytes(value);
    if (to !== undefined) {
      const [old, others] = [bytes(from), bytes(to)];
      const used = old.slice(0, others.length);
      return fromBytes(Array.from(source, (it) => others[used.lastIndexOf(it)] ?? it).join(''));
    }
    const table = array(from).map(([key, item]) => [bytesOf(key), bytesOf(item)] as const);
    const longestFirst = table.filter(([key]) => key).sort(([a], [b]) => b.length - a.length);
    let result = '';
    for (let at = 0; at < source.length; ) {
      const [key, item] = longestFirst.find(([it]) => source.startsWith(it, at)) ?? [' ', source.charAt(at)];
      this.context.memoryLimit.check((result += item).length);
      at += key.length;
    }
    return fromBytes(result);
  },
};
