import { isIP } from 'node:net';
import type { Context } from 'koa';
import { elementsFromRight } from './forwarded-header.js';

/** The client's address, and the host and protocol that the client asked for. */
export interface ClientInfo {
  host: string;
  protocol: string;
  ip: string;
}

export const isHost = (host: string): boolean =>
  /^([\w.-]+|\[[\da-f:.]+\])(:\d+)?$/i.test(host) && URL.canParse(`http://${host}`);

type IsTrusted = (address: string) => boolean;

/** The address of a client that the proxy hides. The proxy's own address is unsafe, as it may be on an allow list. */
const unknownAddress = '0.0.0.0';

/** Some proxies add the client's port, which RFC 7239 lets them obfuscate. */
const withoutPort = (node: string): string =>
  node.replace(/^\[(.+)\](?::(?:\d+|_[\w.-]+))?$|^([\d.]+):(?:\d+|_[\w.-]+)$/, '$1$2');

function readXForwarded(ctx: Context, direct: ClientInfo, isTrusted: IsTrusted): ClientInfo {
  let { ip } = direct;
  const hops = ctx.get('X-Forwarded-For') ? ctx.get('X-Forwarded-For').split(',') : [];
  while (hops.length > 0 && isTrusted(ip)) ip = withoutPort((hops.pop() ?? '').trim());

  // Only the last value is sure to be the proxy's own.
  const last = (name: string): string | undefined =>
    ctx.get(name) ? ctx.get(name).split(',').at(-1)?.trim() : undefined;
  const named = last('X-Forwarded-Host') ?? direct.host;
  const port = last('X-Forwarded-Port');
  const host = port === undefined ? named : `${named.replace(/:\d+$/, '')}:${port}`;
  return { ip, host, protocol: last('X-Forwarded-Proto') ?? direct.protocol };
}

/** Each element was written by the peer that the next one names, so reading stops at the first untrusted peer. */
function readForwarded(ctx: Context, direct: ClientInfo, isTrusted: IsTrusted): ClientInfo | undefined {
  const client = { ...direct };
  for (const element of elementsFromRight(ctx.get('Forwarded'))) {
    if (!element) return undefined;
    client.host = element.get('host') ?? client.host;
    client.protocol = element.get('proto') ?? client.protocol;
    const peer = element.get('for');
    if (peer === undefined) break;
    if (/^(unknown|_[\w.-]+)(:[\w.-]+)?$/i.test(peer)) return { ...client, ip: unknownAddress };
    client.ip = withoutPort(peer);
    if (!isTrusted(client.ip)) break;
  }
  return client;
}

/**
 * Returns the client's address, host and protocol, or `undefined` if a trusted proxy's headers are malformed. Only one
 * kind of header is read, because a proxy passes the other kind through from the client.
 */
export function readClientInfo(
  ctx: Context,
  isTrusted: IsTrusted,
  headers?: 'x-forwarded' | 'forwarded',
): ClientInfo | undefined {
  const { socket } = ctx.req;
  const direct = {
    host: ctx.get(':authority') || ctx.get('Host'),
    protocol: 'encrypted' in socket && socket.encrypted ? 'https' : 'http',
    ip: socket.remoteAddress ?? '',
  };
  if (!isTrusted(direct.ip)) return direct;

  const hasXForwarded = ['For', 'Host', 'Proto', 'Port'].some((name) => ctx.get(`X-Forwarded-${name}`));
  const isForwarded = headers ? headers === 'forwarded' : !hasXForwarded && ctx.get('Forwarded') !== '';
  const client = (isForwarded ? readForwarded : readXForwarded)(ctx, direct, isTrusted);
  if (!client || !isIP(client.ip) || !/^https?$/i.test(client.protocol) || !isHost(client.host)) return undefined;
  const protocol = client.protocol.toLowerCase();
  return { host: new URL(`${protocol}://${client.host}`).host, protocol, ip: client.ip };
}

/** Overrides these properties of Koa's request. Koa derives `hostname` and `secure` from them. */
export function overrideRequest(ctx: Context, client: Partial<ClientInfo>): void {
  for (const [name, value] of Object.entries(client)) {
    Object.defineProperty(ctx.request, name, { value, configurable: true, writable: true });
  }
  // Earlier middleware may already have created `ctx.cookies` with the old protocol.
  ctx.cookies.secure = ctx.secure;
}
