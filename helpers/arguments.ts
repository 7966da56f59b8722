import { ForecourtError, suggest } from '../kernel/index.js';
import { unwrap } from '../views/markup.js';

/** ZF1 took positional arguments here. With no type check, that habit would be ignored in silence. */
export function expectObject(value: unknown, example: string): void {
  const given = unwrap(value);
  if (given === undefined || (typeof given === 'object' && given !== null && !Array.isArray(given))) return;
  throw new ForecourtError(
    'ARGUMENT_INVALID',
    `Got ${Array.isArray(given) ? 'a list' : JSON.stringify(given)} where an object belongs. Write ${example}.`,
  );
}

/** A misspelt option must not be ignored: `root` keeps a download within its folder, say. */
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

/** An object literal, or one with no prototype. */
export function isPlain(value: unknown): value is Record<string, unknown> {
  const prototype: unknown = typeof value === 'object' && value !== null && Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}
