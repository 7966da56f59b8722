/** Sources by directive. */
export type Policy = Readonly<Record<string, string>>;

export const strictPolicy: Policy = {
  'default-src': "'self'",
  'script-src': "'self'",
  'style-src': "'self'",
  'img-src': "'self' data:",
  'object-src': "'none'",
  'base-uri': "'self'",
  'form-action': "'self'",
  'frame-ancestors': "'self'",
};

const keywords = /^(self|none|strict-dynamic|report-sample|(wasm-)?unsafe-[a-z]+)$/;

/** An INI file drops the quotes that keywords need, and without them a browser reads `self` as a host. */
export const quoted = (sources: readonly string[]): string =>
  sources.map((source) => (keywords.test(source) ? `'${source}'` : source)).join(' ');

/** A nonce would switch `'unsafe-inline'` off, and undo `'none'`. */
const takesNonce = (directive: string, sources: string): boolean =>
  /^(script|style)-src(-elem)?$/.test(directive) &&
  (sources.includes("'strict-dynamic'") || !/'(unsafe-inline|none)'/.test(sources));

export function headerOf(policy: Policy, nonce: string | undefined): string {
  return Object.entries(policy)
    .map(([directive, sources]) => {
      const own = nonce !== undefined && takesNonce(directive, sources) ? ` 'nonce-${nonce}'` : '';
      return `${directive} ${sources}${own}`.trim();
    })
    .join('; ');
}
