/** The first and the last byte to send. */
export interface ByteRange {
  start: number;
  end: number;
}

/**
 * Reads a `Range` header (RFC 9110, 14.1). Returns `undefined` where the whole file is to be sent: for another unit,
 * a malformed header, an empty file, or ranges with gaps between them.
 */
export function parseRange(header: string | undefined, size: number): ByteRange | 'unsatisfiable' | undefined {
  if (!header || !/^bytes=/i.test(header) || size === 0) return undefined;
  const specs = header
    .slice('bytes='.length)
    .split(',')
    .map((spec) => spec.trim())
    .filter(Boolean);
  if (specs.length === 0 || !specs.every((spec) => /^(\d+-\d*|-\d+)$/.test(spec))) return undefined;

  const [merged, ...others] = specs
    .map((spec): ByteRange => {
      const [first, last] = spec.split('-');
      if (!first) return { start: Math.max(size - Number(last), 0), end: size - 1 };
      return { start: Number(first), end: Math.min(last ? Number(last) : Infinity, size - 1) };
    })
    .filter(({ start, end }) => start <= end)
    .sort((a, b) => a.start - b.start);
  if (!merged) return 'unsatisfiable';
  for (const { start, end } of others) {
    if (start > merged.end + 1) return undefined;
    merged.end = Math.max(merged.end, end);
  }
  return merged;
}
