import type { Exchange, Names } from '../../kernel/index.js';
import { isSameAction } from './action-names.js';

/**
 * For code that runs guards: returns a function that tells whether one has refused the action since this call. A
 * forward, a new status of 300 or more, or a body in place of the page counts as a refusal, and the function then
 * stops the action from running.
 */
export function watchForRefusal(exchange: Exchange, asked: Names): () => boolean {
  const { request, response } = exchange;
  const { status, wantsPage } = response;
  return () => {
    if (!isSameAction(asked, request.names)) request.dispatched = false;
    const responded = (response.status !== status && response.status >= 300) || (wantsPage && !response.wantsPage);
    if (responded && request.dispatched) response.end();
    return !request.dispatched || exchange.stopped;
  };
}
