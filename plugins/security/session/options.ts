import * as z from 'zod';
import { option } from '../../kit/index.js';
import type { SessionStore } from './store.js';

const phpOnly = [
  'auto_start',
  'bug_compat_42',
  'bug_compat_warn',
  'cache_expire',
  'cache_limiter',
  'entropy_file',
  'entropy_length',
  'gc_divisor',
  'gc_probability',
  'hash_bits_per_character',
  'hash_function',
  'lazy_write',
  'referer_check',
  'serialize_handler',
  'sid_bits_per_character',
  'sid_length',
  'strict',
  'throw_startup_exceptions',
  'use_cookies',
  'use_only_cookies',
  'use_strict_mode',
  'use_trans_sid',
] as const;

/** Lifetimes are in seconds. */
export interface SessionOptions extends Partial<Record<(typeof phpOnly)[number], unknown>> {
  /** By default `redis` if there is a `resources.redis`, and otherwise `files`. */
  store?: 'files' | 'memory' | 'redis' | SessionStore;
  /** The folder of the `files` store. */
  save_path?: string | URL;
  /** How many entries the `memory` store keeps. */
  max_sessions?: number | string;
  /** A server for the `redis` store alone. */
  url?: string;
  /** What the keys of the `redis` store begin with. */
  prefix?: string;
  /** How many milliseconds the store has for an answer. */
  timeout?: number | string;
  /** The cookie's name. */
  name?: string;
  /** How long a session lasts without being used. */
  gc_maxlifetime?: number | string;
  /** How long it lasts however much it is used. */
  absolute_lifetime?: number | string;
  remember_me_seconds?: number | string;
  /** With 0, the default, the cookie lasts until the browser closes. */
  cookie_lifetime?: number | string;
  /** By default the mount prefix or base URL, and `/` without one or for a `__Host-` name. */
  cookie_path?: string;
  cookie_domain?: string;
  /** By default, whether the request came over HTTPS, or the cookie's name or SameSite=None needs it. */
  cookie_secure?: boolean | string;
  cookie_httponly?: boolean | string;
  cookie_samesite?: string;
}

function isStore(value: unknown): boolean {
  const store = value as Partial<SessionStore> | null | undefined;
  return typeof store?.read === 'function' && typeof store.swap === 'function';
}

const phpHandler = z
  .literal(['files', '', false, null], 'a PHP save handler cannot run here: override it with off, and choose a "store"')
  .optional();

export const sessionOptions = z.strictObject({
  ...(Object.fromEntries(phpOnly.map((key) => [key, z.unknown().optional()])) as object),
  saveHandler: phpHandler,
  save_handler: phpHandler,
  store: z
    .union(
      [z.enum(['files', 'memory', 'redis']), z.custom<SessionStore>(isStore)],
      'expected files, memory, redis, or an object with read() and swap()',
    )
    .optional(),
  save_path: option.path.default('data/sessions'),
  max_sessions: option.positive.default(10_000),
  url: option.redisUrl.optional(),
  prefix: option.text.optional(),
  timeout: option.positive.default(2000),
  name: z
    .string()
    .regex(/^[\w!#$%&'*+.^`|~-]+$/, 'expected the name of a cookie')
    .default('session'),
  gc_maxlifetime: option.positive.default(1440),
  absolute_lifetime: option.positive.optional(),
  remember_me_seconds: option.positive.default(1_209_600),
  cookie_lifetime: option.integer.pipe(z.int().nonnegative()).default(0),
  cookie_path: z
    .string()
    .regex(/^\/[!-:<-~]*$/, 'expected a path that begins with /')
    .optional(),
  cookie_domain: z
    .string()
    .regex(/^[a-z\d.-]*$/i, 'expected a domain')
    .default(''),
  cookie_secure: option.flagOrBlank.optional(),
  cookie_httponly: option.flagOrBlank.default(true),
  cookie_samesite: z
    .string()
    .regex(/^(lax|strict|none)$/i, 'expected Lax, Strict or "None". In an INI file, None needs its quotes')
    .default('Lax'),
});

export type Settings = z.output<typeof sessionOptions>;
