import { asFunction } from 'awilix';
import type { Kysely } from 'kysely';
import * as z from 'zod';
import { definePlugin, type PluginFactory, type Services } from '../../../kernel/index.js';
import { option, optionalService, standardLogOf } from '../../kit/index.js';
import { type AuthAdapter, type LegacyPassword, tableAdapter } from './adapter.js';
import type { Identity } from './identity.js';
import { defaultCost, maxCost } from './passwords.js';
import { type IdentityRefresher, tableRefresher } from './refresher.js';
import { type AnyTables, type Condition, type ConditionFunction, Users } from './users.js';

export { hashPassword, verifyPassword } from './passwords.js';
export type { AuthAdapter, Condition, Identity, IdentityRefresher, LegacyPassword };

declare module '../../../kernel/index.js' {
  interface Services {
    /** Checks a user's name and password for `auth.login()`. */
    authAdapter: AuthAdapter;
    /** An optional service that keeps a stored identity up to date. The `authTable.refresh` option registers it. */
    'forecourt:identityRefresher': IdentityRefresher;
  }
}

/** Options of the `authTable` plugin. */
export interface AuthTableOptions {
  /** The table of users. Without it there is no `authAdapter` service. */
  table?: string;
  /** The column with the name that users log in with. `username` by default. */
  identityColumn?: string;
  /** The column with the password's hash. `password` by default. */
  credentialColumn?: string;
  /** The column with the salt. It is left out of the identity, as is any column with "salt" in its name. */
  saltColumn?: string;
  /** Limits who may log in: values that the user's row must have, or a function that returns a kysely expression. */
  condition?: Condition;
  /** Columns that must be NULL for a user to log in. An INI file cannot write NULL in `condition`. */
  nullColumns?: string | readonly string[];
  /** The identity's columns: all by default, but never the hash or the salt. */
  columns?: string | readonly string[];
  /** Checks hashes of an old scheme. A function, or the name of a service that is one. */
  legacyPassword?: LegacyPassword | string;
  /** The cost of new password hashes, as log2 of scrypt's N. 15 by default. */
  cost?: number | string;
  /** Seconds after which a logged-in user's row is read again. 0 is every request. By default it never is. */
  refresh?: number | string;
  /** An integer column that `auth.setPassword()` counts up, which ends the user's sessions. It needs `refresh`. */
  versionColumn?: string;
}

const pairs = z.record(option.text, z.union([z.string(), z.number(), z.boolean(), z.null()]));

// A stray comma is harmless, but an empty value may be an unset variable.
const columns = option.list
  .refine((list) => list.length === 0 || list.some(Boolean), 'expected one or more columns')
  .transform((list) => list.filter(Boolean));

const options = z
  .strictObject({
    table: option.text.optional(),
    identityColumn: option.text.default('username'),
    credentialColumn: option.text.default('password'),
    saltColumn: option.text.optional(),
    condition: z
      .union([option.callback<ConditionFunction>(), pairs], 'expected columns with values, or a function')
      .default({}),
    nullColumns: columns.default([]),
    columns: columns.optional(),
    legacyPassword: z
      .union([option.callback<LegacyPassword>(), option.text], "expected a function or a service's name")
      .optional(),
    cost: option.integer.pipe(z.int().min(1).max(maxCost)).default(defaultCost),
    refresh: option.integer.pipe(z.int().nonnegative()).optional(),
    versionColumn: option.text.optional(),
  })
  .refine((it) => it.refresh === undefined || it.table !== undefined, { path: ['refresh'], error: 'it needs a table' })
  .refine((it) => it.versionColumn === undefined || it.refresh !== undefined, {
    path: ['versionColumn'],
    error: 'it needs refresh, such as refresh = 0',
  });

/** Provides the `authAdapter` service, which checks passwords against a table of the `db` service. */
export const authTable: PluginFactory<AuthTableOptions> = definePlugin({
  name: 'authTable',
  options,
  services({ table, legacyPassword, refresh, ...columnOptions }) {
    if (!table) return {};
    const settings = { table, ...columnOptions };
    const usersOf = (db: unknown): Users => new Users(db as Kysely<AnyTables>, settings);
    const build = ({ container, db }: Services): AuthAdapter => {
      // Resolving the standard `log` here would make every request of the site pay for being followed.
      const standardLog = standardLogOf({ container });
      const log = standardLog ?? optionalService({ container }, 'log');
      return tableAdapter(usersOf(db), {
        ...settings,
        legacyPassword:
          typeof legacyPassword === 'string' ? container.resolve<LegacyPassword>(legacyPassword) : legacyPassword,
        // Only the message, as a driver's error may carry the query and its hashes.
        onRehashFailure: ({ message }, exchange) =>
          (standardLog && exchange ? exchange.services.log : log)?.warn(
            `A password in "${table}" keeps its old hash: ${message}`,
          ),
      });
    };
    const authAdapter = asFunction(build).singleton();
    if (refresh === undefined) return { authAdapter };
    const buildRefresher = ({ db }: Services): IdentityRefresher => tableRefresher(usersOf(db), settings, refresh);
    return { authAdapter, 'forecourt:identityRefresher': asFunction(buildRefresher).singleton() };
  },
});

export default authTable;
