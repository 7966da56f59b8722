import type { Exchange, Plugin } from '../../../kernel/index.js';
import type { QueryTracker } from './queries.js';
import { lifecycle, type ListenerEntry } from './trace.js';

function timed(entry: ListenerEntry, tracker: QueryTracker): ListenerEntry['listener'] {
  return (exchange) => {
    if (exchange.devTrace.record) return entry.listener(exchange);
    const end = exchange.devTrace.beginListener(exchange, entry);
    const fail = (thrown: unknown): never => {
      end({ thrown });
      throw thrown;
    };
    try {
      const result = tracker.track(exchange.devTrace.queries, () => entry.listener(exchange)) as
        | Partial<PromiseLike<unknown>>
        | undefined;
      // A synchronous listener stays synchronous, so that development runs in the same order as production.
      return typeof result?.then === 'function' ? Promise.resolve(result).then(() => end(), fail) : end();
    } catch (thrown) {
      return fail(thrown);
    }
  };
}

/** Times every listener, marks the start of every event, and runs `last` after all other listeners. */
export function instrument(
  listeners: ListenerEntry[],
  plugin: Plugin,
  tracker: QueryTracker,
  last: (exchange: Exchange) => unknown,
): void {
  const events = new Set([...lifecycle, ...listeners.map(({ event }) => event)]);
  const listenersByEvent = new Map([...events].map((event) => [event, listeners.filter((it) => it.event === event)]));
  const eventMarkers = [...events].map(
    (event): ListenerEntry => ({
      event,
      plugin,
      listener(exchange) {
        if (!exchange.devTrace.record) exchange.devTrace.beginEvent(exchange, event, listenersByEvent);
      },
    }),
  );
  const wrapped = listeners.map((entry) => ({ ...entry, listener: timed(entry, tracker) }));
  listeners.splice(0, listeners.length, ...eventMarkers, ...wrapped, { event: 'send', plugin, listener: last });
}
