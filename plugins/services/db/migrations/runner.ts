import {
  DEFAULT_MIGRATION_LOCK_TABLE,
  DEFAULT_MIGRATION_TABLE,
  type Kysely,
  MIGRATION_LOCK_ID,
  type Migration,
  Migrator,
  sql,
} from 'kysely';
import { ForecourtError } from '../../../../kernel/index.js';
import { importFile, shortPath, valueMask } from '../../../kit/index.js';
import { dialectOf } from './columns.js';
import type { SourceFile } from './files.js';
import { inSqliteTransaction, keepingForeignKeys, whenFree } from './sqlite-step.js';

type Db = Kysely<unknown>;
type Direction = 'up' | 'down';

/** What a run works with. */
export interface Run {
  readonly db: Db;
  readonly files: readonly SourceFile[];
  /** The SQL of each statement that succeeds on `db` is added to this list. */
  readonly statements: readonly string[];
}

/** A row of kysely's table of applied migrations. */
interface Applied {
  readonly name: string;
  readonly timestamp: string;
}

function isMissingTable(error: unknown): boolean {
  const { code, message } = error as NodeJS.ErrnoException;
  return code === '42P01' || code === 'ER_NO_SUCH_TABLE' || message.includes('no such table');
}

/** Returns the applied migrations, in the order in which they ran. It writes nothing. */
export async function appliedMigrations(db: Db): Promise<Applied[]> {
  try {
    const { rows } = await sql<Applied>`select * from ${sql.table(DEFAULT_MIGRATION_TABLE)}`.execute(db);
    return rows.sort((a, b) => a.timestamp.localeCompare(b.timestamp) || a.name.localeCompare(b.name));
  } catch (error) {
    if (isMissingTable(error)) return [];
    throw error;
  }
}

/**
 * A copy of `db` on which the Migrator finds its two tables by querying them. kysely's own search reads every table:
 * it fails on a broken view in SQLite, and takes the tables of another PostgreSQL schema for this one's.
 */
function forMigrator(db: Db): Db {
  async function getTables(): Promise<{ name: string }[]> {
    const found = [];
    for (const name of [DEFAULT_MIGRATION_TABLE, DEFAULT_MIGRATION_LOCK_TABLE]) {
      try {
        await sql`select 1 from ${sql.table(name)} where 1 = 0`.execute(db);
        found.push({ name });
      } catch (error) {
        if (!isMissingTable(error)) throw error;
      }
    }
    return found;
  }
  return Object.defineProperty(db.withTables(), 'introspection', { value: { getTables } }) as Db;
}

async function load({ path }: SourceFile, direction: Direction): Promise<Migration['up']> {
  const exported = (await importFile(path))[direction];
  if (typeof exported === 'function') return exported as Migration['up'];
  const message = `${shortPath(path)} has no ${direction}(). Export a function ${direction}(db) from it.`;
  throw new ForecourtError('MIGRATION_INVALID', message);
}

function fileToUndo({ files }: Run, name: string): SourceFile {
  const file = files.find((it) => it.name === name);
  if (file) return file;
  const message = `The migration ${name} was applied, but its file is gone. Restore the file to roll it back.`;
  throw new ForecourtError('MIGRATION_INVALID', message);
}

function whatIsLeft(db: Db, statements: readonly string[]): string {
  const changes = statements.filter((it) => !/^\s*(select|show)\b/i.test(it));
  if (dialectOf(db) !== 'mysql' || changes.length === 0) return 'It changed nothing. Correct it, and run it again.';
  const lines = changes.slice(0, 50).map((it) => `\n  ${it.slice(0, 300)}`);
  if (changes.length > lines.length) lines.push(`\n  and ${changes.length - lines.length} more`);
  return `MySQL cannot roll back a migration. Undo these statements of it by hand, then run it again:${lines.join('')}`;
}

async function runFile({ statements }: Run, file: SourceFile, direction: Direction, db: Db): Promise<void> {
  const change = await load(file, direction);
  const start = statements.length;
  try {
    await (dialectOf(db) === 'sqlite' ? keepingForeignKeys(db, () => change(db)) : change(db));
    // Deferred constraints would otherwise fail at the commit, where no file is known.
    if (dialectOf(db) === 'postgres') await sql`set constraints all immediate`.execute(db);
  } catch (cause) {
    const fault = valueMask(cause)(cause instanceof Error ? cause.message : String(cause)).replace(/\.$/, '');
    const message = `${shortPath(file.path)} failed in ${direction}(): ${fault}. ${whatIsLeft(db, statements.slice(start))}`;
    throw new ForecourtError('MIGRATION_FAILED', message, { cause });
  }
}

/** Runs the next step through kysely's Migrator. Returns its name, or `undefined` if there was none. */
async function step(run: Run, direction: Direction): Promise<string | undefined> {
  // Applied migrations are listed even if their files are gone, as the Migrator would otherwise refuse to run.
  const applied = await appliedMigrations(run.db);
  const migrations: Record<string, Migration> = {};
  for (const { name } of [...applied, ...run.files]) {
    const perform = (db: Db): Promise<void> => runFile(run, fileToUndo(run, name), direction, db);
    migrations[name] = { up: perform, down: perform };
  }
  const provider = { getMigrations: () => Promise.resolve(migrations) };
  const migrator = new Migrator({ db: forMigrator(run.db), provider, allowUnorderedMigrations: true });
  const { error, results } = await (direction === 'up' ? migrator.migrateUp() : migrator.migrateDown());
  if (error) throw error as Error;
  return results?.[0]?.migrationName;
}

/** Runs up to `count` steps, each in its own transaction, while other processes wait. */
function runSteps(run: Run, direction: Direction, count: number): Promise<string[]> {
  return run.db.connection().execute(async (db) => {
    const { adapter } = db.getExecutor();
    const lock = { lockTable: DEFAULT_MIGRATION_LOCK_TABLE, lockRowId: MIGRATION_LOCK_ID };
    const next = (): Promise<string | undefined> => step({ ...run, db }, direction);
    const done: string[] = [];
    // The Migrator takes this lock too, but only after it has made its tables, and only for one step.
    await adapter.acquireMigrationLock(db, lock);
    try {
      while (done.length < count) {
        const name = await (dialectOf(db) === 'sqlite' ? inSqliteTransaction(db, next) : next());
        if (name === undefined) break;
        done.push(name);
      }
      return done;
    } catch (error) {
      if (!(error instanceof ForecourtError) || done.length === 0) throw error;
      const before = `${direction === 'up' ? 'Applied' : 'Rolled back'} before that: ${done.join(', ')}.`;
      throw new ForecourtError(error.code, `${error.detail}\n${before}`, { cause: error.cause });
    } finally {
      // A lost connection has released the lock.
      await adapter.releaseMigrationLock(db, lock).catch(() => undefined);
    }
  });
}

/** Applies the pending migrations, and returns their names. None runs unless all of them load. */
export async function migrate(run: Run): Promise<string[]> {
  if (run.files.length === 0) return [];
  const applied = await whenFree(() => appliedMigrations(run.db));
  const pending = run.files.filter((file) => !applied.some(({ name }) => name === file.name));
  for (const file of pending) await load(file, 'up');
  return pending.length > 0 ? runSteps(run, 'up', Infinity) : [];
}

/** Undoes the migrations that were applied last, and returns their names. None is undone unless all can be. */
export async function rollback(run: Run, count: number): Promise<string[]> {
  const latest = (await whenFree(() => appliedMigrations(run.db))).slice(-count);
  for (const { name } of latest) await load(fileToUndo(run, name), 'down');
  return latest.length > 0 ? runSteps(run, 'down', latest.length) : [];
}
