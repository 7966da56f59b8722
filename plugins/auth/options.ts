import * as z from 'zod';
import type { Names } from '../../kernel/index.js';
import { flag, name, names, positive } from '../option-types.js';

export interface AuthOptions {
  /** The login action, `auth/login` by default, and the route that builds its URL. */
  login?: Partial<Names> & { route?: string };
  /** Modules that need a login: a list, or by name `true` or the roles that may enter. */
  protect?: string | readonly string[] | Readonly<Record<string, boolean | string | readonly string[]>>;
  /** The identity's field that holds its role, or a list of them. `role` by default. */
  roleField?: string;
  /** Failed logins for one name from one address. 5 by default. */
  maxAttempts?: number;
  /** For how many seconds failed logins count. 900 by default. */
  attemptWindow?: number;
}

/** By module, the roles of which a visitor needs one. With none, any login will do. */
const protect = z
  .union([
    names.transform((list) => list.filter(Boolean).map((module): [string, boolean] => [module, true])),
    z.record(name, z.union([flag, names])).transform((byModule) => Object.entries(byModule)),
  ])
  .transform((entries) => {
    const rules = new Map<string, readonly string[]>();
    for (const [module, roles] of entries) if (roles) rules.set(module.toLowerCase(), roles === true ? [] : roles);
    return rules;
  });

export const authOptions = z.strictObject({
  login: z
    .strictObject({
      module: z.string().default(''),
      controller: name.default('auth'),
      action: name.default('login'),
      route: name.default('default'),
    })
    .prefault({}),
  protect: protect.prefault([]),
  roleField: name.default('role'),
  maxAttempts: positive.default(5),
  attemptWindow: positive.default(900),
});

export type AuthSettings = z.output<typeof authOptions>;
