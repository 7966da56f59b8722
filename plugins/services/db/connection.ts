import type { Kysely, LogEvent } from 'kysely';
import type { Services } from '../../../kernel/index.js';
import { optionalService, requireSharedStore } from '../../kit/index.js';
import type { Settings } from './settings.js';

/** A database's driver and settings. */
export interface Connection {
  readonly adapter: {
    readonly name: string;
    connect<Tables>(this: void, settings: Settings, log?: (event: LogEvent) => void): Kysely<Tables>;
  };
  readonly settings: Settings;
}

export const isSqlite = ({ adapter }: Connection): boolean => adapter.name === 'pdo_sqlite';
export const isInMemory = (it: Connection): boolean => isSqlite(it) && it.settings.params.dbname === ':memory:';

/** Returns the query builder that the application uses. `key` is where the config names the database. */
export function openConnection<Tables>(services: Services, connection: Connection, key: string): Kysely<Tables> {
  if (isInMemory(connection))
    requireSharedStore(services, { name: 'The SQLite database', fix: `Set ${key} to a file.` });
  const observe = optionalService(services, 'forecourt:queryObserver');
  const log = ({ query, queryDurationMillis, level }: LogEvent): void =>
    observe?.({ sql: query.sql, duration: queryDurationMillis, failed: level === 'error' });
  // Without a log, kysely does not wrap the connections.
  return connection.adapter.connect<Tables>(connection.settings, observe && log);
}
