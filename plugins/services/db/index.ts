import { asFunction, type Resolver } from 'awilix';
import type { Kysely } from 'kysely';
import { definePlugin, type Hooks, type PluginFactory, type Services } from '../../../kernel/index.js';
import { logWarnings, optionalService } from '../../kit/index.js';
import { type Connection, openConnection } from './connection.js';
import { checkMigrations } from './migrations/check.js';
import { findMigrations } from './migrations/files.js';
import { migrationGenerator } from './migrations/generator.js';
import { Migrations } from './migrations/index.js';
import { TestDatabase } from './migrations/test-database.js';
import { options } from './options.js';
import { type DbParams, unknownParamWarnings } from './params.js';
import { type DbSchema, dbSchema } from './schema/index.js';

export { insertRow } from './insert-row.js';
export { binaryType, createTable, datetimeType, decimalType } from './migrations/columns.js';
export type { MigrationStatus } from './migrations/index.js';
export type { ColumnKind, ColumnSchema, TableSchema } from './schema/table.js';
export { violatedConstraint } from './violated-constraint.js';
export type { DbParams, DbSchema, Migrations };

/** The application's tables. Merge them in: `declare module 'forecourt/plugins/db' { interface Tables { … } }`. */
export interface Tables {}

declare module '../../../kernel/index.js' {
  interface Services {
    /** The application's database, as a kysely query builder. */
    db: Kysely<Tables>;
    /** Describes the database's tables, and writes their types. It is registered when `resources.db` has an adapter. */
    'forecourt:dbSchema': DbSchema;
    /** Applies and lists the migrations. It is registered when `resources.db` has an adapter. */
    'forecourt:migrations': Migrations;
    /** The database of a test app, in a project with migrations. Otherwise it is null. */
    'forecourt:testDatabase': TestDatabase | null;
    /** Returns a test app's temporary folder. Registering it gives a project with migrations a test database. */
    'forecourt:testFolder': () => string;
    /** Is told of each query, without its values. The development timeline registers it. */
    'forecourt:queryObserver': (query: { sql: string; duration: number; failed: boolean }) => void;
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
  /**
   * The JavaScript values of columns. With `portable`, a column gives the same value on all three databases.
   * With `driver`, the default, each driver decides.
   */
  types?: 'driver' | 'portable';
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

/** Keeps a singleton from being built at boot, by registering it under a symbol when it is first asked for. */
function builtOnFirstUse<Value>(singleton: Resolver<Value>): Resolver<Value> {
  const key = Symbol('db');
  return {
    isLeakSafe: true,
    resolve(scope) {
      const root = scope.resolve<Services['container']>('container');
      if (!root.hasRegistration(key)) root.register(key, singleton);
      return root.resolve<Value>(key);
    },
  };
}

/** Provides the `db` service, which connects on its first query. */
export const db: PluginFactory<DbOptions> = definePlugin({
  name: 'db',
  options,
  services({ adapter, isLazy, ...settings }) {
    if (!adapter) return {};
    const configured = { adapter, settings };
    const connectionOf = (services: Services): Connection =>
      services['forecourt:testDatabase']?.connection ?? configured;
    const singleton = asFunction((services: Services) =>
      openConnection<Tables>(services, connectionOf(services), 'resources.db.params.dbname'),
    )
      .singleton()
      .disposer((it) => it.destroy());
    const db = isLazy ? builtOnFirstUse(singleton) : singleton;
    return {
      db,
      'forecourt:dbSchema': asFunction((services: Services) =>
        dbSchema({
          get db() {
            return services.db;
          },
          adapter: adapter.name,
          isPortable: settings.types === 'portable',
          root: optionalService(services, 'forecourt:root'),
        }),
      ).singleton(),
      'forecourt:migrations': asFunction(
        (services: Services) => new Migrations(services, connectionOf(services)),
      ).singleton(),
      'forecourt:testDatabase': asFunction((services: Services) => {
        const tempFolder = optionalService(services, 'forecourt:testFolder');
        // An application's own `db` service connects where it likes, so it is left alone.
        const isNeeded =
          tempFolder && services.container.getRegistration('db') === db && findMigrations(services).length > 0;
        return isNeeded ? new TestDatabase(configured, tempFolder) : null;
      })
        .singleton()
        .disposer((it) => it?.drop()),
    };
  },
  hooks: (_, { adapter, params }): Hooks => ({
    boot(services) {
      logWarnings(services, unknownParamWarnings(params));
      if (!adapter) return;
      const commands = optionalService(services, 'consoleCommands');
      commands?.addGenerator('migration', migrationGenerator, { fallback: true });
      commands?.addCheck(checkMigrations);
      optionalService(services, 'healthChecks')?.add('db', () =>
        services.db.selectNoFrom((sql) => sql.lit(1).as('one')).execute(),
      );
    },
  }),
});

export default db;
