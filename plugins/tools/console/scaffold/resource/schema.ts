// Taken from the service, since the database plugin imports the console's types, and an import back would be a cycle.
import type { Services } from '../../../../../kernel/index.js';

export type DbSchema = Services['forecourt:dbSchema'];
export type TableSchema = Awaited<ReturnType<DbSchema['tables']>>[number];
export type ColumnSchema = TableSchema['columns'][number];
