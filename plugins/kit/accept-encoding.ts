/** Reads an Accept-Encoding header as weights by name. An entry with an invalid weight counts as refused. */
function weightsIn(header: string): Map<string, number> {
  const weights = new Map<string, number>();
  for (const entry of header.toLowerCase().split(',')) {
    const [name = '', ...parameters] = entry.split(';').map((part) => part.trim());
    const weight = Number(parameters.find((it) => it.startsWith('q='))?.slice(2) ?? 1);
    weights.set(name === 'x-gzip' ? 'gzip' : name, weight <= 1 ? weight : 0);
  }
  return weights;
}

/**
 * Chooses a content encoding by an Accept-Encoding header. Returns `undefined` if the body should be sent as it is.
 * Unlike in `ctx.acceptsEncodings`, the order of `offered` breaks a tie, because browsers list gzip before Brotli.
 */
export function preferredEncoding<Name extends string>(header: string, offered: readonly Name[]): Name | undefined {
  const weights = weightsIn(header);
  const weightOf = (name: string): number => weights.get(name) ?? weights.get('*') ?? 0;
  const highest = Math.max(weightOf('identity'), ...offered.map(weightOf));
  return highest > 0 ? offered.find((name) => weightOf(name) === highest) : undefined;
}
