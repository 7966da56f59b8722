/** What one proxy says about the request that it received: `for`, `host`, `proto` and any others, in lower case. */
export type ForwardedElement = ReadonlyMap<string, string>;

// Proxies often leave out the quotes that a port or an IPv6 address needs, so a bare value may have `:`, `[` and `]`.
const pair = /[ \t;]*([\w!#$%&'*+.^`|~-]+)=(?:"((?:[^"\\]|\\.)*)"|([^\s";,]+))[ \t]*(?:;[ \t;]*|$)/gy;

function parseElement(text: string): ForwardedElement | undefined {
  const element = new Map<string, string>();
  let length = 0;
  for (const [whole, name = '', quoted = '', bare] of text.matchAll(pair)) {
    if (element.has(name.toLowerCase())) return undefined;
    element.set(name.toLowerCase(), bare ?? quoted.replace(/\\(.)/g, '$1'));
    length += whole.length;
  }
  return length === text.length ? element : undefined;
}

/**
 * Yields the elements of a `Forwarded` header (RFC 7239), last first, and `undefined` for a malformed one. Read from
 * the left, a quote that the client left open would swallow the elements that the proxies appended.
 */
export function* elementsFromRight(header: string): Generator<ForwardedElement | undefined> {
  let end = header.length;
  let isQuoted = false;
  for (let at = end - 1; at >= -1; at--) {
    if (header[at] === '"' && !(isQuoted && header[at - 1] === '\\')) isQuoted = !isQuoted;
    if (at >= 0 && (isQuoted || header[at] !== ',')) continue;
    const text = header.slice(at + 1, end).trim();
    if (text) yield parseElement(text);
    end = at;
  }
}
