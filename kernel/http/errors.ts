import { ForecourtError } from '../errors.js';

/** Throw it from an action to get the 404 page, as if the action did not exist. */
export class NotFoundError extends ForecourtError {
  /** The class's name, for logs. */
  override name = 'NotFoundError';

  constructor(message = 'Not found', options?: ErrorOptions) {
    super('NOT_FOUND', message, { ...options, status: 404 });
    this.message = message;
  }
}

/** Unwinds the code that ended the response. It is not a failure, so it is never reported. */
export class Halt extends Error {
  override message = 'The response has ended. Let this error pass: it only stops the calling code.';
}

/** Returns the status of an HTTP error, and 500 for any other error. */
export function statusOf(error: Error & { status?: unknown; statusCode?: unknown }): number {
  const status = error.status ?? error.statusCode;
  return typeof status === 'number' && Number.isInteger(status) && status >= 400 && status < 600 ? status : 500;
}
