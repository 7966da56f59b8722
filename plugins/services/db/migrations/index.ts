import { existsSync } from 'node:fs';
import type { Services } from '../../../../kernel/index.js';
import { type Connection, isInMemory, isSqlite } from '../connection.js';
import { findMigrations, nextTimestamp, type SourceFile } from './files.js';
import type { Run } from './runner.js';

/** One line of `db status`. */
export interface MigrationStatus {
  /** The file's name without its extension. */
  readonly name: string;
  /** `missing` is a migration that was applied, and whose file is gone. */
  readonly state: 'applied' | 'pending' | 'missing';
  /** The file's absolute path, unless it is missing. */
  readonly path?: string;
  /** When it was applied, as ISO text. */
  readonly appliedAt?: string;
}

/** The `forecourt:migrations` service, which applies and lists the migrations of `resources.db`. */
export class Migrations {
  readonly #services: Services;
  readonly #connection: Connection;

  /** @internal */
  constructor(services: Services, connection: Connection) {
    this.#services = services;
    this.#connection = connection;
  }

  /** The migrations of the application, its modules and its plugins, in order of name. */
  get files(): SourceFile[] {
    return findMigrations(this.#services);
  }

  /** Names a new migration so that it runs last: `create-boats` becomes `20270105T101500-create-boats`. */
  nextName(description: string): string {
    return `${nextTimestamp(this.files)}-${description}`;
  }

  /** Lists every migration with its state. It changes nothing in the database. */
  async status(): Promise<MigrationStatus[]> {
    const { files } = this;
    const connection = this.#connection;
    // Connecting would create the file.
    const isAbsent =
      isSqlite(connection) && !isInMemory(connection) && !existsSync(connection.settings.params.dbname ?? '');
    const applied = isAbsent ? [] : await this.#run((runner, { db }) => runner.appliedMigrations(db));
    const done = applied.map(({ name, timestamp }): MigrationStatus => {
      const path = files.find((file) => file.name === name)?.path;
      return { name, state: path ? 'applied' : 'missing', path, appliedAt: timestamp };
    });
    const pending = files.filter((file) => !applied.some(({ name }) => name === file.name));
    return [...done, ...pending.map(({ name, path }): MigrationStatus => ({ name, state: 'pending', path }))];
  }

  /** Returns the names of the migrations that have not been applied. Without migrations, it does not connect. */
  async pending(): Promise<string[]> {
    if (this.files.length === 0) return [];
    return (await this.status()).filter(({ state }) => state === 'pending').map(({ name }) => name);
  }

  /** Applies the pending migrations, and returns their names. */
  migrate(): Promise<string[]> {
    return this.#run((runner, run) => runner.migrate(run));
  }

  /** Undoes the `count` migrations that were applied last, and returns their names. */
  async rollback(count = 1): Promise<string[]> {
    return count >= 1 ? this.#run((runner, run) => runner.rollback(run, count)) : [];
  }

  /** Uses a connection of its own, so that `queryTimeout` ends neither a long migration nor the wait for the lock. */
  async #run<Result>(work: (runner: typeof import('./runner.js'), run: Run) => Promise<Result>): Promise<Result> {
    const runner = await import('./runner.js');
    const { files } = this;
    const statements: string[] = [];
    if (isInMemory(this.#connection)) return work(runner, { db: this.#services.db, files, statements });
    const { adapter, settings } = this.#connection;
    const db = adapter.connect({ ...settings, queryTimeout: undefined }, ({ level, query }) => {
      if (level === 'query') statements.push(query.sql);
    });
    try {
      return await work(runner, { db, files, statements });
    } finally {
      await db.destroy();
    }
  }
}
