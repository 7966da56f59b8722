import type { Exchange } from '../../../kernel/index.js';
import { addressMatcher } from '../../kit/index.js';

const splitHeader = (header: unknown): string[] => (typeof header === 'string' ? header.trim().split(/\s*,\s*/) : []);

/** Returns the check for who may see source code and the timeline. It checks the host too, against DNS rebinding. */
export function accessCheck(clients: readonly string[], hosts: readonly string[]): (exchange: Exchange) => boolean {
  const isAllowedAddress = addressMatcher(['loopback', ...clients]);
  const known = new Set(['localhost', '[::1]', ...hosts.map((host) => host.toLowerCase())]);
  const isAllowedHost = (host: string): boolean => {
    const name = host.toLowerCase().replace(/:\d+$/, '');
    return known.has(name) || /^(127(\.\d+){3}|[\w.-]+\.localhost)$/.test(name);
  };
  return ({ ctx: { req } }) => {
    const { headers } = req;
    const { forwarded = '' } = headers;
    // A tunnel or proxy on this machine connects from loopback, on behalf of a client that may be anywhere.
    const addresses = [
      req.socket.remoteAddress ?? '',
      ...[headers['x-forwarded-for'], headers['x-real-ip']].flatMap(splitHeader),
      ...[...forwarded.matchAll(/for="?(?:\[([^\]]*)\]|([^;,":]*))/gi)].map(([, v6, v4]) => v6 ?? v4 ?? ''),
    ];
    const names = [
      headers.host ?? '',
      ...splitHeader(headers['x-forwarded-host']),
      ...[...forwarded.matchAll(/host="?([^;,"]*)/gi)].map(([, host = '']) => host.trim()),
    ];
    return addresses.every((address) => isAllowedAddress(address)) && names.every(isAllowedHost);
  };
}
