import { inspect } from 'node:util';
import { isPlainObject } from '../../../helpers/index.js';
import { isSecretName, redactText } from '../../kit/index.js';
import { isData } from './tree.js';

function mask(value: unknown, ancestors: readonly unknown[]): unknown {
  if (typeof value === 'string' || value instanceof URL) return redactText(String(value));
  if (ancestors.includes(value)) return '[Circular]';
  const inner = (item: unknown): unknown => mask(item, [...ancestors, value]);
  if (Array.isArray(value)) return value.map(inner);
  if (!isPlainObject(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([name, item]) => [name, isSecretName(name) ? '***' : inner(item)]),
  );
}

/**
 * Returns a copy of a config that is safe to print. Values under names such as `password` or `apiKey` are masked, and
 * so are passwords in URLs and DSNs.
 */
export function maskSecrets(value: unknown): unknown {
  return mask(value, []);
}

/** Returns a deeply frozen copy, in which every branch masks its secrets for `console.log` and the `log` service. */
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
