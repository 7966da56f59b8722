import { isIP } from 'node:net';
import type { Context } from 'koa';

export interface Visit {
  host: string;
  protocol: string;
  ip: string;
}

export const isHost = (host: string): boolean =>
  /^([\w.-]+|\[[\da-f:.]+\])(:\d+)?$/i.test(host) && URL.canParse(`http://${host}`);

/** What the client asked for, or nothing if a trusted proxy's account of it is malformed. */
export function visitOf(ctx: Context, trusts: (address: string) => boolean): Visit | undefined {
  const { socket } = ctx.req;
  const direct = {
    host: ctx.get(':authority') || ctx.get('Host'),
    protocol: 'encrypted' in socket && socket.encrypted ? 'https' : 'http',
    ip: socket.remoteAddress ?? '',
  };
  if (!trusts(direct.ip)) return direct;

  let { ip } = direct;
  const hops = ctx.get('X-Forwarded-For') ? ctx.get('X-Forwarded-For').split(',') : [];
  // Some proxies add the client's port.
  while (hops.length > 0 && trusts(ip))
    ip = (hops.pop() ?? '').trim().replace(/^\[(.+)\](?::\d+)?$|^([\d.]+):\d+$/, '$1$2');

  // Only the last value is sure to be the proxy's own.
  const last = (name: string): string | undefined =>
    ctx.get(name) ? ctx.get(name).split(',').at(-1)?.trim() : undefined;
  const protocol = last('X-Forwarded-Proto')?.toLowerCase() ?? direct.protocol;
  const named = last('X-Forwarded-Host') ?? direct.host;
  const port = last('X-Forwarded-Port');
  const host = port === undefined ? named : `${named.replace(/:\d+$/, '')}:${port}`;
  if (!isIP(ip) || !/^https?$/.test(protocol) || !isHost(host)) return undefined;
  return { host: new URL(`${protocol}://${host}`).host, protocol, ip };
}

/** Koa derives `hostname` and `secure` from these. */
export function show(ctx: Context, visit: Partial<Visit>): void {
  for (const [name, value] of Object.entries(visit)) {
    Object.defineProperty(ctx.request, name, { value, configurable: true, writable: true });
  }
  // Earlier middleware may have made the jar already, with the scheme it saw.
  ctx.cookies.secure = ctx.secure;
}
