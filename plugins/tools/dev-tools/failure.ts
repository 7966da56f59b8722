import { type Exchange, statusOf } from '../../../kernel/index.js';

export interface Failure {
  readonly status: number;
  /** The one that decided the answer comes first. */
  readonly errors: readonly Error[];
  /** Whether the application made a page for it. */
  readonly isHandled: boolean;
}

/** The failure that the error page should explain: a browser's 5xx or 404 that an error caused. */
export function failureOf(exchange: Exchange): Failure | undefined {
  const { request, response, escaped, services } = exchange;
  const open = [...new Set([escaped ?? [], response.unhandled].flat())];
  const errors = [...new Set([...open, ...response.exceptions])];
  if (errors.length === 0 || exchange.rethrow) return undefined;
  // That is, `displayExceptions` is off.
  if (!response.renderExceptions && services.app.plugins.has('errorHandler')) return undefined;
  if (!request.headers.accept?.includes('text/html') || request.isXmlHttpRequest) return undefined;
  if (exchange.peek('contextSwitch')?.current) return undefined;
  // The status that the kernel would give.
  if (open.length > 0)
    return { status: open.every((it) => statusOf(it) === 503) ? 503 : 500, errors, isHandled: false };

  const { status } = response;
  const isPage = String(response.getHeader('Content-Type') ?? 'text/html').startsWith('text/html');
  const isPlain = isPage && exchange.ctx.respond !== false;
  // Retry-After marks an outage that somebody meant, such as maintenance.
  const isFault = status === 404 || (status >= 500 && response.getHeader('Retry-After') === undefined);
  return isPlain && isFault ? { status, errors, isHandled: true } : undefined;
}

/** Keeps the kernel from writing its own 500 over the page. */
export function takeOver(exchange: Exchange): void {
  const { escaped } = exchange;
  exchange.response.markHandled();
  exchange.escaped = undefined;
  // By then the answer is with Koa, and work that nobody awaited must still find the request stopped.
  process.nextTick(() => (exchange.escaped ??= escaped));
}
