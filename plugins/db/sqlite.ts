import { resolve } from 'node:path';
import { type DatabaseConnection, type Dialect, type SqliteDatabase, SqliteDialect, SqliteDriver } from 'kysely';
import type { Database, JSValue } from 'node-sqlite3-wasm';
import { ForecourtError } from '../../kernel/index.js';
import type { Params } from './params.js';
import { claim, recover } from './sqlite-lock.js';

function bindable(value: unknown): JSValue {
  if (value instanceof Date) return value.toISOString();
  // The driver would cut the text short there, and so match or store something else.
  if (typeof value === 'string' && value.includes('\0')) {
    throw new ForecourtError('DB_VALUE', 'SQLite text cannot hold a NUL character. Remove it, or pass a Buffer.');
  }
  return value as JSValue;
}

/** Only the text tells whether a statement gives rows, as the driver does not. */
function givesRows(sql: string): boolean {
  const words = sql.replace(/'[^']*'|"[^"]*"|--.*|\/\*[^]*?\*\//g, ' ');
  const writes = /^\s*(insert|update|delete|replace)\b|^\s*with\b[^]*\)\s*(insert|update|delete|replace\s+into)\b/i;
  return !writes.test(words) || /\breturning\b/i.test(words);
}

class Driver extends SqliteDriver {
  readonly #file: string | undefined;
  readonly #open: () => Promise<Database>;
  #release?: () => void;

  constructor(file: string | undefined) {
    let database: Database | undefined;
    const all = (sql: string, values: readonly unknown[]): unknown[] => database!.all(sql, values.map(bindable));
    const facade: SqliteDatabase = {
      close: () => database?.close(),
      prepare: (sql) => ({
        reader: givesRows(sql),
        all: (values) => all(sql, values),
        iterate: (values) => all(sql, values).values(),
        run: (values) => database!.run(sql, values.map(bindable)),
      }),
    };
    super({ database: facade });
    this.#file = file;
    this.#open = async () => (database ??= new (await import('node-sqlite3-wasm')).default.Database(file));
  }

  override async acquireConnection(): Promise<DatabaseConnection> {
    const connection = await super.acquireConnection();
    try {
      if (this.#file) this.#release = await claim(this.#file);
      const database = await this.#open();
      if (this.#file) recover(this.#file, () => database.get('pragma schema_version'));
      return connection;
    } catch (error) {
      await this.releaseConnection();
      throw error;
    }
  }

  override async releaseConnection(): Promise<void> {
    try {
      this.#release?.();
    } finally {
      await super.releaseConnection();
    }
  }
}

export function sqlite({ dbname }: Params): Dialect {
  if (!dbname) throw new ForecourtError('PLUGIN_OPTIONS', 'Correct db.params.dbname: expected a file or ":memory:"');
  const driver = new Driver(dbname === ':memory:' ? undefined : resolve(dbname));
  // The dialect needs its configuration only for the driver that is replaced here.
  return Object.assign(new SqliteDialect({} as never), { createDriver: () => driver });
}
