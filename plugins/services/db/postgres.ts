import { type Dialect, type PostgresCursorConstructor, PostgresDialect, type PostgresPoolClient } from 'kysely';
import type { CustomTypesConfig, PoolClient, QueryResult } from 'pg';
import { columnTextOf, withColumnText } from '../../../views/index.js';
import { connectTimeout, queryTimedOut } from './errors.js';
import { isFromJsonColumn, readInteger, readJson } from './portable-values.js';
import { PostgresCursor } from './postgres-cursor.js';
import type { Settings } from './settings.js';

type Parser = (text: string) => unknown;

const oid = { bit: 1560, numeric: 1700, timestamptz: 1184, textArray: 1009 };
/** date, timestamp and timestamptz, and arrays of each. */
const dateOids = [1082, 1114, oid.timestamptz];
const dateArrayOids = [1182, 1115, 1185];

const mapItems = (value: unknown, parse: Parser): unknown =>
  Array.isArray(value) ? value.map((item) => mapItems(item, parse)) : value === null ? null : parse(value as string);

/** The parsers that `types = portable` replaces, by type. */
function portableParsers(textArray: Parser): Map<number, Parser> {
  return new Map<number, Parser>([
    [20, readInteger], // bigint
    [1016, (text) => mapItems(textArray(text), readInteger)], // bigint[]
    [1231, textArray], // numeric[]
    [1082, String], // date
    [1182, textArray], // date[]
    [114, readJson], // json
    [3802, readJson], // jsonb
  ]);
}

/** A sum of bigints is a `numeric` that belongs to no table and has no fraction. */
function readWholeSums({ fields, rows }: QueryResult<Record<string, unknown>>): void {
  // Of two columns with one name, the row has the last.
  for (const { name, dataTypeID, tableID, dataTypeModifier } of new Map(fields.map((it) => [it.name, it])).values()) {
    if (dataTypeID !== oid.numeric || tableID !== 0 || dataTypeModifier !== -1) continue;
    for (const row of rows) if (/^-?\d+$/.test(row[name] as string)) row[name] = readInteger(row[name] as string);
  }
}

/** pg's parsers, except that a date without a zone is read as UTC, and `bit(1)` as a number. */
function typeParsers(types: CustomTypesConfig, { timeZone, types: mode }: Settings): CustomTypesConfig {
  const standard = types.getTypeParser as (id: number, format?: string) => Parser;
  const replaced = mode === 'portable' ? portableParsers(standard(oid.textArray)) : undefined;

  function inUtc(parsed: unknown, text: unknown): unknown {
    if (Array.isArray(parsed)) return parsed.map((item, index) => inUtc(item, (text as unknown[])[index]));
    // Null, infinity, or the result of a parser that the application gave pg.
    if (!(parsed instanceof Date) || typeof text !== 'string') return parsed;
    const [, day, time = ' 00:00:00', offset = '+00', era = ''] = /^(\S+)( [\d:.]+)?([+-]\S+)?( BC)?$/.exec(text) ?? [];
    const date = standard(oid.timestamptz)(`${day}${time}${offset}${era}`);
    return date instanceof Date ? withColumnText(date, text) : parsed;
  }

  function getTypeParser(id: number, format?: string): Parser {
    if (replaced?.has(id)) return replaced.get(id)!;
    const parse = standard(id, format);
    // The text "0" would count as true.
    if (id === oid.bit) return (text) => (text.length === 1 ? Number(text) : parse(text));
    if (timeZone === 'process') return parse;
    if (dateOids.includes(id)) return (text) => inUtc(parse(text), text);
    if (dateArrayOids.includes(id)) return (text) => inUtc(parse(text), standard(oid.textArray)(text));
    return parse;
  }
  return { getTypeParser };
}

/** Writes dates in UTC. pg would use the process's zone, and a column without a zone drops the offset. */
function toPostgres(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(toPostgres);
  if (!(value instanceof Date) || Number.isNaN(value.getTime())) return value;
  const year = value.getUTCFullYear();
  const rest = value.toISOString().replace(/^[+-]?\d+|Z$/g, '');
  return (
    columnTextOf(value) ?? `${String(year < 1 ? 1 - year : year).padStart(4, '0')}${rest}+00:00${year < 1 ? ' BC' : ''}`
  );
}

/** A pooled client that converts dates, reports timeouts, and leaves the pool if the server ends it. */
function wrap(client: PoolClient, { queryTimeout, timeZone, types }: Settings): PostgresPoolClient {
  let isBroken = false;
  async function query(sql: string, parameters: unknown[]): Promise<{ command: string; rows: unknown[] }> {
    // The server has rolled back already, and a second error would hide the first.
    if (isBroken && sql === 'rollback') return { command: 'ROLLBACK', rows: [] };
    const started = performance.now();
    try {
      // pg would write an array as PostgreSQL's own kind.
      const values = parameters.map((it) => (isFromJsonColumn(it) ? JSON.stringify(it) : it));
      const result = await client.query(sql, timeZone === 'process' ? values : values.map(toPostgres));
      // Several statements give a list of results.
      if (types === 'portable') [result].flat().forEach(readWholeSums);
      return result;
    } catch (error) {
      const { code = '', message } = error as NodeJS.ErrnoException;
      const isUnresponsive = message === 'Query read timeout';
      // The server's error arrives before the socket closes, so the pool cannot know yet.
      isBroken ||=
        isUnresponsive ||
        /^(08|57P0|25P0[34]|E[A-Z]{3})/.test(code) ||
        /^Connection terminated|not queryable/.test(message);
      // An administrator's cancellation has the same code as a timeout.
      const isTimeout =
        queryTimeout && (isUnresponsive || (code === '57014' && performance.now() - started >= queryTimeout));
      if (isUnresponsive) void client.end();
      throw isTimeout ? queryTimedOut(queryTimeout, error) : error;
    }
  }
  return {
    query: (sql: string | PostgresCursor, values: unknown[]) =>
      typeof sql === 'string' ? query(sql, values) : sql.on(query),
    release: (discard?: boolean) => client.release(discard || isBroken),
  } as PostgresPoolClient;
}

/** The dialect for `pdo_pgsql`. */
export function postgres(settings: Settings): Dialect {
  const { params, queryTimeout, timeZone } = settings;
  const setup = ['set datestyle to iso'];
  if (timeZone === 'UTC') setup.push("set time zone 'UTC'");
  if (queryTimeout) setup.push(`set statement_timeout to ${queryTimeout}`);
  return new PostgresDialect({
    cursor: PostgresCursor as PostgresCursorConstructor,
    async pool() {
      const { default: pg } = await import('pg');
      const pool = new pg.Pool({
        host: params.unix_socket ?? params.host,
        port: params.port,
        user: params.username,
        password: params.password,
        database: params.dbname,
        ssl: params.ssl,
        connectionTimeoutMillis: connectTimeout,
        // The server ends a slow query. This later limit is for a server that has stopped responding.
        query_timeout: queryTimeout && Math.min(queryTimeout + connectTimeout, 2 ** 31 - 1),
        types: typeParsers(pg.types, settings),
        // eslint-disable-next-line @typescript-eslint/no-misused-promises -- the pool awaits it
        onConnect: (client) => client.query(setup.join('; ')),
      });
      // Without listeners these would end the process. The pool drops the connection, and a query on it fails by itself.
      const ignore = (): void => undefined;
      pool.on('error', ignore).on('connect', (client) => client.on('error', ignore));
      return { connect: async () => wrap(await pool.connect(), settings), end: () => pool.end() };
    },
  });
}
