import { inspect } from 'node:util';
import { isPlain } from '../../helpers/arguments.js';
import { isData } from './tree.js';

const secretName =
  /pass(?!ive)|pwd|secret|salt|token|credential|private|authorization|(api|access|auth|app|(enc|sign|crypt)\w{0,10}|hmac|jwt|master|licen[cs]e|[_.-]|^)keys?$/i;
// A password may hold "/" or "@". Digits and a slash after the colon are a port.
const secretInUrl = /(?<=:\/\/[^:/@\s]*:)(?:(?!\d+\/)\S{0,256}|[^\s/]*)(?=@)/g;
const secretInPairs = /(?<=(?:pass(?:word|wd)?|pwd|secret|token|api[_-]?key)=)[^;&\s]+/gi;

function mask(value: unknown, above: readonly unknown[]): unknown {
  if (typeof value === 'string' || value instanceof URL)
    return String(value).replace(secretInUrl, '***').replace(secretInPairs, '***');
  if (above.includes(value)) return '[Circular]';
  const inner = (item: unknown): unknown => mask(item, [...above, value]);
  if (Array.isArray(value)) return value.map(inner);
  if (!isPlain(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([name, item]) => [name, secretName.test(name) ? '***' : inner(item)]),
  );
}

/** A copy to print. What is under a name such as `password` or `apiKey`, and a password in a URL or DSN, is hidden. */
export function maskSecrets(value: unknown): unknown {
  return mask(value, []);
}

/** A copy that cannot be changed, and whose every branch hides its secrets from `console.log` and the `log` service. */
export function readOnly<Value>(value: Value, isSecret = false): Value {
  if (!Array.isArray(value) && !isData(value)) return value;
  const entries = Object.entries(value).map(([name, item]): [string, unknown] => [
    name,
    readOnly(item, isSecret || secretName.test(name)),
  ]);
  const copy = Array.isArray(value) ? entries.map(([, item]) => item) : Object.fromEntries(entries);
  const masked = (): unknown => (isSecret ? '***' : maskSecrets(copy));
  return Object.freeze(
    Object.defineProperties(copy, {
      [inspect.custom]: { value: masked },
      [Symbol.for('forecourt.masked')]: { value: masked },
    }),
  ) as Value;
}
