import { ForecourtError, type Params } from '../../kernel/index.js';
import { urlDecode } from '../url-coding.js';

export interface FormLimits {
  /** The most fields in a query or a body. 10,000 by default. */
  maxFields: number;
  /** The most pairs of brackets in a field's name. 64 by default. */
  maxDepth: number;
}

/** PHP's array: keys in order of arrival, and a counter for `[]`. */
class Branch extends Map<string, Branch | string> {
  #next = 0n;

  /** The key for a pair of brackets, whose text is `key`. */
  slot(key: string): string {
    const slot = key === '' ? String(this.#next) : key;
    // Longer numbers do not fit PHP's integers, and are names.
    if (/^(0|[1-9]\d{0,17})$/.test(slot) && BigInt(slot) >= this.#next) this.#next = BigInt(slot) + 1n;
    return slot;
  }

  toParams(): Params {
    const params = Object.create(null) as Params;
    for (const [key, item] of this) params[key] = typeof item === 'string' ? item : item.toValue();
    return params;
  }

  toValue(): Params | unknown[] {
    const params = this.toParams();
    return [...this.keys()].every((key, at) => key === String(at)) ? Object.values(params) : params;
  }
}

/** `a[b][]` as `a`, `b` and an empty key. A name with stray brackets is plain text. */
function keysOf(name: string): string[] {
  const open = name.indexOf('[');
  if (open < 0 || !name.endsWith(']')) return [name];
  const keys = name.slice(open + 1, -1).split('][');
  return keys.some((key) => key.includes(']')) ? [name] : [name.slice(0, open), ...keys];
}

/** Reads a query string or an urlencoded body as PHP does. Each character of `text` stands for one byte. */
export function parseForm(
  text: string,
  { maxFields, maxDepth }: FormLimits,
  decode?: (bytes: Buffer) => string,
): Params {
  const root = new Branch();
  let fields = 0;
  for (const [pair] of text.matchAll(/[^&]+/g)) {
    if (++fields > maxFields) {
      const message = `The request has more than ${maxFields} fields (maxFields). Send fewer.`;
      throw new ForecourtError('TOO_MANY_FIELDS', message, { status: 413, badInput: true });
    }
    const equals = pair.includes('=') ? pair.indexOf('=') : pair.length;
    const [name = '', ...keys] = keysOf(urlDecode(pair.slice(0, equals), decode));
    if (name === '' || name.startsWith('[')) continue;
    if (keys.length > maxDepth) {
      const message = `A field is nested more than ${maxDepth} levels deep (maxDepth). Use fewer brackets.`;
      throw new ForecourtError('FIELD_TOO_DEEP', message, { status: 400, badInput: true });
    }
    put(root, name, keys, urlDecode(pair.slice(equals + 1), decode));
  }
  return root.toParams();
}

function put(root: Branch, name: string, keys: readonly string[], value: string): void {
  // Harmless here, but it would reach a prototype as soon as the application merged the params into an object.
  if (name === '__proto__' || keys.includes('__proto__')) return;
  let [branch, slot] = [root, name];
  for (const key of keys) {
    const existing = branch.get(slot);
    const child = existing instanceof Branch ? existing : new Branch();
    branch.set(slot, child);
    [branch, slot] = [child, child.slot(key)];
  }
  branch.set(slot, value);
}
