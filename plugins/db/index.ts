import { asFunction } from 'awilix';
import type { Kysely } from 'kysely';
import * as z from 'zod';
import { definePlugin, type Hooks, type PluginFactory } from '../../kernel/index.js';
import { optional } from '../optional.js';
import { warn } from '../warn.js';
import { type DbParams, params, strayParams } from './params.js';

export type { DbParams };

/** The application's tables. Merge them in: `declare module 'forecourt/plugins/db' { interface Tables { … } }`. */
export interface Tables {}

declare module '../../kernel/index.js' {
  interface Services {
    db: Kysely<Tables>;
  }
}

export interface DbOptions {
  /** `pdo_mysql`, `mysqli`, `pdo_pgsql` or `pdo_sqlite`, in any case. Without one there is no `db` service. */
  adapter?: string;
  params?: DbParams;
  /** Ignored. */
  isDefaultTableAdapter?: unknown;
}

const adapter = z
  .string()
  .toLowerCase()
  .pipe(z.enum(['pdo_mysql', 'mysqli', 'pdo_pgsql', 'pdo_sqlite']))
  // Loaded here, as `services` cannot wait, and an application without a database should not pay for kysely.
  .transform(async (name) => (await import('./adapters.js')).adapters[name]);

const options = z.strictObject({
  adapter: adapter.optional(),
  params: params.prefault({}),
  isDefaultTableAdapter: z.unknown().optional(),
});

/** Provides the `db` service, which connects on its first query. */
export const db: PluginFactory<DbOptions> = definePlugin({
  name: 'db',
  options,
  services({ adapter, params }) {
    if (!adapter) return {};
    return {
      db: asFunction(() => adapter<Tables>(params))
        .singleton()
        .disposer((it) => it.destroy()),
    };
  },
  hooks: (_, { adapter, params }): Hooks => ({
    boot(services) {
      warn(services, strayParams(params));
      if (!adapter) return;
      optional(services, 'healthChecks')?.add('db', () =>
        services.db.selectNoFrom((sql) => sql.lit(1).as('one')).execute(),
      );
    },
  }),
});

export default db;
