import * as z from 'zod';
import type { Exchange, Names } from '../../../kernel/index.js';
import { option } from '../../kit/index.js';

type Client = string | number | false | undefined;

/** Names whom a request counts against. With `undefined` that is its address, and with `false` nobody. */
export type ClientOf = (exchange: Exchange) => Client | Promise<Client>;

export interface RateLimit {
  /** How many requests a client may make in a window. */
  limit: number;
  /** In seconds, from a client's first request. 60 by default. */
  window?: number;
  /** `address` by default. With `identity`, guests count by address. */
  by?: 'address' | 'identity' | ClientOf;
}

export interface RateLimiterOptions {
  /** Limits by name. One with no module, controller or action is for the whole site. */
  rules?: Readonly<Record<string, RateLimit & Partial<Names>>>;
  /** While Redis is down: count in each process (the default), let all pass, or answer 503. */
  onOutage?: 'local' | 'allow' | 'refuse';
  /** The field that tells identities apart. `id` by default. One that lacks it is known by all of its fields. */
  identityField?: string;
}

export const limitOptions = z.strictObject({
  limit: option.positive,
  window: option.positive.default(60),
  by: z
    .union([z.enum(['address', 'identity']), option.callback<ClientOf>()], 'expected address, identity or a function')
    .default('address'),
});

const rule = limitOptions
  .extend({ module: option.text.optional(), controller: option.text.optional(), action: option.text.optional() })
  .refine((it) => it.controller || !it.action, { path: ['controller'], error: "expected the action's controller" });

export const rateLimiterOptions = z.strictObject({
  rules: z.record(option.text, rule).default({}),
  onOutage: z.enum(['local', 'allow', 'refuse']).default('local'),
  identityField: option.text.default('id'),
});

export type RateLimiterSettings = z.output<typeof rateLimiterOptions>;
