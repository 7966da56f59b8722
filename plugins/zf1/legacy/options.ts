import * as z from 'zod';
import { count, flag, milliseconds, origin, positive } from '../../kit/option-types.js';

export interface LegacyOptions {
  /** The PHP site's scheme, host and port, as in `http://127.0.0.1:8080`. */
  url: string;
  /** For how many milliseconds PHP may be silent. 60,000 by default. */
  timeout?: number;
  /** Sends the visitor's Host, and not that of `url`. On by default. */
  preserveHost?: boolean;
  /** A path on the PHP site that says whose cookies it was sent. */
  identityUrl?: string;
  /** Milliseconds for that whole answer. 5000 by default. */
  identityTimeout?: number;
  /** For how many milliseconds an answer is kept. 5000 by default. */
  identityTtl?: number;
  /** How many answers are kept. 1000 by default. */
  identityCacheSize?: number;
}

export const legacyOptions = z.strictObject({
  url: origin("expected the PHP site's scheme, host and port with no path, as in http://127.0.0.1:8080"),
  timeout: milliseconds.default(60_000),
  preserveHost: flag.default(true),
  identityUrl: z
    .string()
    .regex(/^\/(?!\/)[!-~]*$/, 'expected a path on the PHP site, as in /auth/identity')
    .optional(),
  identityTimeout: milliseconds.default(5000),
  identityTtl: count.pipe(z.number().nonnegative()).default(5000),
  identityCacheSize: positive.default(1000),
});

export type LegacySettings = z.output<typeof legacyOptions>;
