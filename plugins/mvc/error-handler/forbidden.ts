import { ForecourtError } from '../../../kernel/index.js';

/** Throw it from an action or a guard to get the 403 page, which tells the visitor that this is not allowed. */
export class ForbiddenError extends ForecourtError {
  /** The name shown in stacks and logs. */
  override name = 'ForbiddenError';

  /** The message is for the log. The default error page does not show it to visitors. */
  constructor(message = 'Not allowed', options?: ErrorOptions) {
    super('ACCESS_DENIED', message, { ...options, status: 403 });
    this.message = message;
  }
}
