import type { SchemaSource } from './source.js';
import { mysqlColumns } from './mysql.js';
import { postgresColumns } from './postgres.js';
import { sqliteColumns } from './sqlite.js';
import type { ColumnSchema, TableSchema } from './table.js';

const migrationTable = /(^|\.)kysely_migration(_lock)?$/;

/** Reads the tables and views, in the same order on every database. */
export async function readTables({ db, adapter, isPortable }: SchemaSource): Promise<TableSchema[]> {
  const read = adapter === 'pdo_sqlite' ? sqliteColumns : adapter === 'pdo_pgsql' ? postgresColumns : mysqlColumns;
  const tables = new Map<string, TableSchema & { columns: ColumnSchema[] }>();
  for (const { table: name, view, ...column } of await read(db, isPortable)) {
    if (!tables.has(name)) tables.set(name, { name, view, columns: [] });
    tables.get(name)!.columns.push(column);
  }
  return [...tables.values()]
    .filter(({ name }) => !migrationTable.test(name))
    .sort((a, b) => (a.name < b.name ? -1 : 1));
}
