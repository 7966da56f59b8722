import { type Kysely, sql } from 'kysely';
import { ForecourtError } from '../../../../kernel/index.js';

/** How long to wait for another process's migration, in milliseconds. kysely waits as long on the other databases. */
const lockTimeout = 3_600_000;

/** Repeats a query while another process has the file locked. A large migration keeps out readers too. */
export async function whenFree<Result>(query: () => Promise<Result>): Promise<Result> {
  const deadline = performance.now() + lockTimeout;
  for (;;) {
    try {
      return await query();
    } catch (error) {
      const isLocked =
        error instanceof ForecourtError && error.code === 'DB_UNAVAILABLE' && error.detail.includes('stayed locked');
      if (!isLocked || performance.now() > deadline) throw error;
    }
  }
}

/** Returns the table of each row whose foreign key points at nothing. */
async function orphansIn(db: Kysely<unknown>): Promise<string[]> {
  const { rows } = await sql<{ table: string }>`pragma foreign_key_check`.execute(db);
  return rows.map(({ table }) => table);
}

/** Runs `change`, and throws if it leaves more rows with a broken foreign key than there were. */
export async function keepingForeignKeys(db: Kysely<unknown>, change: () => Promise<void>): Promise<void> {
  // SQLite cannot check a schema with a malformed key, and the migration may be the one that repairs it.
  const before = await orphansIn(db).catch(() => undefined);
  await change();
  if (!before) return;
  const after = await orphansIn(db);
  if (after.length <= before.length) return;
  const tables = [...new Set(after)].join(', ');
  throw new Error(`rows of ${tables} would refer to rows that do not exist. Delete or update them in the migration`);
}

/**
 * Runs one step in a transaction, which is also the lock. kysely's Migrator has neither on SQLite. Foreign keys are off
 * meanwhile: dropping a table in order to rebuild it would otherwise delete the rows that refer to it.
 */
export async function inSqliteTransaction<Result>(db: Kysely<unknown>, step: () => Promise<Result>): Promise<Result> {
  const { rows } = await whenFree(() => sql<{ foreign_keys: number }>`pragma foreign_keys`.execute(db));
  // This pragma has no effect inside a transaction.
  await sql`pragma foreign_keys = off`.execute(db);
  try {
    await whenFree(() => sql`begin immediate`.execute(db));
    const result = await step();
    await sql`commit`.execute(db);
    return result;
  } catch (error) {
    // SQLite may have rolled back already, and a second error would hide the first.
    await sql`rollback`.execute(db).catch(() => undefined);
    throw error;
  } finally {
    if (rows[0]?.foreign_keys) await sql`pragma foreign_keys = on`.execute(db);
  }
}
