import type { Kysely } from 'kysely';

/** The database to read, and the application that it belongs to. */
export interface SchemaSource {
  db: Kysely<unknown>;
  adapter: string;
  isPortable: boolean;
  root: string | undefined;
}
