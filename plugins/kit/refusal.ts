import type { Exchange, Names } from '../../kernel/index.js';
import { isSameAction } from './action-names.js';

/** Gives the function that tells whether a guard has refused since. Whatever looks like a refusal counts as one. */
export function watchForRefusal(exchange: Exchange, asked: Names): () => boolean {
  const { request, response } = exchange;
  const { status, wantsPage } = response;
  return () => {
    if (!isSameAction(asked, request.names)) request.dispatched = false;
    const answered = (response.status !== status && response.status >= 300) || (wantsPage && !response.wantsPage);
    if (answered && request.dispatched) response.end();
    return !request.dispatched || exchange.stopped;
  };
}
