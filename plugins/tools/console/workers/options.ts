import { availableParallelism } from 'node:os';
import { ForecourtError } from '../../../../kernel/index.js';
import type { CommandInput } from '../command.js';

export interface WorkerOptions {
  readonly count: number;
  /** In milliseconds. */
  readonly bootTimeout: number;
}

const maxWorkers = 256;
const maxBootTimeout = 86_400_000;

function wholeNumber(flag: string, given: unknown, highest: number, alternative = ''): number {
  const text = String(given);
  if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= highest) return Number(text);
  const message = `${flag} is "${text}". Give a number from 1 to ${highest}${alternative}.`;
  throw new ForecourtError('ARGUMENT_INVALID', message);
}

/** Reads `--workers` and `--boot-timeout`. Returns `undefined` for a start with no workers. */
export function workerOptionsOf({ workers, bootTimeout }: CommandInput['options']): WorkerOptions | undefined {
  if (workers === undefined) {
    if (bootTimeout === undefined) return undefined;
    throw new ForecourtError(
      'ARGUMENT_INVALID',
      '--boot-timeout applies only to workers. Add --workers, or remove it.',
    );
  }
  const count = workers === 'auto' ? Math.min(availableParallelism(), maxWorkers) : workers;
  return {
    count: wholeNumber('--workers', count, maxWorkers, ', or "auto"'),
    bootTimeout: wholeNumber('--boot-timeout', bootTimeout ?? 60_000, maxBootTimeout),
  };
}
