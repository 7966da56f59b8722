import { ForecourtError } from '../../../kernel/index.js';

/** Thrown where PHP has a result that a filter cannot repeat. */
export class Unsupported extends ForecourtError {
  constructor(readonly reason: string) {
    // The reason may quote a visitor's value.
    const shown = reason.length > 200 ? `${reason.slice(0, 200)}…` : reason;
    super('TEMPLATE_UNSUPPORTED', `PHP's result cannot be repeated for ${shown}. Work the value out in the action`);
  }
}
