import { resolve } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import {
  CompiledQuery,
  type DatabaseConnection,
  type Dialect,
  markAsAbortedTransactionErrorOrThrow,
  type QueryResult,
  SqliteDialect,
  SqliteDriver,
  type TransactionSettings,
} from 'kysely';
import { ForecourtError } from '../../../kernel/index.js';
import { withTimeout } from '../../kit/index.js';
import { connectTimeout, queryTimedOut } from './errors.js';
import { Mutex } from './mutex.js';
import type { Settings } from './settings.js';
import { isBusy, SqliteDatabase } from './sqlite-database.js';

const plainBegin = /^\s*begin(\s+transaction)?\s*;?\s*$/i;

/** One caller's use of the application's single connection, from acquiring it to releasing it. */
class Lease implements DatabaseConnection {
  readonly #database: SqliteDatabase;
  readonly #mutex: Mutex;
  readonly #timeout: number | undefined;
  #unlock?: () => void;
  #isUsed = false;

  constructor(database: SqliteDatabase, mutex: Mutex, unlock: () => void, timeout: number | undefined) {
    this.#database = database;
    this.#mutex = mutex;
    this.#unlock = unlock;
    this.#timeout = timeout;
  }

  async executeQuery<Row>({ sql, parameters }: CompiledQuery): Promise<QueryResult<Row>> {
    // A transaction that has read cannot wait for the write lock without a deadlock, so it takes the lock first.
    const statement = plainBegin.test(sql) ? 'begin immediate' : sql;
    const started = performance.now();
    const deadline = started + (this.#timeout ?? connectTimeout);
    for (let busy: unknown; ; ) {
      if (!this.#unlock) await this.#relock(deadline, busy);
      const wasInTransaction = this.#database.inTransaction;
      try {
        const result = this.#database.run(statement, parameters, started, this.#timeout);
        this.#isUsed = true;
        return result as QueryResult<Row>;
      } catch (error) {
        const isAborted = wasInTransaction && !this.#database.inTransaction;
        if (isAborted) markAsAbortedTransactionErrorOrThrow(error);
        if (isAborted || !isBusy(error as Error)) throw error;
        busy = error;
      }
      if (performance.now() >= deadline) throw this.#lockTimedOut(busy);
      // Other requests may use the connection meanwhile, unless this caller has left state on it.
      if (!this.#isUsed && !wasInTransaction) this.release();
      await setTimeout(1 + Math.random() * 10);
    }
  }

  /** Reads all rows first: an open cursor would hold a lock for as long as the consumer takes. */
  async *streamQuery<Row>(query: CompiledQuery): AsyncIterableIterator<QueryResult<Row>> {
    for (const row of (await this.executeQuery<Row>(query)).rows) yield { rows: [row] };
  }

  release(): void {
    this.#unlock?.();
    this.#unlock = undefined;
  }

  async #relock(deadline: number, busy: unknown): Promise<void> {
    const locking = this.#mutex.lock();
    this.#unlock = await withTimeout(locking, Math.max(1, deadline - performance.now()), () => {
      void locking.then((unlock) => unlock());
      return this.#lockTimedOut(busy);
    });
  }

  #lockTimedOut(cause: unknown): ForecourtError {
    if (this.#timeout) return queryTimedOut(this.#timeout, cause);
    const message = `The SQLite database stayed locked for ${connectTimeout / 1000} s. End the transaction that holds it.`;
    return new ForecourtError('DB_UNAVAILABLE', message, { status: 503, cause });
  }
}

/** Keeps one connection, so that pragmas, temporary tables and `:memory:` apply to every query. */
class Driver extends SqliteDriver {
  readonly #file: string;
  readonly #timeout: number | undefined;
  readonly #isPortable: boolean;
  readonly #mutex = new Mutex();
  #database?: SqliteDatabase;

  constructor(file: string, timeout: number | undefined, isPortable: boolean) {
    // Only kysely's commit, rollback and savepoint statements are inherited, and they need no configuration.
    super({} as never);
    this.#file = file;
    this.#isPortable = isPortable;
    this.#timeout = timeout;
  }

  override async init(): Promise<void> {}

  /** Returns the connection if it is open and free. */
  acquireIfFree(): DatabaseConnection | undefined {
    if (!this.#database) return undefined;
    const unlock = this.#mutex.tryLock();
    return unlock && new Lease(this.#database, this.#mutex, unlock, this.#timeout);
  }

  override async acquireConnection(): Promise<DatabaseConnection> {
    const unlock = await this.#mutex.lock();
    try {
      this.#database ??= await SqliteDatabase.open(this.#file, this.#isPortable);
    } catch (error) {
      unlock();
      throw error;
    }
    return new Lease(this.#database, this.#mutex, unlock, this.#timeout);
  }

  override async beginTransaction(connection: DatabaseConnection, settings?: TransactionSettings): Promise<void> {
    const mode = settings?.accessMode === 'read only' ? 'deferred' : 'immediate';
    await connection.executeQuery(CompiledQuery.raw(`begin ${mode}`));
  }

  override releaseConnection(connection?: DatabaseConnection): Promise<void> {
    (connection as Lease).release();
    return Promise.resolve();
  }

  override destroy(): Promise<void> {
    this.#database?.close();
    return Promise.resolve();
  }
}

/** The dialect for `pdo_sqlite`. */
export function sqlite({ params: { dbname = '' }, queryTimeout, types }: Settings): Dialect {
  const driver = new Driver(dbname === ':memory:' ? dbname : resolve(dbname), queryTimeout, types === 'portable');
  // The dialect needs its configuration only for the driver that is replaced here.
  return Object.assign(new SqliteDialect({} as never), { createDriver: () => driver });
}
