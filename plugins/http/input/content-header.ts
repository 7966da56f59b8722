export interface Header {
  /** The text before the parameters, in lower case. */
  value: string;
  parameters: Map<string, string>;
}

// Browsers leave a backslash as it is, so it only escapes a quote that cannot be the closing one.
const parameter = /;\s*([^\s=;]+)\s*=\s*(?:"((?:\\"(?!\s*(?:;|$))|[^"])*)"|([^;]*))/g;

/** Parses a Content-Type or Content-Disposition. Koa's parser rejects some real headers, such as `boundary=a=b`. */
export function parseHeader(text = ''): Header {
  const parameters = new Map<string, string>();
  for (const [, name = '', quoted, bare = ''] of text.matchAll(parameter)) {
    // Not trim(), which takes the last byte of "à" for a space.
    parameters.set(name.toLowerCase(), quoted?.replaceAll('\\"', '"') ?? bare.replace(/(?<![ \t])[ \t]+$/, ''));
  }
  return { value: (text.split(';', 1)[0] ?? '').trim().toLowerCase(), parameters };
}
