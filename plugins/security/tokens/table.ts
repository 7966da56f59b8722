import type { Kysely } from 'kysely';

export const tableName = 'one_time_tokens';

export interface TokenTables {
  [tableName]: { hash: string; purpose: string; user_id: string | null; data: string | null; expires_at: number };
}

/** Creates the table `one_time_tokens`, in a migration, on any of the three databases. */
export async function createTokensTable<Tables>(db: Kysely<Tables>): Promise<void> {
  await db.schema
    .createTable(tableName)
    .addColumn('hash', 'varchar(64)', (column) => column.notNull().primaryKey())
    .addColumn('purpose', 'varchar(64)', (column) => column.notNull())
    .addColumn('user_id', 'varchar(191)')
    .addColumn('data', 'text')
    // Milliseconds since 1970, which no time zone setting can shift.
    .addColumn('expires_at', 'bigint', (column) => column.notNull())
    .execute();
  for (const column of ['user_id', 'expires_at'])
    await db.schema.createIndex(`${tableName}_${column}`).on(tableName).column(column).execute();
}
