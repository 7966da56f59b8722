import { inspect } from 'node:util';
import { isPlain } from '../../../helpers/index.js';
import { isSecretName, redactText } from '../../kit/index.js';
import { isData } from './tree.js';

function mask(value: unknown, above: readonly unknown[]): unknown {
  if (typeof value === 'string' || value instanceof URL) return redactText(String(value));
  if (above.includes(value)) return '[Circular]';
  const inner = (item: unknown): unknown => mask(item, [...above, value]);
  if (Array.isArray(value)) return value.map(inner);
  if (!isPlain(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([name, item]) => [name, isSecretName(name) ? '***' : inner(item)]),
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
    readOnly(item, isSecret || isSecretName(name)),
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
