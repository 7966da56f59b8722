import { ForecourtError } from '../kernel/index.js';

/** ZF1 took positional arguments here. With no type check, that habit would be ignored in silence. */
export function expectObject(value: unknown, example: string): void {
  if (value === undefined || (typeof value === 'object' && value !== null)) return;
  throw new ForecourtError(
    'ARGUMENT_INVALID',
    `Got ${JSON.stringify(value)} where an object belongs. Write ${example}.`,
  );
}
