import type { Bootstrap } from 'forecourt';
import { type CreateTableBuilder, sql } from 'kysely';
import { addSamples } from './samples/index.js';

/** When two processes create a table at once, PostgreSQL fails the slower one. By then the table exists. */
const create = (table: CreateTableBuilder<string, string>) => table.execute().catch(() => table.execute());

export default {
  // But for the pictures' bytes, only types that SQLite, PostgreSQL and MySQL all have.
  async tables({ db, config }) {
    await create(
      db.schema
        .createTable('users')
        .ifNotExists()
        .addColumn('name', 'varchar(30)', (column) => column.primaryKey())
        .addColumn('password', 'varchar(255)', (column) => column.notNull())
        .addColumn('role', 'varchar(30)', (column) => column.notNull()),
    );
    await create(
      db.schema
        .createTable('wishes')
        .ifNotExists()
        .addColumn('id', 'varchar(36)', (column) => column.primaryKey())
        .addColumn('owner', 'varchar(30)', (column) => column.notNull())
        .addColumn('title', 'varchar(80)', (column) => column.notNull())
        .addColumn('note', 'text', (column) => column.notNull())
        .addColumn('reserver', 'varchar(30)'),
    );
    const { adapter } = config.resources?.db as { adapter: string };
    await create(
      db.schema
        .createTable('pictures')
        .ifNotExists()
        .addColumn('wish', 'varchar(36)', (column) => column.primaryKey())
        .addColumn('type', 'varchar(30)', (column) => column.notNull())
        .addColumn('bytes', /pgsql/i.test(adapter) ? 'bytea' : sql`longblob`, (column) => column.notNull()),
    );
  },

  samples: {
    needs: ['tables'],
    async run({ config, users, wishes }) {
      if (config.samples && (await users.isEmpty())) await addSamples(users, wishes);
    },
  },
} satisfies Bootstrap;
