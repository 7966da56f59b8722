import { ForecourtError } from '../errors.js';

/** Options of a redirect. */
export interface RedirectOptions {
  /** The status code. 302 by default. */
  status?: number;
  /** Whether a path gets the base URL in front. On by default, except for a path that `url()` or `baseUrl()` has built. */
  prependBase?: boolean;
  /** Allows a URL on another host. */
  external?: boolean;
  /** With `false` the lifecycle goes on, and later code can still change the response. */
  exit?: boolean;
}

export const redirectStatuses: readonly number[] = [300, 301, 302, 303, 307, 308];

const scriptSchemes = /^(javascript|vbscript|livescript|data|blob|filesystem|jar|view-source):/i;

/** The Location header for a redirect, which leaves `host` only when `external` allows it. */
export function locationOf(url: string, base: string, host: string, options: RedirectOptions): string {
  if (scriptSchemes.test(url.replace(/[\p{Cc}\s]/gu, ''))) {
    const message = `${JSON.stringify(url)} could run code, so not even { external: true } allows it. Redirect to a page.`;
    throw new ForecourtError('REDIRECT_EXTERNAL', message);
  }
  // Browsers skip blanks and read a backslash as a slash. Once those are escaped, they read the URL as we do.
  const escape = (text: string): string => text.replace(/[^!#-;=?-[\]-~]+/g, (run) => encodeURI(wellFormed(run)));
  const isAbsolute = (text: string): boolean => /^([a-z][a-z\d+.-]*:|\/\/)/i.test(text);
  const location = escape(isAbsolute(url) ? url : `${base}/${url.replace(/^\//, '')}`);
  if (!isAbsolute(location) || options.external) return location;

  const target = URL.parse(location.startsWith('//') ? `http:${location}` : location);
  const isSameSite =
    target && /^https?:$/.test(target.protocol) && target.host === URL.parse(`${target.protocol}//${host}`)?.host;
  if (isSameSite) return location.startsWith('//') ? location : target.href;
  const message = `${JSON.stringify(url)} is not on this site. If you trust it, pass { external: true }.`;
  throw new ForecourtError('REDIRECT_EXTERNAL', message);
}

/** Percent-encodes what a header cannot hold, so that a line break in someone's text neither splits it nor fails it. */
export function asHeader<Value extends string | string[]>(value: Value): Value {
  if (Array.isArray(value)) return value.map(asHeader) as Value;
  if (typeof value !== 'string' || !/[^\t -~\x80-\xff]/.test(value)) return value;
  return value.replace(/[^\t -~\x80-\xff]+/g, (run) => encodeURI(wellFormed(run))) as Value;
}

function wellFormed(text: string): string {
  return Buffer.from(text).toString();
}
