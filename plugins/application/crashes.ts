import { inspect } from 'node:util';
import { type App, type CloseOptions, ForecourtError } from '../../kernel/index.js';
import type { LogControl } from '../services/log/index.js';
import { optionalService, printableError, writeSafely } from '../kit/index.js';

type Closable = Pick<App, 'close'> & Partial<Pick<App, 'container'>>;

/** The process has one pair of listeners, however many apps it serves, so that all of them close before it exits. */
const watched = new Map<Closable, { options: CloseOptions | undefined; log: LogControl | undefined }>();
/** The promise whose rejection is being reported. */
let rejected: Promise<unknown> | undefined;

let isCrashing = false;

/** Whether the process is stopping because of an exception or rejection that nothing handled. */
export const hasCrashed = (): boolean => isCrashing;

const asError = (thrown: unknown): Error =>
  thrown instanceof Error
    ? thrown
    : new ForecourtError('NON_ERROR_THROWN', `${inspect(thrown)} was thrown. Throw an Error.`);

function report(error: Error, isRejection: boolean): void {
  const summary = isRejection
    ? 'A promise was rejected and nothing handled it, so the process is stopping. Look for a missing "await".'
    : 'An exception was not caught, so the process is stopping.';
  const logs = [...watched.values()].flatMap(({ log }) => log ?? []);
  const log = logs.find((it) => it.knowsRequestOf(rejected)) ?? logs[0];
  if (log) log.logCrash(error, summary, rejected);
  else writeSafely(process.stderr, `${summary}\n${printableError(error)}\n`);
}

async function closeAndExit(): Promise<void> {
  const results = await Promise.allSettled([...watched].map(async ([app, { options }]) => app.close(options)));
  for (const result of results) if (result.status === 'rejected') console.error(printableError(result.reason));
  process.exit(1);
}

/** A monitor, and no listener of its own: a program that listens for `uncaughtException` stays in charge. */
function onException(thrown: unknown, origin: string): void {
  if (process.listenerCount('uncaughtException') > 0 || process.hasUncaughtExceptionCaptureCallback()) return;
  // Node exits at once unless a listener takes the exception.
  process.once('uncaughtException', () => {});
  process.exitCode = 1;
  isCrashing = true;
  try {
    report(asError(thrown), origin === 'unhandledRejection');
  } catch (failure) {
    console.error(printableError(thrown), printableError(failure));
  }
  void closeAndExit();
}

/** Raises the rejection as an exception, as Node does. Only this event has the promise, which leads to the request. */
function onRejection(reason: unknown, promise: Promise<unknown>): void {
  if (process.listenerCount('unhandledRejection') > 1) return;
  const events: NodeJS.EventEmitter = process;
  const error = asError(reason);
  rejected = promise;
  events.emit('uncaughtExceptionMonitor', error, 'unhandledRejection');
  rejected = undefined;
  if (!events.emit('uncaughtException', error, 'unhandledRejection')) throw error;
}

const hasOwnRejectionMode = (): boolean =>
  /--unhandled[-_]rejections[= ](?!throw)/.test([...process.execArgv, process.env.NODE_OPTIONS].join(' '));

/**
 * On an uncaught exception or an unhandled rejection: logs it with its request, closes the app so that other requests
 * finish, and exits with 1. Returns the function that undoes this.
 */
export function closeOnCrash(app: Closable, options?: CloseOptions): () => void {
  const { container } = app;
  const log = container && optionalService({ container }, 'forecourt:logControl');
  log?.watchPromises();
  if (watched.size === 0) {
    process.on('uncaughtExceptionMonitor', onException);
    if (!hasOwnRejectionMode()) process.on('unhandledRejection', onRejection);
  }
  watched.set(app, { options, log });
  return () => {
    log?.stopWatching();
    watched.delete(app);
    if (watched.size === 0) process.off('uncaughtExceptionMonitor', onException).off('unhandledRejection', onRejection);
  };
}
