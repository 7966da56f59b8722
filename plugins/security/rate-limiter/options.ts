import * as z from 'zod';
import type { Exchange, Names } from '../../../kernel/index.js';
import { option } from '../../kit/index.js';

type Client = string | number | false | undefined;

/** Returns the key to count a request under. `undefined` counts it by address, and `false` does not count it. */
export type ClientOf = (exchange: Exchange) => Client | Promise<Client>;

/** A limit on how many requests a client may make in a period. */
export interface RateLimit {
  /** How many requests a client may make in a window. */
  limit: number;
  /** The window's length in seconds, from a client's first request. 60 by default. */
  window?: number;
  /** What identifies a client: `address` (the default), `identity` or a function. Guests count by address. */
  by?: 'address' | 'identity' | ClientOf;
}

/** Options of the `rateLimiter` plugin. */
export interface RateLimiterOptions {
  /** Named limits. A limit with no module, controller or action covers the whole site. */
  rules?: Readonly<Record<string, RateLimit & Partial<Names>>>;
  /** What to do while Redis is down: count in each process (`local`, the default), `allow`, or `refuse` with a 503. */
  onOutage?: 'local' | 'allow' | 'refuse';
  /** The identity's field that identifies a user, `id` by default. If it is missing, all fields are used. */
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
