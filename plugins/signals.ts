import type { App, CloseOptions } from '../kernel/index.js';

const signals = ['SIGTERM', 'SIGINT'] as const;

/**
 * Closes the app on SIGTERM or SIGINT, and then exits, whatever is still open. Returns the function that undoes this.
 * A second signal changes nothing: npm passes on the Ctrl-C that the terminal has already sent.
 */
export function closeOnSignals(app: Pick<App, 'close'>, options?: CloseOptions): () => void {
  const stop = (): void => {
    app.close(options).then(
      () => process.exit(),
      (error: unknown) => {
        console.error(error);
        process.exit(1);
      },
    );
  };
  for (const signal of signals) process.on(signal, stop);
  return () => {
    for (const signal of signals) process.off(signal, stop);
  };
}
