// Cutting, padding and changing case. As in PHP, only the `mb_` functions count characters, and the others bytes.
import { fromBytes, hasStrayBytes } from '../bytes.js';
import { bytes, ensure, flag, type Functions, int, optionalInt, requireSupport, span, text } from '../parameters.js';

export const lower = (given: string): string => given.replace(/[A-Z]+/g, (it) => it.toLowerCase());
const upper = (given: string): string => given.replace(/[a-z]+/g, (it) => it.toUpperCase());

/** The bytes of a list such as `a..z_`. */
function byteSet(list: string): Set<string> {
  const range = (whole: string, from: string, to: string): string => {
    const [first, last] = [from.charCodeAt(0), to.charCodeAt(0)];
    requireSupport(first <= last, `the range "${whole}"`);
    return String.fromCharCode(...Array.from({ length: last - first + 1 }, (_, at) => first + at));
  };
  return new Set(list.replace(/(.)\.\.(.)/gs, range));
}

function trim(value: unknown, list: unknown = ' \t\n\r\0\v', sides = 'lr'): string {
  const [source, unwanted] = [bytes(value), byteSet(bytes(list))];
  let [start, end] = [0, source.length];
  while (sides.includes('l') && start < end && unwanted.has(source.charAt(start))) start++;
  while (sides.includes('r') && end > start && unwanted.has(source.charAt(end - 1))) end--;
  return fromBytes(source.slice(start, end));
}

export function characters(value: unknown): string[] {
  const source = text(value);
  requireSupport(!hasStrayBytes(source), 'an mb_ function on text that is not valid UTF-8');
  return Array.from(source);
}

function wordwrap(source: string, width: number, lineBreak: string, mayCut: boolean): string[] {
  const lines: string[] = [];
  // `start` is where the unfinished line begins, and `done` where the text that is not yet in `lines` does.
  let [start, done, space] = [0, 0, 0];
  const breakAt = (at: number, skipped: number): void => {
    lines.push(source.slice(done, at));
    start = done = at + skipped;
  };
  // PHP has a simpler way for a break of one byte, which differs in two details.
  const isSimple = lineBreak.length === 1 && !mayCut;
  for (let at = 0; at < source.length; at++) {
    const isFull = at - start >= width;
    if (source.startsWith(lineBreak, at) && (isSimple || at + lineBreak.length < source.length)) {
      at += lineBreak.length - 1;
      start = space = at + 1;
    } else if (source[at] === ' ') {
      if (isFull) breakAt(at, 1);
      space = at;
    } else if (isFull && mayCut && start >= space) breakAt((space = at), 0);
    else if (isFull && start < space) breakAt(space, 1);
  }
  return [...lines, source.slice(done)];
}

export const textFunctions: Functions = {
  strlen: (value) => bytes(value).length,
  mb_strlen: (value) => characters(value).length,
  substr(value, offset, length) {
    const source = bytes(value);
    return fromBytes(source.slice(...span(source.length, int(offset), optionalInt(length))));
  },
  mb_substr(value, offset, length) {
    const source = characters(value);
    return source.slice(...span(source.length, int(offset), optionalInt(length))).join('');
  },
  strrev: (value) => fromBytes(Array.from(bytes(value)).reverse().join('')),

  strtolower: (value) => lower(text(value)),
  strtoupper: (value) => upper(text(value)),
  // One at a time, as PHP 8.2 has no rule for a final sigma.
  mb_strtolower: (value) => Array.from(characters(value), (it) => it.toLowerCase()).join(''),
  mb_strtoupper: (value) => characters(value).join('').toUpperCase(),
  ucfirst: (value) => text(value).replace(/^[a-z]/, upper),
  lcfirst: (value) => text(value).replace(/^[A-Z]/, lower),
  ucwords(value, list = ' \t\r\n\f\v') {
    const separators = byteSet(bytes(list));
    let last: string | undefined;
    const capitalize = (it: string): string => (last = last === undefined || separators.has(last) ? upper(it) : it);
    return fromBytes(Array.from(bytes(value), capitalize).join(''));
  },

  trim: (value, list) => trim(value, list),
  ltrim: (value, list) => trim(value, list, 'l'),
  rtrim: (value, list) => trim(value, list, 'r'),

  str_repeat(value, times) {
    const [source, count] = [bytes(value), int(times)];
    ensure(count >= 0, 'the count must not be negative');
    this.context.memoryLimit.check(source.length * count);
    return source && fromBytes(source.repeat(count));
  },
  str_pad(value, length, padding = ' ', type = 1) {
    const [source, size, filler, side] = [bytes(value), int(length), bytes(padding), int(type)];
    if (size <= source.length) return fromBytes(source);
    ensure(filler !== '', 'the padding must not be empty');
    ensure(side >= 0 && side <= 2, 'the side must be 0, 1 or 2');
    this.context.memoryLimit.check(size);
    const left = side === 0 ? size : side === 1 ? 0 : Math.floor((size + source.length) / 2);
    return fromBytes(source.padStart(left, filler).padEnd(size, filler));
  },
  wordwrap(value, width = 75, lineBreak = '\n', cut = false) {
    const [source, size, joint, mayCut] = [bytes(value), int(width), bytes(lineBreak), flag(cut)];
    if (source === '') return '';
    ensure(joint !== '', 'the break must not be empty');
    ensure(size !== 0 || !mayCut, 'words cannot be cut to a width of 0');
    const lines = wordwrap(source, size, joint, mayCut);
    this.context.memoryLimit.check(lines.length * joint.length);
    return fromBytes(lines.join(joint));
  },

  explode(separator, value, limit = Number.MAX_SAFE_INTEGER) {
    const [joint, source, most] = [bytes(separator), bytes(value), int(limit) || 1];
    ensure(joint !== '', 'the separator must not be empty');
    const parts = source.split(joint);
    if (most < 0) return parts.slice(0, most).map(fromBytes);
    if (parts.length > most) parts.push(parts.splice(most - 1).join(joint));
    return parts.map(fromBytes);
  },
  basename(path, suffix = '') {
    const [name, end] = [text(path).split('/').findLast(Boolean) ?? '', text(suffix)];
    return end && name !== end && name.endsWith(end) ? name.slice(0, -end.length) : name;
  },
  dirname(given) {
    const path = trim(given, '/', 'r');
    if (!path.includes('/')) return path ? '.' : text(given) && '/';
    return trim(path.slice(0, path.lastIndexOf('/')), '/', 'r') || '/';
  },
  addslashes: (value) => text(value).replace(/['"\\\0]/g, (it) => (it === '\0' ? '\\0' : `\\${it}`)),
  stripslashes: (value) => text(value).replace(/\\(.?)/gs, (_, it: string) => (it === '0' ? '\0' : it)),
};
