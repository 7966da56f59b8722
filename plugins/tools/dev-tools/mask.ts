import type { Exchange } from '../../../kernel/index.js';
import { addressMatcher, isSecretName, loggablePath, redactText, urlDecode, valueMask } from '../../kit/index.js';

export type Mask = (text: string) => string;

const listIn = (header: unknown): string[] => (typeof header === 'string' ? header.trim().split(/\s*,\s*/) : []);

/** Tells who may see source code and other people's requests. The Host counts too, because of DNS rebinding. */
export function admitting(clients: readonly string[], hosts: readonly string[]): (exchange: Exchange) => boolean {
  const trusts = addressMatcher(['loopback', ...clients]);
  const known = new Set(['localhost', '[::1]', ...hosts.map((host) => host.toLowerCase())]);
  const isLocal = (host: string): boolean => {
    const name = host.toLowerCase().replace(/:\d+$/, '');
    return known.has(name) || /^(127(\.\d+){3}|[\w.-]+\.localhost)$/.test(name);
  };
  return ({ ctx: { req } }) => {
    const { headers } = req;
    // A tunnel or proxy on this machine connects from loopback, for somebody who may be anywhere.
    const forwarded = [...(headers.forwarded ?? '').matchAll(/for="?(?:\[([^\]]*)\]|([^;,":]*))/gi)];
    const addresses = [
      req.socket.remoteAddress ?? '',
      ...[headers['x-forwarded-for'], headers['x-real-ip']].flatMap(listIn),
      ...forwarded.map(([, v6, v4]) => v6 ?? v4 ?? ''),
    ];
    const names = [headers.host ?? '', ...listIn(headers['x-forwarded-host'])];
    return addresses.every((address) => trusts(address)) && names.every(isLocal);
  };
}

function secretsIn(value: unknown, isSecret = false, depth = 0): string[] {
  if (typeof value === 'string') return isSecret ? [value] : [];
  if (typeof value !== 'object' || !value || ArrayBuffer.isView(value) || depth > 5) return [];
  return Object.entries(value).flatMap(([name, it]) => secretsIn(it, isSecret || isSecretName(name), depth + 1));
}

/** Hides what the log would, and the request's own secrets wherever a message quotes them. */
export function maskFor({ request, response, escaped, devTrace }: Exchange): Mask {
  const hideValues = valueMask([devTrace.errors, response.exceptions, escaped]);
  const { cookie = '', authorization = '' } = request.headers;
  // A short cookie is a setting such as `dark`, and hiding that word everywhere would garble the page.
  const cookies = cookie.split(';').flatMap((pair) => /=(.{8,})/.exec(pair)?.[1] ?? []);
  const query = [...new URLSearchParams(request.queryString)].map(([name, it]) => ({ [name.replace(/]$/, '')]: it }));
  const given = secretsIn([request.headers, request.routeParams, request.body, query]);
  const secrets = [...given, ...cookies, authorization.replace(/^\S+ /, '')]
    .flatMap((it) => [it, urlDecode(it), JSON.stringify(it).slice(1, -1)])
    .filter((it) => it.length >= 4)
    .sort((a, b) => b.length - a.length)
    .slice(0, 200);
  const hide: Mask = (text) => secrets.reduce((rest, secret) => rest.replaceAll(secret, '***'), text);
  return (text) => redactText(hide(hideValues(text)).slice(0, 4000));
}

export function shownUrl({ request }: Exchange, mask: Mask): string {
  const query = request.queryString.replace(/([^&=]+)=[^&]*/g, (pair, name: string) =>
    isSecretName(urlDecode(name).replace(/]$/, '')) ? `${name}=***` : pair,
  );
  return mask(`${request.baseUrl}${loggablePath(request)}${query && `?${query}`}`);
}
