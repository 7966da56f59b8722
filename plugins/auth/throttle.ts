import { createHash } from 'node:crypto';
import { clientKey } from '../client-key.js';
import type { AuthSettings } from './options.js';

type Counter = readonly [key: string, limit: number];

/** Either the seconds to wait, or the function that the attempt must call when it is over. */
type Turn = number | ((outcome: { failed: boolean }) => void);

/** Databases often ignore case, accents and trailing spaces, so another spelling must not buy more attempts. */
function keyOf(identity: string): string {
  const plain = identity.normalize('NFKD').replace(/[\p{M}\p{C}\s]/gu, '');
  return createHash('sha256').update(plain.toUpperCase()).digest('base64');
}

/** Counts failed logins in this process: by address, by name from an address, and by name. */
export class Throttle {
  readonly #settings: AuthSettings;
  /** In the order in which they expire. A good login clears nothing, or one's own account would buy more guesses. */
  readonly #failures = new Map<string, { count: number; until: number }>();
  readonly #running = new Map<string, Set<Promise<void>>>();

  constructor(settings: AuthSettings) {
    this.#settings = settings;
  }

  /** While running attempts could use up a limit, it waits for them. So parallel guesses gain nothing. */
  async begin(identity: string, address: string): Promise<Turn> {
    const counters = this.#countersOf(keyOf(identity), clientKey(address));
    for (;;) {
      const now = Date.now();
      this.#sweep(now);
      const left = ([key, limit]: Counter): number => limit - (this.#failures.get(key)?.count ?? 0);
      const ends = counters.filter((it) => left(it) <= 0).map(([key]) => this.#failures.get(key)?.until ?? now);
      if (ends.length > 0) return Math.max(1, Math.ceil((Math.max(...ends) - now) / 1000));
      const full = counters.find((it) => (this.#running.get(it[0])?.size ?? 0) >= left(it));
      if (!full) return this.#start(counters.map(([key]) => key));
      await Promise.race([...(this.#running.get(full[0]) ?? [])]);
    }
  }

  #start(keys: readonly string[]): Turn {
    let finish: () => void;
    const attempt = new Promise<void>((resolve) => (finish = resolve));
    for (const key of keys) this.#running.set(key, (this.#running.get(key) ?? new Set<Promise<void>>()).add(attempt));
    return ({ failed }) => {
      for (const key of keys) {
        if (failed) this.#countFailure(key);
        const running = this.#running.get(key);
        running?.delete(attempt);
        if (running?.size === 0) this.#running.delete(key);
      }
      finish();
    };
  }

  #countFailure(key: string): void {
    const now = Date.now();
    this.#sweep(now);
    const { count = 0, until = now + this.#settings.attemptWindow * 1000 } = this.#failures.get(key) ?? {};
    this.#failures.set(key, { count: count + 1, until });
  }

  #sweep(now: number): void {
    for (const [key, { until }] of this.#failures) {
      if (until > now) return;
      this.#failures.delete(key);
    }
  }

  #countersOf(name: string, client: string): Counter[] {
    const { maxAttempts } = this.#settings;
    return [
      [`address ${client}`, maxAttempts * 10],
      [`${name} ${client}`, maxAttempts],
      [`name ${name}`, maxAttempts * 10],
    ];
  }
}
