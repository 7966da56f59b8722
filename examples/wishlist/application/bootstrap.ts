import type { Bootstrap } from 'forecourt';
import { sql } from 'kysely';

export default {
  // But for the pictures' bytes, only types that SQLite, PostgreSQL and MySQL all have.
  async tables({ db, config }) {
    await db.schema
      .createTable('users')
      .ifNotExists()
      .addColumn('name', 'varchar(30)', (column) => column.primaryKey())
      .addColumn('password', 'varchar(255)', (column) => column.notNull())
      .addColumn('role', 'varchar(30)', (column) => column.notNull())
      .execute();
    await db.schema
      .createTable('wishes')
      .ifNotExists()
      .addColumn('id', 'varchar(36)', (column) => column.primaryKey())
      .addColumn('owner', 'varchar(30)', (column) => column.notNull())
      .addColumn('title', 'varchar(80)', (column) => column.notNull())
      .addColumn('note', 'text', (column) => column.notNull())
      .addColumn('reserver', 'varchar(30)')
      .execute();
    const { adapter } = config.resources?.db as { adapter: string };
    await db.schema
      .createTable('pictures')
      .ifNotExists()
      .addColumn('wish', 'varchar(36)', (column) => column.primaryKey())
      .addColumn('type', 'varchar(30)', (column) => column.notNull())
      .addColumn('bytes', /pgsql/i.test(adapter) ? 'bytea' : sql`longblob`, (column) => column.notNull())
      .execute();
  },
} satisfies Bootstrap;
