import type { OutgoingHttpHeaders } from 'node:http';
import { isDeepStrictEqual } from 'node:util';
import type { Exchange } from '../../../kernel/index.js';

/** A response as the cache keeps it. */
export interface StoredPage {
  readonly body: string | Uint8Array;
  /** Whether the body was written in segments, which `send` hooks can add to. */
  readonly isPage: boolean;
  /** The headers that the action and its views changed. One that they removed has no value. */
  readonly headers: readonly [name: string, value: string | string[] | undefined][];
  readonly vary: readonly string[];
}

/** These describe one request, whoever sets them. */
const requestHeaders =
  /^(date|age|content-length|vary|server-timing|traceparent|tracestate|x-(request|correlation)-id|(x-)?ratelimit.*)$/;

/** Returns the names in the response's Vary header. */
export function varyOf({ response }: Exchange): string[] {
  return String(response.getHeader('Vary') ?? '').match(/[^\s,]+/g) ?? [];
}

/** Returns the response, with the headers that differ from `before`. */
export function capturePage(exchange: Exchange, before: OutgoingHttpHeaders): StoredPage {
  const { body, wantsPage, headers } = exchange.response;
  const changed = Object.keys({ ...before, ...headers }).filter(
    (name) => !requestHeaders.test(name) && !isDeepStrictEqual(before[name], headers[name]),
  );
  return {
    body: typeof body === 'string' ? body : Buffer.from(body as Uint8Array),
    isPage: wantsPage,
    headers: changed.map((name) => [name, typeof headers[name] === 'number' ? `${headers[name]}` : headers[name]]),
    vary: varyOf(exchange),
  };
}

/** Ends the response with a stored page. */
export function respondWithPage({ ctx, response }: Exchange, { body, isPage, headers, vary }: StoredPage): void {
  for (const [name, value] of headers) {
    if (value === undefined) response.removeHeader(name);
    else response.setHeader(name, value);
  }
  for (const name of vary) ctx.vary(name);
  response.setHeader('Cache-Status', 'Forecourt; hit');
  response.clearBody();
  if (isPage) response.write(body as string);
  else response.body = body;
  response.end();
}
