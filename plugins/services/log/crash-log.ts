import type { Logger } from 'pino';
import type { EventBus } from '../../../kernel/index.js';
import { escapeControls, printableError, withoutQueryValues, writeSafely } from '../../kit/index.js';
import { describe } from './lines.js';
import type { OpenLog } from './logger.js';
import { summaryOf } from './requests.js';

/** Logs an error that ends the process, with the request that caused it. It does nothing until it is started. */
export class CrashLog {
  readonly #openLog: OpenLog;
  readonly #log: Logger;
  readonly #events: EventBus;
  #stopListening: (() => void) | undefined;

  constructor(openLog: OpenLog, log: Logger, events: EventBus) {
    this.#openLog = openLog;
    this.#log = log;
    this.#events = events;
  }

  start(): void {
    this.#openLog.requests.watchPromises();
    // Only the route tells which parts of the path are secret.
    this.#stopListening ??= this.#events.on('routeShutdown', (exchange) => {
      Object.assign(exchange.logSummary, summaryOf(exchange));
    });
  }

  stop(): void {
    this.#openLog.requests.stopWatching();
    this.#stopListening?.();
    this.#stopListening = undefined;
  }

  knowsRequestOf(promise: Promise<unknown> | undefined): boolean {
    return this.#openLog.requests.ownerOf(promise) !== undefined;
  }

  write(error: Error, summary: string, promise: Promise<unknown> | undefined): void {
    const { requests, logger, isOnConsole } = this.#openLog;
    const owner = requests.ownerOf(promise);
    const request = owner && describe(owner);
    const recentRequests = requests.recent.map(describe).map(({ method, path }) => `${method} ${path}`);
    this.#log.fatal({ err: withoutQueryValues(error), ...(request ?? { recentRequests }) }, summary);
    if (this.#log === logger && isOnConsole('fatal')) return;
    // Whoever started the process must see why it ended, even if the log is a file or silent.
    const during = request ? escapeControls(`It came from ${request.method} ${request.path}.\n`) : '';
    writeSafely(process.stderr, `${summary}\n${during}${printableError(error)}\n`);
  }
}
