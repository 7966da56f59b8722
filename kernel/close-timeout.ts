import { ForecourtError } from './errors.js';

/** All in milliseconds. */
export interface CloseOptions {
  /** For requests to finish and plugins to close. 10,000 by default. */
  timeout?: number;
  /** For how long an idle connection may still bring one request. 1000 by default. */
  linger?: number;
  /** For how long to serve as before, so that a load balancer can see readiness fail. 0 by default. */
  delay?: number;
}

export function overdue(what: string): ForecourtError {
  const message = `${what} did not finish in time, and the app closed regardless. End what hangs, or raise the timeout.`;
  return new ForecourtError('CLOSE_TIMEOUT', message);
}

/** Waits for one step of closing. Past the deadline it still gets half a second, so that one hang spoils no other. */
export async function byDeadline(deadline: number, step: unknown): Promise<boolean> {
  let timer: NodeJS.Timeout | undefined;
  const wait = Math.min(Math.max(deadline - Date.now(), 500), 2 ** 31 - 1);
  const late = new Promise<boolean>((resolve) => (timer = setTimeout(resolve, wait, false)));
  return Promise.race([Promise.resolve(step).then(() => true), late]).finally(() => clearTimeout(timer));
}
