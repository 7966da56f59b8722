import type { Exchange } from '../../../kernel/index.js';
import { isSecretName, loggablePath, redactText, urlDecode, valueMask } from '../../kit/index.js';

/** Replaces the secrets in a text with `***`. */
export type Mask = (text: string) => string;

function secretsIn(value: unknown, isSecret = false, depth = 0): string[] {
  if (typeof value === 'string') return isSecret ? [value] : [];
  if (typeof value !== 'object' || !value || ArrayBuffer.isView(value) || depth > 5) return [];
  return Object.entries(value).flatMap(([name, it]) => secretsIn(it, isSecret || isSecretName(name), depth + 1));
}

/** Returns a mask for the secrets that the log hides, and for the request's own cookies and credentials. */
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

/** Returns the request's URL with its secrets hidden. */
export function maskedUrl({ request }: Exchange, mask: Mask): string {
  const query = request.queryString.replace(/([^&=]+)=[^&]*/g, (pair, name: string) =>
    isSecretName(urlDecode(name).replace(/]$/, '')) ? `${name}=***` : pair,
  );
  return mask(`${request.baseUrl}${loggablePath(request)}${query && `?${query}`}`);
}
