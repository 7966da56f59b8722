import type { Params } from '../../../kernel/index.js';
import { urlDecode } from '../../kit/index.js';
import type { Limits } from './options.js';
import { tooDeep, tooManyFields } from './errors.js';

type Leaf = string | File;

/** PHP's array: keys in order of arrival, and a counter for `[]`. */
class Branch extends Map<string, Branch | Leaf> {
  #next = 0n;

  /** Returns the key for the text in a pair of brackets. Empty brackets get the next index. */
  slot(key: string): string {
    const slot = key === '' ? String(this.#next) : key;
    // Longer numbers do not fit PHP's integers, and are names.
    if (/^(0|[1-9]\d{0,17})$/.test(slot) && BigInt(slot) >= this.#next) this.#next = BigInt(slot) + 1n;
    return slot;
  }

  toParams(): Params {
    // An ordinary object is filled four times as fast as one with no prototype. `keysOf` lets no `__proto__` in.
    const params: Params = {};
    for (const [key, item] of this) params[key] = item instanceof Branch ? item.toValue() : item;
    return Object.setPrototypeOf(params, null) as Params;
  }

  toValue(): Params | unknown[] {
    const params = this.toParams();
    return [...this.keys()].every((key, at) => key === String(at)) ? Object.values(params) : params;
  }
}

/** Splits `a[b][]` into `a`, `b` and an empty key. A name with stray brackets is not split. */
function split(name: string): string[] {
  const open = name.indexOf('[');
  if (open < 0 || !name.endsWith(']')) return [name];
  const keys = name.slice(open + 1, -1).split('][');
  return keys.some((key) => key.includes(']')) ? [name] : [name.slice(0, open), ...keys];
}

/** Returns the keys in a field's name, or an empty list if PHP would ignore the field. */
export function keysOf(name: string, maxDepth: number): string[] {
  const keys = split(name);
  if (!keys[0] || keys[0].startsWith('[')) return [];
  if (keys.length - 1 > maxDepth) throw tooDeep(maxDepth);
  // `__proto__` would pollute a prototype if the application merged the parameters into an object.
  return keys.includes('__proto__') ? [] : keys;
}

function put(root: Branch, [name, ...keys]: readonly string[], value: Leaf): void {
  if (name === undefined) return;
  let [branch, slot] = [root, name];
  for (const key of keys) {
    const existing = branch.get(slot);
    const child = existing instanceof Branch ? existing : new Branch();
    branch.set(slot, child);
    [branch, slot] = [child, child.slot(key)];
  }
  branch.set(slot, value);
}

/** Nests fields by the brackets in their names. */
export function nest(fields: Iterable<readonly [name: string, value: Leaf]>, maxDepth: number): Params {
  const root = new Branch();
  for (const [name, value] of fields) put(root, keysOf(name, maxDepth), value);
  return root.toParams();
}

/** Reads a query string or an urlencoded body as PHP does. Each character of `text` stands for one byte. */
export function parseForm(text: string, { maxFields, maxDepth }: Limits, decode?: (bytes: Buffer) => string): Params {
  const root = new Branch();
  let fields = 0;
  // split() would allocate every field before `maxFields` is checked.
  for (let start = 0, end: number; start < text.length; start = end + 1) {
    end = text.indexOf('&', start);
    if (end < 0) end = text.length;
    if (end === start) continue;
    const pair = text.slice(start, end);
    if (++fields > maxFields) throw tooManyFields(maxFields);
    const equals = pair.includes('=') ? pair.indexOf('=') : pair.length;
    const keys = keysOf(urlDecode(pair.slice(0, equals), decode), maxDepth);
    if (keys.length > 0) put(root, keys, urlDecode(pair.slice(equals + 1), decode));
  }
  return root.toParams();
}
