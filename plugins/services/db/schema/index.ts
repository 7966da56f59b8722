import type { SchemaSource } from './source.js';
import type { TableSchema } from './table.js';

/** The `forecourt:dbSchema` service, which reads the structure of the live database. */
export interface DbSchema {
  /** Returns the tables and views by name, without those that record migrations. */
  tables(): Promise<TableSchema[]>;
  /** Writes `tables.d.ts` in the application's folder, and returns its path. Throws if that is someone else's file. */
  writeTypes(): Promise<string>;
  /**
   * Calls `writeTypes()` if the application is TypeScript and declares no tables by hand.
   * Returns the path if the file has changed.
   */
  refreshTypes(): Promise<string | undefined>;
}

/** Creates the service. Its code loads on first use, as only commands need it. */
export function dbSchema(source: SchemaSource): DbSchema {
  return {
    tables: async () => (await import('./read.js')).readTables(source),
    writeTypes: async () => (await import('./types-file.js')).writeTypes(source),
    refreshTypes: async () => (await import('./types-file.js')).refreshTypes(source),
  };
}
