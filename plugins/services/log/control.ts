import type { Level, Logger } from 'pino';
import type { EventBus } from '../../../kernel/index.js';
import { escapeControls, printableError, withoutQueryValues, writeSafely } from '../../kit/index.js';
import { requestFields } from './lines.js';
import type { OpenLog } from './logger.js';
import { summaryOf } from './request-tracker.js';

/** The `forecourt:logControl` service, with which a tool observes the log and reports crashes. */
export class LogControl {
  readonly #openLog: OpenLog;
  readonly #findLog: () => Logger;
  #log: Logger | undefined;
  readonly #events: EventBus;
  #stopListening: (() => void) | undefined;

  /** @internal */
  constructor(openLog: OpenLog, findLog: () => Logger, events: EventBus) {
    this.#openLog = openLog;
    this.#findLog = findLog;
    this.#events = events;
  }

  /** Whether lines of this level go to standard output or standard error, in the given format or in any. */
  isOnConsole(level: Level, format?: 'json' | 'text'): boolean {
    return this.#openLog.isOnConsole(level, format);
  }

  /** Calls `listener` with the JSON text of each line that is logged. Returns the function that removes it. */
  onLine(listener: (line: string) => void): () => void {
    this.#openLog.listeners.add(listener);
    return () => void this.#openLog.listeners.delete(listener);
  }

  /** Traces timers and callbacks to their request too, as well as promises. This slows every request. */
  followRequests(): void {
    this.#openLog.requests.follow();
  }

  /** Starts to record which request makes each promise, so that `logCrash` can name the request. */
  watchPromises(): void {
    // The container may have closed by the time of a crash.
    this.#log ??= this.#findLog();
    this.#openLog.requests.watchPromises();
    // Only the route tells which parts of the path are secret.
    this.#stopListening ??= this.#events.on('routeShutdown', (exchange) => {
      Object.assign(exchange.logSummary, summaryOf(exchange));
    });
  }

  /** Undoes `watchPromises`. */
  stopWatching(): void {
    this.#openLog.requests.stopWatching();
    this.#stopListening?.();
    this.#stopListening = undefined;
  }

  /** Whether a request of this application made the promise or, without a promise, runs the current code. */
  knowsRequestOf(promise: Promise<unknown> | undefined): boolean {
    return this.#openLog.requests.ownerOf(promise) !== undefined;
  }

  /** Logs an error that ends the process, with the request that caused it, and makes sure that the console shows it. */
  logCrash(error: Error, summary: string, promise: Promise<unknown> | undefined): void {
    const { requests, logger, isOnConsole } = this.#openLog;
    const owner = requests.ownerOf(promise);
    const request = owner && requestFields(owner);
    const recentRequests = requests.recent.map(requestFields).map(({ method, path }) => `${method} ${path}`);
    const log = this.#log ?? this.#findLog();
    log.fatal({ err: withoutQueryValues(error), ...(request ?? { recentRequests }) }, summary);
    if (log === logger && isOnConsole('fatal')) return;
    // Whoever started the process must see why it ended, even if the log is a file or silent.
    const during = request ? escapeControls(`It came from ${request.method} ${request.path}.\n`) : '';
    writeSafely(process.stderr, `${summary}\n${during}${printableError(error)}\n`);
  }
}
