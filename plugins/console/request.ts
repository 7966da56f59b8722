import { METHODS } from 'node:http';
import { ForecourtError, type InjectOptions } from '../../kernel/index.js';
import type { CommandInput } from './command.js';

export const requestOptions = {
  '-X, --method <method>': 'the HTTP method, GET by default',
  '-H, --header <header...>': 'a header, as in "Accept: application/json"',
};

const invalid = (message: string): ForecourtError => new ForecourtError('ARGUMENT_INVALID', message);

function pairOf(text: string, separator: string, example: string): [string, string] {
  const at = text.indexOf(separator);
  if (at < 1) throw invalid(`Got ${JSON.stringify(text)}. Write it as in ${example}.`);
  return [text.slice(0, at), text.slice(at + 1)];
}

/** From `URL name=value…`. The params go in the query of a GET, and otherwise in a form. */
export function requestFrom({ args: [given = '', ...pairs], options }: CommandInput): InjectOptions {
  const method = String(options.method ?? 'GET').toUpperCase();
  if (!METHODS.includes(method)) throw invalid(`${method} is no HTTP method. Give one such as POST.`);
  const [, scheme, host, rest = ''] = /^(?:(https?):\/\/([^/?#]+))?\/?([^#]*)/is.exec(given) ?? [];
  const lines = [options.header ?? []].flat().map((line) => pairOf(String(line), ':', '"Accept: text/html"'));
  const headers = {
    ...(host && { host }),
    ...Object.fromEntries(lines.map(([name, value]) => [name.toLowerCase(), value.trim()])),
  };
  const params = new URLSearchParams(pairs.map((pair) => pairOf(pair, '=', 'id=7')));
  const request = { method, headers, socket: { encrypted: scheme?.toLowerCase() === 'https' }, url: `/${rest}` };
  if (params.size === 0) return request;
  if (method !== 'GET' && method !== 'HEAD') return { ...request, body: params };
  return { ...request, url: `${request.url}${rest.includes('?') ? '&' : '?'}${String(params)}` };
}
