import type { Socket } from 'node:net';
import type { DatabaseConnection, QueryResult } from 'kysely';
import type { FieldPacket, PoolConnection, QueryError, ResultSetHeader } from 'mysql2';
import { withTimeout } from '../../kit/index.js';
import { connectTimeout, queryTimedOut } from './errors.js';
import type { MysqlQuery } from './mysql-compiler.js';
import { rowReader, toMysql, toUtf8Bytes } from './mysql-values.js';
import type { Settings } from './settings.js';

type Row = Record<string, unknown>;
/** What mysql2 returns: rows, a summary of a write, or for a procedure a list of both. */
type Result = Row[] | ResultSetHeader | (Row[] | ResultSetHeader)[];
type Fields = FieldPacket[] | (FieldPacket[] | undefined)[] | undefined;

/** Ends the statement that a connection is running, through another connection. */
export type KillQuery = (threadId: number) => Promise<void>;

/** Shutdown, an aborted connection, network errors, a killed connection (MariaDB, MySQL) and an idle timeout. */
const closingErrors = [1053, 1152, 1153, 1158, 1159, 1160, 1161, 1927, 3169, 4031];
const interrupted = 1317;

/** One pooled MySQL connection. It converts values, enforces `queryTimeout`, and leaves the pool if it breaks. */
export class MysqlConnection implements DatabaseConnection {
  readonly #raw: PoolConnection;
  readonly #settings: Settings;
  readonly #kill: KillQuery;
  #failure?: Error;

  constructor(raw: PoolConnection, settings: Settings, kill: KillQuery) {
    this.#raw = raw;
    this.#settings = settings;
    this.#kill = kill;
  }

  async executeQuery<R>(query: MysqlQuery): Promise<QueryResult<R>> {
    // The server has rolled back already, and a second error would hide the first.
    if (this.#failure && query.sql === 'rollback') return { rows: [] };
    const values = query.zoned ? await this.#withDatesConverted(query, query.zoned) : query.parameters;
    const result = await this.#run(query.sql, values).catch((error: Error) => {
      // mysql2's stack ends at the socket. This one reaches the application's code.
      throw Object.assign(error, { stack: `${error.stack}\n${new Error().stack?.replace(/^.*\n/, '')}` });
    });
    if (Array.isArray(result)) return { rows: result as R[] };
    return {
      insertId: BigInt(result.insertId) || undefined,
      numAffectedRows: BigInt(result.affectedRows),
      numChangedRows: BigInt(result.changedRows ?? 0),
      rows: [],
    };
  }

  async *streamQuery<R>({ sql, parameters }: MysqlQuery): AsyncIterableIterator<QueryResult<R>> {
    let read = (row: Row): Row => row;
    const query = this.#raw.query(...this.#encode(sql, parameters));
    query.on('fields', (fields?: FieldPacket[]) => (read = rowReader(fields ?? [], this.#settings)));
    const stream = query.stream();
    // mysql2 reports a lost connection to the connection, and would leave the stream waiting.
    const fail = (error: Error): unknown => stream.destroy(error);
    this.#raw.on('error', fail);
    try {
      for await (const row of stream) yield { rows: [read(row as Row) as R] };
    } catch (error) {
      this.#discardIfFatal(error as QueryError);
      throw error;
    } finally {
      this.#raw.off('error', fail);
    }
  }

  release(): void {
    this.#raw.release();
  }

  #encode(sql: string, values: readonly unknown[]): [string, unknown[]] {
    return [this.#settings.utf8InLatin1 ? toUtf8Bytes(sql) : sql, values.map((it) => toMysql(it, this.#settings))];
  }

  /** Converts ISO text with a zone for date columns, where MySQL rejects it. Text columns get the text unchanged. */
  async #withDatesConverted(
    query: MysqlQuery,
    { table, parameters }: NonNullable<MysqlQuery['zoned']>,
  ): Promise<unknown[]> {
    const name = table.map((part) => `\`${part.replaceAll('`', '``')}\``).join('.');
    const columns = (await this.#run(`show columns from ${name}`, [])) as Row[];
    const types = new Map(columns.map(({ Field, Type }) => [String(Field).toLowerCase(), String(Type)]));
    const values = [...query.parameters];
    for (const { index, column } of parameters) {
      const type = types.get(column.toLowerCase()) ?? '';
      const text = values[index] as string;
      if (!/^(date|timestamp)/.test(type)) continue;
      const date = new Date(text);
      const isInstant = type.startsWith('timestamp') || this.#settings.timeZone === 'process';
      // As in PostgreSQL, a column without a zone keeps the clock time. The server rejects an invalid date.
      if (!isInstant) values[index] = text.replace(/Z$|[+-]\d\d:\d\d$/, '');
      else if (!Number.isNaN(date.getTime())) values[index] = date;
    }
    return values;
  }

  /** Runs a statement, and kills it on the server if it passes the timeout. */
  async #run(sql: string, values: readonly unknown[]): Promise<Result> {
    const { queryTimeout } = this.#settings;
    const running = this.#send(sql, values);
    if (!queryTimeout) return running;
    const settled = Promise.allSettled([running]);
    if (await withTimeout(settled, queryTimeout).catch(() => false)) return running;
    try {
      // Both must be over before the connection is reused, or the kill could hit the next statement.
      await withTimeout(Promise.all([this.#kill(this.#raw.threadId), settled]), connectTimeout);
    } catch (cause) {
      this.#discard(cause as Error);
      throw queryTimedOut(queryTimeout, cause);
    }
    const result = await running.catch((error: QueryError) => {
      throw error.errno === interrupted ? queryTimedOut(queryTimeout, error) : error;
    });
    // A killed select can return a made-up result, as sleep() does. A write that succeeded has been carried out.
    if (Array.isArray(result) && /^[\s(]*(select|with)\b/i.test(sql)) throw queryTimedOut(queryTimeout);
    return result;
  }

  async #send(sql: string, values: readonly unknown[]): Promise<Result> {
    const [result, fields] = await new Promise<[Result, Fields]>((resolve, reject) => {
      if (this.#failure) return reject(this.#failure);
      this.#raw.query(...this.#encode(sql, values), (error, result, fields) => {
        if (!error) return resolve([result as Result, fields]);
        this.#discardIfFatal(error);
        reject(error);
      });
    });
    return this.#convert(result, fields);
  }

  #convert(result: Result, fields: Fields): Result {
    if (!Array.isArray(result) || !fields) return result;
    if (!Array.isArray(fields[0])) return (result as Row[]).map(rowReader(fields as FieldPacket[], this.#settings));
    return result.map((part, index) => this.#convert(part as Result, fields[index] as Fields)) as Result;
  }

  /**
   * Discards the connection after a fatal error. The error arrives before the socket closes, so the pool cannot know.
   */
  #discardIfFatal(error: QueryError): void {
    if (error.fatal || closingErrors.includes(error.errno ?? 0)) this.#discard(error);
  }

  #discard(failure: Error): void {
    this.#failure = failure;
    this.#raw.destroy();
    // mysql2 only half-closes the socket, which a silent server would leave open.
    (this.#raw as PoolConnection & { stream?: Socket }).stream?.destroy();
  }
}
