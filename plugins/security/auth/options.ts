import * as z from 'zod';
import type { Names } from '../../../kernel/index.js';
import { option } from '../../kit/index.js';

/** Options of the `auth` plugin. */
export interface AuthOptions {
  /** The login action, `auth/login` by default, and the route that builds its URL. */
  login?: Partial<Names> & { route?: string };
  /**
   * The modules that need a login: a list of names, or an object that maps a name to `true` or to the allowed roles.
   */
  protect?: string | readonly string[] | Readonly<Record<string, boolean | string | readonly string[]>>;
  /** The field of the identity that holds the user's role or list of roles. `role` by default. */
  roleField?: string;
  /** How many failed logins one name may have from one address within `attemptWindow`. 5 by default. */
  maxAttempts?: number;
  /** For how many seconds failed logins count. 900 by default. */
  attemptWindow?: number;
}

type Entry = [module: string, roles: boolean | '' | readonly string[]];

const protect = z
  .union([
    option.list.transform((list) => list.map((module): Entry => [module, module === '' ? '' : true])),
    z
      .record(option.text, z.union([option.flagOrBlank, option.list]))
      .transform((byModule): Entry[] => Object.entries(byModule)),
  ])
  .transform((entries) => {
    /** The allowed roles by module. An empty list allows any logged-in user. */
    const modules = new Map<string, readonly string[]>();
    for (const [module, roles] of entries) if (roles) modules.set(module.toLowerCase(), roles === true ? [] : roles);
    // An unset variable reads the same as an INI file's `off`.
    const blanks = entries.filter(([, roles]) => roles === '').map(([module]) => module);
    return { modules, warnings: blanks.map(blankWarning) };
  });

function blankWarning(module: string): string {
  if (module === '') return 'auth.protect has an empty name, which protects nothing. Name a module, or remove it.';
  return `auth.protect.${module} is empty, so the module is open to all. If that is meant, write 0.`;
}

export const authOptions = z.strictObject({
  login: z
    .strictObject({
      module: z.string().default(''),
      controller: option.text.default('auth'),
      action: option.text.default('login'),
      route: option.text.default('default'),
    })
    .prefault({}),
  protect: protect.prefault([]),
  roleField: option.text.default('role'),
  maxAttempts: option.positive.default(5),
  attemptWindow: option.positive.default(900),
});

export type AuthSettings = z.output<typeof authOptions>;
