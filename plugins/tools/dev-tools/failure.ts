import { type Exchange, statusOf } from '../../../kernel/index.js';

/** A failed request that the development error page explains. */
export interface Failure {
  readonly status: number;
  /** The error that decided the status comes first. */
  readonly errors: readonly Error[];
  /** Whether the application rendered its own error page. */
  readonly isHandled: boolean;
}

/** Returns the failure to explain, if an error caused a 5xx or 404 for a browser. */
export function failureOf(exchange: Exchange): Failure | undefined {
  const { request, response, escaped, services } = exchange;
  const unhandled = [...new Set([escaped ?? [], response.unhandled].flat())];
  const errors = [...new Set([...unhandled, ...response.exceptions])];
  if (errors.length === 0 || exchange.rethrow) return undefined;
  // The error handler sets `renderExceptions` when `displayExceptions` is on.
  if (!response.renderExceptions && services.app.plugins.has('errorHandler')) return undefined;
  if (!request.headers.accept?.includes('text/html') || request.isXmlHttpRequest) return undefined;
  if (exchange.peek('contextSwitch')?.current) return undefined;
  // The status that the kernel would send.
  if (unhandled.length > 0)
    return { status: unhandled.every((it) => statusOf(it) === 503) ? 503 : 500, errors, isHandled: false };

  const { status } = response;
  const isHtml = String(response.getHeader('Content-Type') ?? 'text/html').startsWith('text/html');
  const isReplaceable = isHtml && exchange.ctx.respond !== false;
  // Retry-After marks a planned outage, such as maintenance.
  const isFault = status === 404 || (status >= 500 && response.getHeader('Retry-After') === undefined);
  return isReplaceable && isFault ? { status, errors, isHandled: true } : undefined;
}

/** Marks the errors as handled, so that the kernel does not replace the page with its plain 500. */
export function markErrorsHandled(exchange: Exchange): void {
  const { escaped } = exchange;
  exchange.response.markHandled();
  exchange.escaped = undefined;
  // Restored once Koa has the response, so that work that nobody awaited still sees the request as stopped.
  process.nextTick(() => (exchange.escaped ??= escaped));
}
