import { nearest, suggest } from '../../../kernel/index.js';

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

const keywords =
  'self none strict-dynamic report-sample unsafe-inline unsafe-eval unsafe-hashes wasm-unsafe-eval'.split(' ');

const directives = `
  child-src connect-src default-src fenced-frame-src font-src frame-src img-src manifest-src media-src object-src
  script-src style-src worker-src script-src-attr script-src-elem style-src-attr style-src-elem
  base-uri form-action frame-ancestors sandbox report-to report-uri
  require-trusted-types-for trusted-types upgrade-insecure-requests block-all-mixed-content`
  .trim()
  .split(/\s+/);

/** Yields warnings for likely misspellings. The words are still sent, as they may be newer than these lists. */
export function* policyWarnings(policy: Policy): Generator<string> {
  for (const [directive, sources] of Object.entries(policy)) {
    if (!directives.includes(directive))
      yield `securityHeaders.csp has the unknown directive "${directive}". ${suggest(directive, directives)}`;
    for (const word of sources.replaceAll("'", '').split(' ')) {
      const suggestion = /^[a-z-]+$/.test(word) && nearest(word, keywords);
      if (suggestion && suggestion !== word)
        yield `securityHeaders.csp.${directive} has "${word}". Did you mean "${suggestion}"?`;
    }
  }
}

/** Puts quotes around keywords. An INI file drops them, and a browser would then read `self` as a host. */
export const quoteKeywords = (sources: readonly string[]): string =>
  sources.map((source) => (keywords.includes(source) ? `'${source}'` : source)).join(' ');

/** Whether to add the nonce to a directive. A nonce would disable `'unsafe-inline'`, and override `'none'`. */
const takesNonce = (directive: string, sources: string): boolean =>
  /^(script|style)-src(-elem)?$/.test(directive) &&
  (sources.includes("'strict-dynamic'") || !/'(unsafe-inline|none)'/.test(sources));

export function formatPolicy(policy: Policy, nonce: string | undefined): string {
  return Object.entries(policy)
    .map(([directive, sources]) => {
      const own = nonce !== undefined && takesNonce(directive, sources) ? ` 'nonce-${nonce}'` : '';
      return `${directive} ${sources}${own}`.trim();
    })
    .join('; ');
}

/** Whether the policy lets a page load scripts or stylesheets from its own site, with no nonce. */
export function allowsOwn(policy: Policy | undefined, kind: 'script' | 'style'): boolean {
  const sources = policy?.[`${kind}-src-elem`] ?? policy?.[`${kind}-src`] ?? policy?.['default-src'] ?? '';
  return sources.includes("'self'") && !sources.includes("'strict-dynamic'");
}
