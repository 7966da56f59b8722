import { ForecourtError } from '../kernel/index.js';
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
