import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { DatabaseSyncInstance, StatementSyncInstance } from '@photostructure/sqlite';
import type { QueryResult } from 'kysely';
import { ForecourtError } from '../../../kernel/index.js';
import { columnTextOf } from '../../../views/index.js';
import { queryTimedOut, unsupportedValue } from './errors.js';
import { isFromJsonColumn } from './portable-values.js';
import { type Reader, readerOf } from './sqlite-values.js';

type Row = Record<string, unknown>;
type DriverError = Error & { errcode?: number };

interface Prepared {
  statement: StatementSyncInstance;
  writes: boolean;
  hasRows: boolean;
  /** Never used. V8 does not see a statement's native memory, and this makes it collect dropped statements in time. */
  ballast: Buffer;
  /** For portable types: the readers of the result's columns, and when they were looked up. */
  columns?: { readers: [string, Reader][]; count: number; time: number };
}

const quotedOrComment = /'[^']*'|"[^"]*"|`[^`]*`|\[[^\]]*\]|--[^\n]*|\/\*[^]*?\*\//g;
const nameCharacter = /[\w$\u0080-\uffff]/.source;
const quotedOrPlaceholder = new RegExp(
  `${quotedOrComment.source}|(\\?\\d*|(?:[:@]|(?<!${nameCharacter})\\$)${nameCharacter}+)`,
  'g',
);
const write = /^\s*(insert|update|delete|replace)\b|^\s*with\b[^]*\)\s*(insert|update|delete|replace\s+into)\b/i;
/** The most statements that are kept, and the most characters of SQL in them all. */
const cacheLimit = { count: 200, length: 500_000 };
/** About how much memory a statement takes for each character of its SQL. */
const bytesPerCharacter = 32;
/** Milliseconds for which column types are reused. Another process may change them, and a look-up costs more than a query. */
const columnsLifetime = 100;
const staleSnapshot = 517;

/** Whether waiting for another process can help. The driver leaves the code out of some errors, so the message decides. */
export function isBusy({ message, errcode }: DriverError): boolean {
  return message.endsWith('database is locked') && errcode !== staleSnapshot;
}

/** The driver binds a positive number below this as the integer 0. */
const isTiny = (value: unknown): value is number => typeof value === 'number' && value > 0 && value < Number.EPSILON;

function toSqlite(value: unknown): unknown {
  if (value instanceof Date) return value.toISOString();
  if (typeof value === 'string' && value.includes('\0')) {
    // The driver would cut the text short there, and so match or store something else.
    throw new ForecourtError('DB_VALUE', 'SQLite text cannot hold a NUL character. Remove it, or pass a Buffer.');
  }
  if (isTiny(value)) return String(value);
  // The driver binds a whole number past 32 bits as a float, which a text column stores with ".0".
  if (Number.isSafeInteger(value)) return BigInt(value as number);
  if (value === null || value instanceof Uint8Array) return value;
  if (['string', 'number', 'bigint', 'boolean'].includes(typeof value)) return value;
  if (isFromJsonColumn(value)) return JSON.stringify(value);
  throw unsupportedValue(value);
}

/** Writes a timestamp back as the text that it was read from, and an integer past 64 bits as text. */
function toPortableSqlite(value: unknown): unknown {
  if (typeof value === 'bigint' && BigInt.asIntN(64, value) !== value) return String(value);
  return (value instanceof Date && columnTextOf(value)) || toSqlite(value);
}

/** Converts rows by their columns' declared types, which SQLite traces through aliases, joins, views and subqueries. */
function makePortable(rows: Row[], prepared: Prepared, now: number): void {
  if (rows.length === 0) return;
  const count = Object.keys(rows[0]!).length;
  if (prepared.columns?.count !== count || now - prepared.columns.time > columnsLifetime) {
    // Of two columns with one name, the row has the last.
    const byName = new Map(prepared.statement.columns().map(({ name, type }) => [name, readerOf(type ?? '')]));
    const readers = [...byName].filter((entry): entry is [string, Reader] => entry[1] !== undefined);
    prepared.columns = { readers, count, time: now };
  }
  for (const [name, read] of prepared.columns.readers) {
    for (const row of rows) if (row[name] !== null) row[name] = read(row[name]);
  }
}

/** Numbers named placeholders, which the driver does not bind by position, and converts tiny numbers back from text. */
function adaptPlaceholders(sql: string, values: readonly unknown[]): string {
  if (!values.some(isTiny) && !/[:@$]/.test(sql)) return sql;
  const named = new Map<string, number>();
  let highest = 0;
  return sql.replace(quotedOrPlaceholder, (text, placeholder?: string) => {
    if (!placeholder) return text;
    const position = /^\?\d/.test(text) ? Number(text.slice(1)) : (named.get(text) ?? highest + 1);
    highest = Math.max(highest, position);
    if (!text.startsWith('?')) named.set(text, position);
    const numbered = text === '?' ? text : `?${position}`;
    return isTiny(values[position - 1]) ? `(+cast(${numbered} as real))` : numbered;
  });
}

/** Creates the file so that only its owner can read it. SQLite would let every user of the machine read it. */
function createPrivately(file: string): void {
  mkdirSync(dirname(file), { recursive: true });
  try {
    writeFileSync(file, '', { flag: 'wx', mode: 0o600 });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
  }
}

/** Copies a row to an ordinary object. An integer stays a bigint only if a number cannot hold it. */
function fromSqlite(row: Row): Row {
  // The driver's rows have no prototype, and spreading such an object takes V8 three times as long as this loop.
  const copy: Row = Object.hasOwn(row, '__proto__') ? { ['__proto__']: undefined } : {};
  for (const column in row) {
    const value = row[column];
    copy[column] = typeof value === 'bigint' && Number.isSafeInteger(Number(value)) ? Number(value) : value;
  }
  return copy;
}

/** An open SQLite database. Its methods are synchronous, and throw at once if another process holds the lock. */
export class SqliteDatabase {
  readonly #native: DatabaseSyncInstance;
  readonly #statements = new Map<string, Prepared>();
  readonly #isPortable: boolean;
  #cachedLength = 0;
  #isConfigured = false;

  private constructor(native: DatabaseSyncInstance, isPortable: boolean) {
    this.#isPortable = isPortable;
    this.#native = native;
  }

  /** Loads the driver and opens a file, which is created with its folder if need be, or `:memory:`. */
  static async open(file: string, isPortable: boolean): Promise<SqliteDatabase> {
    const { DatabaseSync } = await import('@photostructure/sqlite').catch((cause: unknown) => {
      const message = `The SQLite driver did not load on ${process.platform}-${process.arch}. Install without --omit=optional, on a platform that @photostructure/sqlite supports.`;
      throw new ForecourtError('DB_UNAVAILABLE', message, { status: 503, cause });
    });
    if (file !== ':memory:') createPrivately(file);
    // SQLite's own wait for a lock would block the event loop.
    return new SqliteDatabase(new DatabaseSync(file, { timeout: 0, defensive: false }), isPortable);
  }

  get inTransaction(): boolean {
    return this.#native.isOpen && this.#native.isTransaction;
  }

  /** Runs one statement. With a timeout, a read is stopped at the first row that arrives after `started + timeout`. */
  run(sql: string, values: readonly unknown[], started: number, timeout?: number): QueryResult<Row> {
    this.#configure();
    const parameters = values.map(this.#isPortable ? toPortableSqlite : toSqlite);
    const prepared = this.#prepare(adaptPlaceholders(sql, values));
    const result = this.#execute(prepared, parameters, started, timeout);
    if (this.#isPortable) makePortable(result.rows, prepared, started);
    return result;
  }

  #execute(prepared: Prepared, parameters: unknown[], started: number, timeout?: number): QueryResult<Row> {
    const { statement, writes, hasRows } = prepared;
    if (!hasRows) {
      const { changes, lastInsertRowid } = statement.run(...parameters);
      return { insertId: BigInt(lastInsertRowid), numAffectedRows: BigInt(changes), rows: [] };
    }
    try {
      if (writes || !timeout) return { rows: (statement.all(...parameters) as Row[]).map(fromSqlite) };
    } catch (error) {
      if (writes && isBusy(error as Error)) this.#throwIfStale();
      throw error;
    }
    const rows: Row[] = [];
    const iterator = statement.iterate(...parameters) as IterableIterator<Row>;
    try {
      for (const row of iterator) {
        if (performance.now() - started > timeout) throw queryTimedOut(timeout);
        rows.push(fromSqlite(row));
      }
    } finally {
      iterator.return?.();
    }
    return { rows };
  }

  /** Throws if another process has written since this transaction read. `all()` reports that as an ordinary lock. */
  #throwIfStale(): void {
    try {
      // Inside a transaction this always fails, but it asks for the write lock first, and its error has a code.
      if (this.inTransaction) this.#native.exec('begin immediate');
    } catch (error) {
      if ((error as DriverError).errcode === staleSnapshot) throw error;
    }
  }

  close(): void {
    // The driver keeps the file open until its statements are garbage collected, so do here what closing would.
    try {
      if (this.inTransaction) this.#native.exec('rollback');
      this.#native.exec('pragma wal_checkpoint(truncate)');
    } catch {
      // The file is locked or read-only. Committed rows are safe in the write-ahead log.
    }
    this.#statements.clear();
    this.#native.close();
  }

  /** Sets the pragmas. This needs a read lock, so it is part of the first query, which waits for locks. */
  #configure(): void {
    if (this.#isConfigured) return;
    // In WAL mode the driver's default can lose the last commits in a power cut.
    this.#native.exec('pragma synchronous = full; pragma temp_store = memory');
    this.#isConfigured = true;
  }

  /** Statements are reused because the driver frees them only at garbage collection. */
  #prepare(sql: string): Prepared {
    const cached = this.#statements.get(sql);
    if (cached) return cached;
    const statement = this.#native.prepare(sql);
    statement.setReadBigInts(true);
    const words = sql.replace(quotedOrComment, ' ');
    const writes = write.test(words);
    const ballast = Buffer.allocUnsafeSlow(Math.min(sql.length, cacheLimit.length) * bytesPerCharacter);
    const prepared = { statement, writes, hasRows: !writes || /\breturning\b/i.test(words), ballast };
    if (/^\s*(create|alter|drop|rollback)\b/i.test(words))
      for (const it of this.#statements.values()) it.columns = undefined;
    // Some pragmas take effect when they are prepared.
    if (writes || /^\s*(select|with|begin|commit)\b/i.test(words)) this.#cache(sql, prepared);
    return prepared;
  }

  /** Keeps a statement, and drops the oldest ones until the cache is within its limits. */
  #cache(sql: string, prepared: Prepared): void {
    this.#statements.set(sql, prepared);
    this.#cachedLength += sql.length;
    for (const oldest of this.#statements.keys()) {
      if (this.#statements.size <= cacheLimit.count && this.#cachedLength <= cacheLimit.length) return;
      this.#statements.delete(oldest);
      this.#cachedLength -= oldest.length;
    }
  }
}
