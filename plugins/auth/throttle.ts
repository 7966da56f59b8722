import { createHash } from 'node:crypto';
import type { RateLimiterMemory } from 'rate-limiter-flexible';
import type { AuthSettings } from './options.js';

type Counter = readonly [limiter: RateLimiterMemory, key: string];

/** Databases often ignore case, accents and trailing spaces, so another spelling must not buy more attempts. */
function keyOf(identity: string): string {
  const plain = identity.normalize('NFKD').replace(/[\p{M}\p{C}\s]/gu, '');
  return createHash('sha256').update(plain.toUpperCase()).digest('base64');
}

/** Counts login attempts in this process: by address, by name from an address, and by name. */
export class Throttle {
  readonly #settings: AuthSettings;
  #limiters: Promise<readonly [narrow: RateLimiterMemory, wide: RateLimiterMemory]> | undefined;

  constructor(settings: AuthSettings) {
    this.#settings = settings;
  }

  /** Counts an attempt before it is checked, so that parallel ones count too. Gives the seconds to wait, or 0. */
  async begin(identity: string, address: string): Promise<number> {
    for (const [limiter, key] of await this.#counters(identity, address)) {
      const { consumedPoints, msBeforeNext } = await limiter.penalty(key);
      if (consumedPoints > limiter.points) return Math.max(1, Math.ceil(msBeforeNext / 1000));
    }
    return 0;
  }

  /** Takes back an attempt that was no wrong guess. Earlier ones still count, or a login of one's own would clear them. */
  async refund(identity: string, address: string): Promise<void> {
    for (const [limiter, key] of await this.#counters(identity, address)) await limiter.reward(key);
  }

  /** An address that is refused adds nothing to the later counters, so alone it cannot lock a user out. */
  async #counters(identity: string, address: string): Promise<Counter[]> {
    const { maxAttempts, attemptWindow: duration } = this.#settings;
    this.#limiters ??= import('rate-limiter-flexible').then(({ default: { RateLimiterMemory } }) => [
      new RateLimiterMemory({ points: maxAttempts, duration }),
      new RateLimiterMemory({ points: maxAttempts * 10, duration }),
    ]);
    const [narrow, wide] = await this.#limiters;
    const name = keyOf(identity);
    return [
      [wide, `address ${address}`],
      [narrow, `${name} ${address}`],
      [wide, `name ${name}`],
    ];
  }
}
