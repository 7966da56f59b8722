import type { App, CloseOptions } from '../../kernel/index.js';
import { closeOnCrash } from './crashes.js';
import { printableError } from '../kit/index.js';

const signals = ['SIGTERM', 'SIGINT'] as const;

/**
 * Closes the app on SIGTERM or SIGINT, and then exits, whatever is still open. Returns the function that undoes this.
 * A second signal changes nothing: npm passes on the Ctrl-C that the terminal has already sent.
 *
 * An uncaught exception or unhandled rejection is logged with its request, and closes the app in the same way, with the
 * exit code 1. A program that listens for those events itself stays in charge of them.
 */
export function closeOnSignals(app: Pick<App, 'close'>, options?: CloseOptions): () => void {
  const stop = (): void => {
    app.close(options).then(
      () => process.exit(),
      (error: unknown) => {
        console.error(printableError(error));
        process.exit(1);
      },
    );
  };
  for (const signal of signals) process.on(signal, stop);
  const stopWatching = closeOnCrash(app, options);
  return () => {
    stopWatching();
    for (const signal of signals) process.off(signal, stop);
  };
}
