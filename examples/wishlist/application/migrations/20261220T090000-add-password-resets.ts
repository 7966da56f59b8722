import { createTokensTable } from 'forecourt/plugins/tokens';
import { type Kysely, sql } from 'kysely';

export async function up(db: Kysely<unknown>): Promise<void> {
  const users = db.schema.alterTable('users');
  // A new password finds its user by `id`, and ends the logins that have an older version.
  await users.addColumn('id', 'varchar(36)').execute();
  await users.addColumn('login_version', 'integer', (column) => column.notNull().defaultTo(0)).execute();
  await users.addColumn('email', 'varchar(255)').execute();
  await sql`update users set id = name`.execute(db);
  await createTokensTable(db);
}

export async function down(db: Kysely<unknown>): Promise<void> {
  await db.schema.dropTable('one_time_tokens').execute();
  for (const column of ['email', 'login_version', 'id'])
    await db.schema.alterTable('users').dropColumn(column).execute();
}
