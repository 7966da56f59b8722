import * as z from 'zod';
import { option } from '../../kit/index.js';

export interface LegacyOptions {
  /** The PHP site's scheme, host and port, as in `http://127.0.0.1:8080`. */
  url: string;
  /** How many milliseconds to wait for more data from PHP before a 504. 60,000 by default. */
  timeout?: number;
  /** Sends the visitor's Host, and not that of `url`. On by default. */
  preserveHost?: boolean;
  /** A path on the PHP site that returns the logged-in user as JSON, given the visitor's cookies. */
  identityUrl?: string;
  /** The timeout of a request to `identityUrl`, in milliseconds. 5000 by default. */
  identityTimeout?: number;
  /** How long an identity is cached, in milliseconds. 5000 by default. */
  identityTtl?: number;
  /** How many identities are cached. 1000 by default. */
  identityCacheSize?: number;
}

export const legacyOptions = z.strictObject({
  url: option.origin("expected the PHP site's scheme, host and port with no path, as in http://127.0.0.1:8080"),
  timeout: option.milliseconds.default(60_000),
  preserveHost: option.flag.default(true),
  identityUrl: z
    .string()
    .regex(/^\/(?!\/)[!-~]*$/, 'expected a path on the PHP site, as in /auth/identity')
    .optional(),
  identityTimeout: option.milliseconds.default(5000),
  identityTtl: option.integer.pipe(z.number().nonnegative()).default(5000),
  identityCacheSize: option.positive.default(1000),
});

export type LegacySettings = z.output<typeof legacyOptions>;
