import { createHash } from 'node:crypto';
import { type Exchange, ForecourtError, type Services } from '../../../kernel/index.js';
import { clientKey, type Counters, memoryCounters, type Quota, type Shortage } from '../../kit/index.js';
import type { RateLimiterSettings } from './options.js';
import type { Rule } from './rules.js';

/** Counts requests against rules. */
export class Limiter {
  readonly #counters: Counters;
  readonly #localCounters = memoryCounters();
  readonly #settings: RateLimiterSettings;
  #isFailing = false;

  constructor({ rateCounters }: Services, settings: RateLimiterSettings) {
    this.#counters = rateCounters;
    this.#settings = settings;
  }

  /**
   * Counts the request, and returns the first exceeded limit. Each rule counts a request once, even across forwards.
   */
  async check(exchange: Exchange, rules: readonly Rule[]): Promise<Shortage | undefined> {
    const { counted } = exchange.rateLimits;
    for (const rule of rules) {
      if (!counted.has(rule.id)) counted.set(rule.id, this.#count(exchange, rule));
      const shortage = await counted.get(rule.id);
      if (shortage) return shortage;
    }
    return undefined;
  }

  async #count(exchange: Exchange, { id, limit, window, by }: Rule): Promise<Shortage | undefined> {
    const clientId =
      by === 'address' ? undefined : await (by === 'identity' ? this.#identityOf(exchange) : by(exchange));
    if (clientId === false) return undefined;
    if (typeof clientId === 'object' && clientId) {
      const message = `The "by" of the rate limit ${id} gave an object. Return text, a number, undefined or false.`;
      throw new ForecourtError('ARGUMENT_INVALID', message);
    }
    // Hashed, as a name may be long, secret, or spelt like somebody's address.
    const client =
      clientId === undefined || clientId === null
        ? clientKey(exchange.ctx.ip)
        : createHash('sha256').update(String(clientId)).digest('base64url');
    return this.#take(exchange, { key: `rate ${id} ${window} ${client}`, limit, window });
  }

  async #identityOf(exchange: Exchange): Promise<string | undefined> {
    if (!exchange.services.container.hasRegistration('authGuard'))
      throw new ForecourtError('PLUGIN_MISSING', '"rateLimiter" cannot count by identity without "auth". Register it.');
    const identity = await exchange.auth.identity();
    return identity && JSON.stringify(identity[this.#settings.identityField] ?? Object.entries(identity).sort());
  }

  /** Counts one request. Of consecutive store failures only the first is reported, unless `onOutage` is `refuse`. */
  async #take(exchange: Exchange, quota: Quota): Promise<Shortage | undefined> {
    const { onOutage } = this.#settings;
    try {
      const shortage = await this.#counters.take([quota]);
      this.#isFailing = false;
      return shortage;
    } catch (error) {
      if (onOutage === 'refuse') throw error;
      if (!this.#isFailing) exchange.report(error as Error);
      this.#isFailing = true;
      return onOutage === 'local' ? this.#localCounters.take([quota]) : undefined;
    }
  }
}
