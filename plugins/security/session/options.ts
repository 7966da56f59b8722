import * as z from 'zod';
import { option } from '../../kit/index.js';
import type { SessionStore } from './store.js';

/** PHP's and ZF1's session settings. They are accepted so that a ZF1 config loads, and have no effect. */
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

/** Options of the `session` plugin. Lifetimes are in seconds. */
export interface SessionOptions extends Partial<Record<(typeof phpOnly)[number], unknown>> {
  /** Where sessions are stored. By default `redis` if there is a `resources.redis`, and otherwise `files`. */
  store?: 'files' | 'memory' | 'redis' | SessionStore;
  /** The folder of the `files` store. `data/sessions` by default. */
  save_path?: string | URL;
  /** How many entries the `memory` store keeps. 10,000 by default. */
  max_sessions?: number | string;
  /** The Redis server for the `redis` store, in place of the server in `resources.redis`. */
  url?: string;
  /** The prefix of the `redis` store's keys. */
  prefix?: string;
  /** The timeout for each call to the store, in milliseconds. 2000 by default. */
  timeout?: number | string;
  /** The session cookie's name. `session` by default. */
  name?: string;
  /** How many seconds an unused session lasts. 1440 by default. */
  gc_maxlifetime?: number | string;
  /**
   * How many seconds a session lasts, even in use. By default the longest of a day, `gc_maxlifetime` and
   * `cookie_lifetime`.
   */
  absolute_lifetime?: number | string;
  /** How many seconds a session lasts after `rememberMe()`. Two weeks by default. */
  remember_me_seconds?: number | string;
  /** How many seconds the cookie lasts. With 0, the default, it lasts until the browser closes. */
  cookie_lifetime?: number | string;
  /**
   * The cookie's path. By default the mount prefix or base URL. It is `/` if there is none, or for a `__Host-` name.
   */
  cookie_path?: string;
  /** The cookie's domain. By default the cookie is sent only to the host that set it. */
  cookie_domain?: string;
  /** Whether the cookie is Secure. By default it is over HTTPS, and when its name or SameSite=None requires it. */
  cookie_secure?: boolean | string;
  /** Whether the cookie is hidden from scripts. On by default. */
  cookie_httponly?: boolean | string;
  /** The cookie's SameSite attribute: `Lax` (the default), `Strict` or `None`. */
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
