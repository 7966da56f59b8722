import { ForecourtError } from '../../../kernel/index.js';

/** The longest wait for a connection or for SQLite's lock, in milliseconds. */
export const connectTimeout = 5000;

/** The error for a query that ran past `queryTimeout`. */
export function queryTimedOut(timeout: number, cause?: unknown): ForecourtError {
  const message = `A query took more than ${timeout} ms. Make it faster, or raise resources.db.queryTimeout.`;
  return new ForecourtError('DB_TIMEOUT', message, { status: 503, cause });
}

/** The error for a parameter that is not a single SQL value. It names only the type, as the value may be secret. */
export function unsupportedValue(value: unknown): ForecourtError {
  const type = Array.isArray(value) ? 'array' : typeof value;
  const message = `A query was given a value of type ${type}. Validate the input, or pass JSON.stringify(value).`;
  return new ForecourtError('DB_VALUE', message);
}
