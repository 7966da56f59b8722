import { createHash } from 'node:crypto';
import { clientKey, type Counters, type Quota } from '../../kit/index.js';
import type { AuthSettings } from './options.js';

/** Either the seconds to wait, or the function that the attempt must call when it is over. */
type Turn = number | ((outcome: { failed: boolean }) => Promise<void>);

/** Databases often ignore case, accents and trailing spaces, so another spelling must not buy more attempts. */
function keyOf(identity: string): string {
  const plain = identity.normalize('NFKD').replace(/[\p{M}\p{C}\s]/gu, '');
  return createHash('sha256').update(plain.toUpperCase()).digest('base64');
}

/**
 * Counts failed logins: by address, by name from an address, and by name. An attempt counts as failed until it proves
 * good, so parallel guesses gain nothing. A good login clears nothing else, or one's own account would buy more guesses.
 */
export class Throttle {
  readonly #settings: AuthSettings;
  /** This process's attempts, by the key of each quota that they hold. */
  readonly #running = new Map<string, Set<Promise<void>>>();

  constructor(settings: AuthSettings) {
    this.#settings = settings;
  }

  /** While a limit is used up by attempts that may yet prove good, it waits for them. */
  async begin(counters: Counters, identity: string, address: string): Promise<Turn> {
    const quotas = this.#quotasOf(keyOf(identity), clientKey(address));
    for (;;) {
      const shortage = await counters.take(quotas);
      if (!shortage) return this.#start(counters, quotas);
      const running = this.#running.get(shortage.key);
      if (!running) return shortage.retryAfter;
      await Promise.race(running);
    }
  }

  #start(counters: Counters, quotas: readonly Quota[]): Turn {
    let finish: () => void;
    const attempt = new Promise<void>((resolve) => (finish = resolve));
    for (const { key } of quotas)
      this.#running.set(key, (this.#running.get(key) ?? new Set<Promise<void>>()).add(attempt));
    return async ({ failed }) => {
      try {
        if (!failed) await counters.giveBack(quotas);
      } finally {
        for (const { key } of quotas) {
          const running = this.#running.get(key);
          running?.delete(attempt);
          if (running?.size === 0) this.#running.delete(key);
        }
        finish();
      }
    };
  }

  #quotasOf(name: string, client: string): Quota[] {
    const { maxAttempts, attemptWindow: window } = this.#settings;
    return [
      { key: `login address ${client}`, limit: maxAttempts * 10, window },
      { key: `login ${name} ${client}`, limit: maxAttempts, window },
      { key: `login name ${name}`, limit: maxAttempts * 10, window },
    ];
  }
}
