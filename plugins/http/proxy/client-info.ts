import { isIP } from 'node:net';
import type { Context } from 'koa';
import { elementsFromRight } from './forwarded-header.js';

/** The client's address, and the host and protocol that the client asked for. */
export interface Visit {
  host: string;
  protocol: string;
  ip: string;
}

export const isHost = (host: string): boolean =>
  /^([\w.-]+|\[[\da-f:.]+\])(:\d+)?$/i.test(host) && URL.canParse(`http://${host}`);

type Trusts = (address: string) => boolean;

/** The address of a client that the proxy hides. The proxy's own address is unsafe, as it may be on an allow list. */
const unknownAddress = '0.0.0.0';

/** Some proxies add the client's port, which RFC 7239 lets them obfuscate. */
const withoutPort = (node: string): string =>
  node.replace(/^\[(.+)\](?::(?:\d+|_[\w.-]+))?$|^([\d.]+):(?:\d+|_[\w.-]+)$/, '$1$2');

function readXForwarded(ctx: Context, direct: Visit, trusts: Trusts): Visit {
  let { ip } = direct;
  const hops = ctx.get('X-Forwarded-For') ? ctx.get('X-Forwarded-For').split(',') : [];
  while (hops.length > 0 && trusts(ip)) ip = withoutPort((hops.pop() ?? '').trim());

  // Only the last value is sure to be the proxy's own.
  const last = (name: string): string | undefined =>
    ctx.get(name) ? ctx.get(name).split(',').at(-1)?.trim() : undefined;
  const named = last('X-Forwarded-Host') ?? direct.host;
  const port = last('X-Forwarded-Port');
  const host = port === undefined ? named : `${named.replace(/:\d+$/, '')}:${port}`;
  return { ip, host, protocol: last('X-Forwarded-Proto') ?? direct.protocol };
}

/** Each element was written by the peer that the next one names, so reading stops at the first untrusted peer. */
function readForwarded(ctx: Context, direct: Visit, trusts: Trusts): Visit | undefined {
  const visit = { ...direct };
  for (const element of elementsFromRight(ctx.get('Forwarded'))) {
    if (!element) return undefined;
    visit.host = element.get('host') ?? visit.host;
    visit.protocol = element.get('proto') ?? visit.protocol;
    const peer = element.get('for');
    if (peer === undefined) break;
    if (/^(unknown|_[\w.-]+)(:[\w.-]+)?$/i.test(peer)) return { ...visit, ip: unknownAddress };
    visit.ip = withoutPort(peer);
    if (!trusts(visit.ip)) break;
  }
  return visit;
}

/**
 * Returns the client's address, host and protocol, or `undefined` if a trusted proxy's headers are malformed. Only one
 * kind of header is read, because a proxy passes the other kind through from the client.
 */
export function visitOf(ctx: Context, trusts: Trusts, headers?: 'x-forwarded' | 'forwarded'): Visit | undefined {
  const { socket } = ctx.req;
  const direct = {
    host: ctx.get(':authority') || ctx.get('Host'),
    protocol: 'encrypted' in socket && socket.encrypted ? 'https' : 'http',
    ip: socket.remoteAddress ?? '',
  };
  if (!trusts(direct.ip)) return direct;

  const hasXForwarded = ['For', 'Host', 'Proto', 'Port'].some((name) => ctx.get(`X-Forwarded-${name}`));
  const isForwarded = headers ? headers === 'forwarded' : !hasXForwarded && ctx.get('Forwarded') !== '';
  const visit = (isForwarded ? readForwarded : readXForwarded)(ctx, direct, trusts);
  if (!visit || !isIP(visit.ip) || !/^https?$/i.test(visit.protocol) || !isHost(visit.host)) return undefined;
  const protocol = visit.protocol.toLowerCase();
  return { host: new URL(`${protocol}://${visit.host}`).host, protocol, ip: visit.ip };
}

/** Overrides these properties of Koa's request. Koa derives `hostname` and `secure` from them. */
export function show(ctx: Context, visit: Partial<Visit>): void {
  for (const [name, value] of Object.entries(visit)) {
    Object.defineProperty(ctx.request, name, { value, configurable: true, writable: true });
  }
  // Earlier middleware may already have created `ctx.cookies` with the old protocol.
  ctx.cookies.secure = ctx.secure;
}
