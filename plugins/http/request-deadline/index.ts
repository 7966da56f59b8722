import * as z from 'zod';
import { definePlugin, type PluginFactory } from '../../../kernel/index.js';
import { option, StackIndex } from '../../kit/index.js';
import { deadline, maxTimeout } from './annotation.js';
import { Clock } from './timer.js';

declare module '../../../kernel/index.js' {
  interface Exchange {
    /** Aborts when the deadline passes or the client leaves. Pass it to `fetch` and whatever else may take long. */
    readonly signal: AbortSignal;
    /** Removes this request's deadline, for a plugin that has its own timeout. */
    readonly liftDeadline: () => void;
    /** @internal */
    readonly deadlineClock: Clock;
  }
}

/** Options of the `requestDeadline` plugin. */
export interface RequestDeadlineOptions {
  /** How many milliseconds a request may take. 60,000 by default. 0 means no timeout. */
  timeout?: number;
}

/** Responds with a 503 when a request takes too long, and aborts `exchange.signal`. */
export const requestDeadline: PluginFactory<RequestDeadlineOptions> = definePlugin({
  name: 'requestDeadline',
  // Last, so that the 503 has the headers from every other `send` hook.
  stackIndex: StackIndex.requestDeadline,
  options: z.strictObject({ timeout: option.integer.pipe(z.number().min(0).max(maxTimeout)).default(60_000) }),
  exchange: ({ timeout }) => ({
    deadlineClock: (exchange) => new Clock(exchange, timeout),
    signal: ({ deadlineClock }) => deadlineClock.signal,
    liftDeadline:
      ({ deadlineClock }) =>
      () =>
        deadlineClock.lift(),
    limitWait:
      ({ deadlineClock }) =>
      (pending, event) =>
        deadlineClock.limit(pending, event),
  }),
  hooks: () => ({
    send(exchange) {
      if (exchange.escaped) exchange.peek('deadlineClock')?.answer();
    },
  }),
});

export default requestDeadline;
export { deadline };
