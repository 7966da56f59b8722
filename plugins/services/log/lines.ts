import type { Logger } from 'pino';
import { type Events, type Exchange, statusOf } from '../../../kernel/index.js';
import { actionPath, hideValuesFromInspect, loggablePath, withoutQueryValues } from '../../kit/index.js';
import { type RequestSummary, summaryOf } from './request-tracker.js';

/** The query is left out, as it may hold tokens. */
export function requestFields(request: RequestSummary): {
  requestId: string;
  method: string;
  path: string;
  trail: string[];
} {
  const { requestId, method, baseUrl, passes } = request;
  return { requestId, method, path: baseUrl + loggablePath(request), trail: passes.map(actionPath) };
}

/** Errors with a 4xx status are the client's, and are logged at `debug`. */
export function logError(log: Logger, { error: given, exchange }: Events['error']): void {
  hideValuesFromInspect(given);
  // What Node throws when `exchange.signal` aborts is that signal's reason over again.
  const error = given.name === 'AbortError' && given.cause instanceof Error ? given.cause : given;
  const level = statusOf(error) < 500 ? 'debug' : 'error';
  if (!log.isLevelEnabled(level) || exchange?.loggedErrors.has(error)) return;
  exchange?.loggedErrors.add(error);
  // The logger may be the application's own, which masks nothing.
  const err = withoutQueryValues(error);
  log[level]({ err, ...(exchange && requestFields(summaryOf(exchange))) }, err.message);
}

export async function logAccess(log: Logger, exchange: Exchange, start: number): Promise<void> {
  const { res, ip } = exchange.ctx;
  await exchange.closed();
  const responseFields = {
    // 499 is nginx's word for a client that left first.
    status: res.headersSent ? res.statusCode : 499,
    bytes: Number(res.getHeader('Content-Length')) || undefined,
    ms: Math.round((performance.now() - start) * 10) / 10,
    aborted: !res.writableEnded || undefined,
  };
  log.info({ ...requestFields(summaryOf(exchange)), ...responseFields, ip }, 'request');
}
