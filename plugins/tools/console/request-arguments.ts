import { METHODS, validateHeaderName, validateHeaderValue } from 'node:http';
import { ForecourtError, type InjectOptions } from '../../../kernel/index.js';
import type { CommandInput } from './command.js';

export const requestOptions = {
  '-X, --method <method>': 'the HTTP method, GET by default',
  '-H, --header <header...>': 'a header, as in "Accept: application/json"; repeat it for more',
};

const invalid = (message: string): ForecourtError => new ForecourtError('ARGUMENT_INVALID', message);

function pairOf(text: string, separator: string, example: string): [string, string] {
  const at = text.indexOf(separator);
  if (at < 1) throw invalid(`Got ${JSON.stringify(text)}. Write it as in ${example}.`);
  return [text.slice(0, at), text.slice(at + 1)];
}

function headerOf(line: string): [string, string] {
  const [name, value] = pairOf(line, ':', '"Accept: text/html"');
  try {
    validateHeaderName(name);
    validateHeaderValue(name, value);
  } catch {
    throw invalid(`${JSON.stringify(line)} has a character that no header can have. Remove or encode it.`);
  }
  return [name.toLowerCase(), value.trim()];
}

/** From `URL name=value…`. The params go in the query of a GET, and otherwise in a form. */
export function requestFrom({ args: [given = '', ...pairs], options }: CommandInput): InjectOptions {
  const method = String(options.method ?? 'GET').toUpperCase();
  if (!METHODS.includes(method)) throw invalid(`${method} is no HTTP method. Give one such as POST.`);
  const [, scheme, host, rest = ''] = /^(?:(https?):\/\/([^/?#]+))?\/?([^#]*)/is.exec(given) ?? [];
  const lines = [options.header ?? []].flat().map(String);
  const headers = { ...(host && { host }), ...Object.fromEntries(lines.map(headerOf)) };
  const params = new URLSearchParams(pairs.map((pair) => pairOf(pair, '=', 'id=7')));
  const request = { method, headers, socket: { encrypted: scheme?.toLowerCase() === 'https' }, url: `/${rest}` };
  if (params.size === 0) return request;
  if (method !== 'GET' && method !== 'HEAD') return { ...request, body: params };
  return { ...request, url: `${request.url}${rest.includes('?') ? '&' : '?'}${String(params)}` };
}
