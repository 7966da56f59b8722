import type { Exchange, Plugin } from '../../../kernel/index.js';
import { lifecycle, type Wired } from './trace.js';

function timed(wired: Wired): Wired['listener'] {
  return (exchange) => {
    if (exchange.devTrace.record) return wired.listener(exchange);
    const end = exchange.devTrace.beginListener(exchange, wired);
    const fail = (thrown: unknown): never => {
      end({ thrown });
      throw thrown;
    };
    try {
      const result = wired.listener(exchange) as Partial<PromiseLike<unknown>> | undefined;
      // A listener that does not wait must not start to, or development would run in another order than production.
      return typeof result?.then === 'function' ? Promise.resolve(result).then(() => end(), fail) : end();
    } catch (thrown) {
      return fail(thrown);
    }
  };
}

/** Times every listener, marks the start of every event, and has `last` run after all else, whatever the indexes. */
export function instrument(listeners: Wired[], plugin: Plugin, last: (exchange: Exchange) => void): void {
  const events = new Set([...lifecycle, ...listeners.map(({ event }) => event)]);
  const roster = new Map([...events].map((event) => [event, listeners.filter((it) => it.event === event)]));
  const openers = [...events].map(
    (event): Wired => ({
      event,
      plugin,
      listener(exchange) {
        if (!exchange.devTrace.record) exchange.devTrace.beginEvent(exchange, event, roster);
      },
    }),
  );
  const wrapped = listeners.map((wired) => ({ ...wired, listener: timed(wired) }));
  listeners.splice(0, listeners.length, ...openers, ...wrapped, { event: 'send', plugin, listener: last });
}
