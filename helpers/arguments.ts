import { ForecourtError, suggest } from '../kernel/index.js';
import { unwrap } from '../views/markup.js';

/**
 * Throws unless an argument is an object or `undefined`. It catches ZF1's positional arguments, which would be
 * silently ignored. The message shows `example`.
 */
export function expectObject(value: unknown, example: string): void {
  const given = unwrap(value);
  if (given === undefined || (typeof given === 'object' && given !== null && !Array.isArray(given))) return;
  throw new ForecourtError(
    'ARGUMENT_INVALID',
    `Got ${Array.isArray(given) ? 'a list' : JSON.stringify(given)} where an object belongs. Write ${example}.`,
  );
}

/**
 * Throws unless `options` is an object with only `known` keys, and suggests the nearest one. The message starts with
 * `what`.
 */
export function expectOptions(what: string, options: object, known: readonly string[]): void {
  const isObject = typeof options === 'object' && options !== null && !(Symbol.iterator in options);
  const stray = isObject ? Object.keys(options).find((name) => !known.includes(name)) : undefined;
  if (isObject && stray === undefined) return;
  const fault =
    stray === undefined
      ? `takes an object of options. Choose from ${known.join(', ')}.`
      : `has no option "${stray}". ${suggest(stray, known)}`;
  throw new ForecourtError('ARGUMENT_INVALID', `${what} ${fault}`);
}

/** Whether a value is an object literal, or an object with no prototype. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  const prototype: unknown = typeof value === 'object' && value !== null && Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}
