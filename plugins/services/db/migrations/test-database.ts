import { randomBytes } from 'node:crypto';
import { join, resolve } from 'node:path';
import { ForecourtError } from '../../../../kernel/index.js';
import { type Connection, isInMemory, isSqlite } from '../connection.js';

function withName({ adapter, settings }: Connection, dbname: string | undefined): Connection {
  return { adapter, settings: { ...settings, params: { ...settings.params, dbname } } };
}

/** The host is left out, as a server has many spellings, and a replica has the same data. */
function identityOf(connection: Connection): string {
  const { dbname = '' } = connection.settings.params;
  return isSqlite(connection)
    ? resolve(dbname)
    : `${connection.adapter.name === 'pdo_pgsql' ? 'postgres' : 'mysql'} ${dbname}`;
}

/** A new database for one test app. It is created and dropped without a connection to the configured database. */
export class TestDatabase {
  /** @internal */
  readonly connection: Connection;
  readonly #configured: Connection;
  readonly #name: string;
  #isCreated = false;

  /** @internal */
  constructor(configured: Connection, tempFolder: () => string) {
    this.#configured = configured;
    // PostgreSQL cuts a name at 63 bytes.
    const prefix = (configured.settings.params.dbname ?? 'forecourt').replace(/[^\w-]/g, '_').slice(0, 40);
    this.#name = `${prefix}_test_${randomBytes(6).toString('hex')}`;
    if (isInMemory(configured)) this.connection = configured;
    else
      this.connection = withName(configured, isSqlite(configured) ? join(tempFolder(), 'migrated.sqlite') : this.#name);
  }

  /** @internal Returns a connection's settings for the test: one to the configured database goes to this one instead. */
  redirect(other: Connection): Connection {
    if (isInMemory(other) || identityOf(other) !== identityOf(this.#configured)) return other;
    return { ...other, settings: { ...other.settings, params: this.connection.settings.params } };
  }

  /** Creates the empty database. */
  async create(): Promise<void> {
    if (isSqlite(this.connection)) return;
    try {
      await this.#onServer((name) => `create database ${name}`);
      this.#isCreated = true;
    } catch (cause) {
      const message = `Tests need a database of their own, and ${this.#name} could not be created: ${(cause as Error).message}. In [testing], set resources.db to a user who may create databases, or to SQLite.`;
      throw new ForecourtError('DB_TEST_DATABASE', message, { cause });
    }
  }

  /** Drops the database, if `create` made it. An SQLite file goes with its temporary folder. */
  async drop(): Promise<void> {
    if (!this.#isCreated) return;
    this.#isCreated = false;
    await this.#onServer((name, isPostgres) => `drop database ${name}${isPostgres ? ' with (force)' : ''}`);
  }

  async #onServer(statement: (quotedName: string, isPostgres: boolean) => string): Promise<void> {
    const { CompiledQuery } = await import('kysely');
    const isPostgres = this.#configured.adapter.name === 'pdo_pgsql';
    const { adapter, settings } = withName(this.#configured, isPostgres ? 'postgres' : undefined);
    const server = adapter.connect({ ...settings, queryTimeout: undefined });
    const quote = isPostgres ? '"' : '`';
    try {
      await server.executeQuery(CompiledQuery.raw(statement(quote + this.#name + quote, isPostgres)));
    } finally {
      await server.destroy();
    }
  }
}
