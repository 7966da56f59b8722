import { asFunction } from 'awilix';
import type { Kysely } from 'kysely';
import { definePlugin, type Hooks, type PluginFactory, type Services } from '../../../kernel/index.js';
import { logWarnings, optionalService, requireSharedStore } from '../../kit/index.js';
import { options } from './options.js';
import { type DbParams, unknownParamWarnings } from './params.js';

export type { DbParams };

/** The application's tables. Merge them in: `declare module 'forecourt/plugins/db' { interface Tables { … } }`. */
export interface Tables {}

declare module '../../../kernel/index.js' {
  interface Services {
    /** The application's database, as a kysely query builder. */
    db: Kysely<Tables>;
  }
}

/** Options of the `db` plugin. */
export interface DbOptions {
  /**
   * The driver: `pdo_mysql`, `mysqli`, `pdo_pgsql` or `pdo_sqlite`, in any case. Without it there is no `db` service.
   */
  adapter?: string;
  /** The connection parameters, such as `host` and `dbname`. */
  params?: DbParams;
  /** Milliseconds after which a query is ended with `DB_TIMEOUT`. There is no limit by default. */
  queryTimeout?: number | string;
  /**
   * The zone for dates on PostgreSQL and MySQL. With `UTC`, the default, `Date` objects and SQL's `now()` both use UTC.
   * `server` leaves `now()` in the server's zone. `process` also reads and writes `Date` objects in the process's zone.
   */
  timeZone?: 'UTC' | 'server' | 'process';
  /** For a MySQL database in which PHP keeps UTF-8 bytes in latin1 columns. Text is read and written the same way. */
  utf8InLatin1?: boolean | string;
  /** Accepted so that a ZF1 config loads. It has no effect. */
  isDefaultTableAdapter?: unknown;
  /** Accepted so that a ZF1 config loads. It has no effect. */
  default?: unknown;
  /** Accepted so that a ZF1 config loads. It has no effect. */
  defaultMetadataCache?: unknown;
  /** Accepted so that a ZF1 config loads. It has no effect, as in ZF1. */
  driver_options?: unknown;
}

/** Provides the `db` service, which connects on its first query. */
export const db: PluginFactory<DbOptions> = definePlugin({
  name: 'db',
  options,
  services({ adapter, ...settings }) {
    if (!adapter) return {};
    return {
      db: asFunction((services: Services) => {
        if (adapter.name === 'pdo_sqlite' && settings.params.dbname === ':memory:')
          requireSharedStore(services, {
            name: 'The SQLite database',
            fix: 'Set resources.db.params.dbname to a file.',
          });
        return adapter.connect<Tables>(settings);
      })
        .singleton()
        .disposer((it) => it.destroy()),
    };
  },
  hooks: (_, { adapter, params }): Hooks => ({
    boot(services) {
      logWarnings(services, unknownParamWarnings(params));
      if (!adapter) return;
      optionalService(services, 'healthChecks')?.add('db', () =>
        services.db.selectNoFrom((sql) => sql.lit(1).as('one')).execute(),
      );
    },
  }),
});

export default db;
