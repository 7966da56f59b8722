import { binaryType } from 'forecourt/plugins/db';
import type { ColumnDefinitionBuilder, Kysely } from 'kysely';

const required = (column: ColumnDefinitionBuilder) => column.notNull();

export async function up(db: Kysely<unknown>): Promise<void> {
  // A database from release 0.1.0 has these tables already.
  const table = (name: string) => db.schema.createTable(name).ifNotExists();
  await table('users')
    .addColumn('name', 'varchar(30)', (column) => column.primaryKey())
    .addColumn('password', 'varchar(255)', required)
    .addColumn('role', 'varchar(30)', required)
    .execute();
  await table('wishes')
    .addColumn('id', 'varchar(36)', (column) => column.primaryKey())
    .addColumn('owner', 'varchar(30)', required)
    .addColumn('title', 'varchar(80)', required)
    .addColumn('note', 'text', required)
    .addColumn('reserver', 'varchar(30)')
    .execute();
  await table('pictures')
    .addColumn('wish', 'varchar(36)', (column) => column.primaryKey())
    .addColumn('type', 'varchar(30)', required)
    .addColumn('bytes', binaryType(db), required)
    .execute();
}

export async function down(db: Kysely<unknown>): Promise<void> {
  for (const table of ['pictures', 'wishes', 'users']) await db.schema.dropTable(table).execute();
}
