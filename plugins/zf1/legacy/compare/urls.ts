import { unescape } from 'node:querystring';

/** Percent-encodes the bytes above ASCII, in text that was read as Latin-1. */
export function encodeHighBytes(text: string): string {
  return text.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`);
}

/** Returns the path and query of a URL, or `undefined` if the URL is not on one of the site's `origins`. */
export function pathOnSite(url: string, origins: readonly URL[]): string | undefined {
  const base = origins[0]?.origin;
  if (!URL.canParse(url, base)) return undefined;
  const { protocol, host, pathname, search } = new URL(url, base);
  const isOnSite = /^https?:$/.test(protocol) && origins.some((origin) => origin.host === host);
  // A server could read a path that begins with two slashes as another host.
  return isOnSite && !pathname.startsWith('//') ? pathname + search : undefined;
}

/** ZF1 routes a path whatever its case, encoding and repeated slashes. */
const plainForm = (path: string): string =>
  unescape(path)
    .replace(/\/{2,}/g, '/')
    .toLowerCase();

/** Whether a path matches a pattern of `--exclude`. One that begins with a slash matches at the start. */
export function isExcluded(path: string, pattern: string): boolean {
  const text = plainForm(path);
  let from = 0;
  return plainForm(pattern)
    .split('*')
    .every((piece, index) => {
      const at = text.indexOf(piece, from);
      from = at + piece.length;
      return index === 0 && piece.startsWith('/') ? at === 0 : at >= 0;
    });
}

/** Whether a URL's words suggest that a GET of it logs out or deletes something. */
export function looksDestructive(path: string): boolean {
  // `doLogout` and `userDelete` count. `blog-outline` and `design-office` do not.
  return /(?<![a-z])(log|sign)[-_]?(out|off)|logout|delete|remove|destroy/.test(plainForm(path));
}
