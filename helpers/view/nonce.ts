import { toText } from '../../views/markup.js';
import type { View } from '../../views/view.js';

/** What the plugins `securityHeaders` and `cache` put on an exchange. Either plugin may be off. */
interface NonceSource {
  readonly cspNonce: string | undefined;
  readonly 'forecourt:allowsOwn': Readonly<Record<'script' | 'style', boolean>> | undefined;
  peek(name: 'forecourt:pageCache'): { readonly isRendering: boolean } | undefined;
}

/** There is no cast here, so the build fails if a plugin changes one of these members. */
const sourceOf = ({ exchange }: View): NonceSource | undefined => exchange;

/** Returns the request's nonce, if the site has a Content-Security-Policy. */
export const nonceOf = (view: View): string | undefined => sourceOf(view)?.cspNonce;

/**
 * Returns the nonce for a script's or a stylesheet's URL. A nonce keeps a page out of the cache, so a page that is to be
 * cached gets none for a file of this site that the policy allows anyway.
 */
export function nonceForFile(view: View, kind: 'script' | 'style', url: unknown): string | undefined {
  const source = sourceOf(view);
  const isAllowed = source?.peek('forecourt:pageCache')?.isRendering && source['forecourt:allowsOwn']?.[kind];
  return isAllowed && /^\/[\w.~-]/.test(toText(url)) ? undefined : nonceOf(view);
}
