/** Compiles a pattern, or returns `undefined` if it is missing or not valid with these flags. */
export function compile(source: string | undefined, flags = ''): RegExp | undefined {
  try {
    return source === undefined ? undefined : new RegExp(source, flags);
  } catch {
    return undefined;
  }
}

/**
 * Rewrites a schema's pattern for the `pattern` attribute, which must match the whole value and has the `v` flag.
 * Returns `undefined` if the browser might read the pattern differently from the server.
 */
export function browserPattern(source: string | undefined, flags: string | undefined): string | undefined {
  if (source === undefined || flags === undefined || /[ims]/.test(flags) || !compile(source, 'v')) return undefined;
  if (!flags.includes('v') && /&&|--|\[[^\]]*\[/.test(source)) return undefined;
  // Without a Unicode flag, these match half of an emoji, or are plain letters.
  const dependsOnUnicode = /\\[SWDpPu]|\[\^|\.|[\u{10000}-\u{10ffff}]/u.test(source.replace(/\\[.\\]/g, ''));
  if (dependsOnUnicode && !/[uv]/.test(flags)) return undefined;
  return /^\^[^|]*[^\\|]\$$/.test(source) ? source : `[\\s\\S]*(?:${source})[\\s\\S]*`;
}
