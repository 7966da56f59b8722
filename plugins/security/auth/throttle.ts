import { createHash } from 'node:crypto';
import { clientKey, type Counters, type Quota } from '../../kit/index.js';
import type { AuthSettings } from './options.js';

/** The seconds to wait if the login is throttled, or else the function to call when the attempt ends. */
type Attempt = number | ((outcome: { failed: boolean }) => Promise<void>);

/** Returns a name's counter key. It ignores case, accents and spaces, as databases often do. */
function counterKey(identity: string): string {
  const plain = identity.normalize('NFKD').replace(/[\p{M}\p{C}\s]/gu, '');
  return createHash('sha256').update(plain.toUpperCase()).digest('base64');
}

/**
 * Limits failed logins by address, by name from an address, and by name. An attempt counts as failed until it succeeds,
 * so parallel guesses gain nothing. A success clears no earlier failure, or an attacker's own account would reset the
 * count.
 */
export class Throttle {
  readonly #settings: AuthSettings;
  /** The attempts under way in this process, by quota key. */
  readonly #running = new Map<string, Set<Promise<void>>>();

  constructor(settings: AuthSettings) {
    this.#settings = settings;
  }

  /** Starts an attempt. If running attempts use up a limit, it waits for them, as they may still succeed. */
  async begin(counters: Counters, identity: string, address: string): Promise<Attempt> {
    const quotas = this.#quotasFor(counterKey(identity), clientKey(address));
    for (;;) {
      const shortage = await counters.take(quotas);
      if (!shortage) return this.#start(counters, quotas);
      const running = this.#running.get(shortage.key);
      if (!running) return shortage.retryAfter;
      await Promise.race(running);
    }
  }

  #start(counters: Counters, quotas: readonly Quota[]): Attempt {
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

  #quotasFor(name: string, client: string): Quota[] {
    const { maxAttempts, attemptWindow: window } = this.#settings;
    return [
      { key: `login address ${client}`, limit: maxAttempts * 10, window },
      { key: `login ${name} ${client}`, limit: maxAttempts, window },
      { key: `login name ${name}`, limit: maxAttempts * 10, window },
    ];
  }
}
