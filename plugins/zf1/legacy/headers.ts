import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Context } from 'koa';
import { ForecourtError } from '../../../kernel/index.js';
import type { LegacySettings } from './options.js';

export type Header = readonly [name: string, value: string];

const hopByHop = /^(connection|keep-alive|proxy-.*|te|trailer|transfer-encoding|upgrade)$/;
// PHP and ZF1 trust these for the visitor's address, the URL, or where to send outgoing requests.
const proxyHeaders = /^(forwarded|x-forwarded-.*|x-real-ip|client-ip|x-original-url|x-rewrite-url|proxy)$/;
// Node has handled Expect already, and the others are set again.
const replaced = /^(host|content-length|expect|:.*)$/;

function endToEnd({ rawHeaders, headers }: IncomingMessage): Header[] {
  const listed = (headers.connection ?? '').toLowerCase().split(/\s*,\s*/);
  return rawHeaders.flatMap((name, at): Header[] => {
    const lower = name.toLowerCase();
    return at % 2 === 1 || hopByHop.test(lower) || listed.includes(lower) ? [] : [[name, rawHeaders[at + 1] ?? '']];
  });
}

/** The headers that tell PHP the visitor's address, and the host and protocol of the request. */
export function forwardingHeaders(ctx: Context, { url, preserveHost }: LegacySettings): Header[] {
  const headers: Header[] = [
    ['Host', (preserveHost && ctx.host) || new URL(url).host],
    ['X-Forwarded-For', ctx.ip],
    ['X-Forwarded-Proto', ctx.protocol],
    ['X-Forwarded-Host', ctx.host],
  ];
  return headers.filter(([, value]) => value);
}

const maxRounds = 3;

/** Returns RFC 8586's CDN-Loop header, and throws on a loop. A few marks may be other Forecourt sites in a row. */
export function loopHeader({ req }: Context, { url }: LegacySettings): Header {
  const rounds = String(req.headers['cdn-loop']).match(/\bforecourt\b/g)?.length ?? 0;
  if (rounds < maxRounds) return ['CDN-Loop', 'forecourt'];
  const message = `${url} leads back to Forecourt. Give legacy.url the address of PHP's own server.`;
  throw new ForecourtError('LEGACY_LOOP', message, { status: 508 });
}

/** The visitor's headers that are safe to pass to PHP. */
export function clientHeaders({ req }: Context): Header[] {
  return endToEnd(req).filter(([name]) => {
    // To PHP, X_Forwarded_For and X-Forwarded-For are one header.
    const meant = name.toLowerCase().replace(/[_.]/g, '-');
    return !proxyHeaders.test(meant) && !replaced.test(meant) && !hopByHop.test(meant);
  });
}

/** Sends PHP's status and headers. They replace headers from earlier middleware, except that cookies are added. */
export function copyHead(incoming: IncomingMessage, res: ServerResponse): void {
  const headers = endToEnd(incoming).filter(([name]) => !/^content-length$/i.test(name));
  for (const [name] of headers) if (!/^set-cookie$/i.test(name)) res.removeHeader(name);
  for (const [name, value] of headers) res.appendHeader(name, value);
  // Last, as Node re-encodes a Content-Disposition that follows it.
  const length = incoming.headers['content-length'];
  if (length !== undefined) res.setHeader('Content-Length', length);
  res.writeHead(incoming.statusCode ?? 502, incoming.statusMessage?.replace(/[^\t -~\x80-\xff]/g, ''));
}
