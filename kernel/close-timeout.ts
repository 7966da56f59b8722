import { ForecourtError } from './errors.js';

export function closeTimeout(what: string): ForecourtError {
  const message = `${what} did not finish in time, and the app closed regardless. End what hangs, or raise the timeout.`;
  return new ForecourtError('CLOSE_TIMEOUT', message);
}

/**
 * Waits for one step of closing, and returns an error if it times out. Even past the deadline a step gets half a
 * second, so that one that hangs does not fail the others.
 */
export async function finishBy(deadline: number, what: string, step: unknown): Promise<Error | undefined> {
  let timer: NodeJS.Timeout | undefined;
  const wait = Math.min(Math.max(deadline - Date.now(), 500), 2 ** 31 - 1);
  const timeout = new Promise<Error>((resolve) => (timer = setTimeout(() => resolve(closeTimeout(what)), wait)));
  return Promise.race([Promise.resolve(step).then(() => undefined), timeout]).finally(() => clearTimeout(timer));
}
