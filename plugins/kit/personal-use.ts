import type { Exchange } from '../../kernel/index.js';

/** What a request has used that differs from one visitor to the next. Each use replaces the record with a new one. */
export interface PersonalUse {
  /** The latest use that rules out sharing. */
  readonly cause?: { readonly text: string };
  /** The names of the cookies that were read. */
  readonly cookies?: ReadonlySet<string>;
}

declare module '../../kernel/index.js' {
  interface Exchange {
    /** What `notePersonalUse` has recorded, for a cache to read. */
    'forecourt:personalUse': PersonalUse | undefined;
  }
}

/**
 * Keeps the page and fragment that are being rendered out of the cache. Call it whenever your plugin hands out
 * something that belongs to one visitor. `text` ends the sentence "It was not cached, because it …".
 *
 * @example
 * notePersonalUse(exchange, 'read the basket');
 */
export function notePersonalUse(exchange: Exchange, text: string): void {
  exchange['forecourt:personalUse'] = { cookies: exchange['forecourt:personalUse']?.cookies, cause: { text } };
}

/**
 * Runs a guard's check, whose reads of the session and the identity then do not keep the page out of the cache. The
 * check must only allow or deny, and leave nothing for the page to show.
 *
 * @example
 * guard: (exchange) => runAccessCheck(exchange, () => requireMember(exchange)),
 */
export function runAccessCheck(exchange: Exchange, check: () => Promise<void> | undefined): Promise<void> | undefined {
  // An embedded action's check decides what the page holds.
  if (exchange.isBranch) return check();
  const before = exchange.peek('forecourt:personalUse');
  return check()?.then(() => {
    exchange['forecourt:personalUse'] = before;
  });
}
