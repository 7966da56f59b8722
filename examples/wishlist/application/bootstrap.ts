import type { Bootstrap } from 'forecourt';

export default {
  // Only types that SQLite, PostgreSQL and MySQL all have.
  async tables({ db }) {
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
  },
} satisfies Bootstrap;
