import * as z from 'zod';
import { definePlugin, type PluginFactory } from '../../../kernel/index.js';
import { option, StackIndex } from '../../kit/index.js';
import { deadline, maxTimeout } from './annotation.js';
import { DeadlineTimer } from './timer.js';

declare module '../../../kernel/index.js' {
  interface Exchange {
    /** Aborts when the deadline passes or the client leaves. Pass it to `fetch` and whatever else may take long. */
    readonly signal: AbortSignal;
    /** Removes this request's deadline, for a plugin that has its own timeout. */
    readonly liftDeadline: () => void;
    /** @internal */
    readonly deadlineTimer: DeadlineTimer;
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
    deadlineTimer: (exchange) => new DeadlineTimer(exchange, timeout),
    signal: ({ deadlineTimer: deadlineTimer }) => deadlineTimer.signal,
    liftDeadline:
      ({ deadlineTimer: deadlineTimer }) =>
      () =>
        deadlineTimer.lift(),
    limitWait:
      ({ deadlineTimer: deadlineTimer }) =>
      (pending, event) =>
        deadlineTimer.limit(pending, event),
  }),
  hooks: () => ({
    send(exchange) {
      if (exchange.escaped) exchange.peek('deadlineTimer')?.sendTimeoutResponse();
    },
  }),
});

export default requestDeadline;
export { deadline };
