import { inspect } from 'node:util';
import { isPlain } from './tree.js';

const secretName = /pass(?!ive)|pwd|secret|salt|token|credential|private|(api|access|auth|app|enc\w*|[_-]|^)keys?$/i;

/** A copy to print. What is under a name such as `password` or `apiKey`, and a password in a URL or DSN, is hidden. */
export function maskSecrets(value: unknown): unknown {
  if (typeof value === 'string')
    return value.replace(/(?<=:\/\/[^:/@\s]*:)[^\s/]*(?=@)|(?<=\b(?:password|pwd)=)[^;&\s]+/gi, '***');
  if (Array.isArray(value)) return value.map(maskSecrets);
  if (!isPlain(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([name, item]) => [name, secretName.test(name) ? '***' : maskSecrets(item)]),
  );
}

/** A copy that cannot be changed, and whose every branch hides its secrets from `console.log` and the `log` service. */
export function readOnly<Value>(value: Value, isSecret = false): Value {
  if (!Array.isArray(value) && !isPlain(value)) return value;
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
