import { type DatabaseConnection, type Dialect, type Driver, Kysely, MysqlDialect, PostgresDialect } from 'kysely';
import { ForecourtError } from '../../kernel/index.js';
import { inTime } from '../in-time.js';
import type { Params } from './params.js';
import { sqlite } from './sqlite.js';

const connectTimeout = 5000;
/** A little longer, so that a driver can give its own reason first. */
const waitLimit = connectTimeout + 100;

function mysql({ host, port, username, password, dbname, charset, unix_socket, ssl }: Params): Dialect {
  return new MysqlDialect({
    async pool() {
      const { createPool } = await import('mysql2');
      const pool = createPool({
        host,
        port,
        user: username,
        password,
        database: dbname,
        socketPath: unix_socket,
        // MySQL's "utf8" lacks the four-byte characters.
        charset: !charset || /^utf-?8$/i.test(charset) ? 'utf8mb4' : charset,
        ssl: ssl ? { verifyIdentity: true, ...(ssl === true ? {} : ssl) } : undefined,
        supportBigNumbers: true,
        connectTimeout,
      });
      // The driver escapes values with backslashes, so a server that ignores those would read values as SQL.
      return pool.on('connection', (connection) => {
        connection.query("set sql_mode = replace(@@sql_mode, 'NO_BACKSLASH_ESCAPES', '')", (error) => {
          if (error) connection.destroy();
        });
      });
    },
  });
}

function postgres({ host, port, username, password, dbname, unix_socket, ssl }: Params): Dialect {
  return new PostgresDialect({
    async pool() {
      const { default: pg } = await import('pg');
      const pool = new pg.Pool({
        host: unix_socket ?? host,
        port,
        user: username,
        password,
        database: dbname,
        ssl,
        connectionTimeoutMillis: connectTimeout,
      });
      // Unheard, these would end the process. The pool drops the connection, and a query on it fails by itself.
      const ignore = (): void => undefined;
      return pool.on('error', ignore).on('connect', (client) => client.on('error', ignore));
    },
  });
}

/** A transaction that waits for a second connection would otherwise hold its own, and so block every query, for ever. */
function acquireInTime(driver: Driver, acquiring: Promise<DatabaseConnection>): Promise<DatabaseConnection> {
  return inTime(acquiring, waitLimit, () => {
    acquiring.then((connection) => driver.releaseConnection(connection)).catch(() => undefined);
    return new Error(`none came free in ${connectTimeout / 1000} s; inside a transaction, query trx and not db`);
  });
}

/** Gives a failure to connect the status 503, whichever driver it came from. */
function reportingOutages(driver: Driver): Driver {
  const acquire = driver.acquireConnection.bind(driver);
  driver.acquireConnection = () =>
    acquireInTime(driver, acquire()).catch((cause: NodeJS.ErrnoException) => {
      const message = `No connection to the database (${cause.message || cause.code}). Check it and resources.db.params.`;
      throw new ForecourtError('DB_UNAVAILABLE', message, { status: 503, cause });
    });
  return driver;
}

function adapter(dialectOf: (params: Params) => Dialect): <Tables>(params: Params) => Kysely<Tables> {
  return (params) => {
    const dialect = dialectOf(params);
    const driver = reportingOutages(dialect.createDriver());
    return new Kysely({ dialect: Object.assign(dialect, { createDriver: () => driver }) });
  };
}

export const adapters = {
  pdo_mysql: adapter(mysql),
  mysqli: adapter(mysql),
  pdo_pgsql: adapter(postgres),
  pdo_sqlite: adapter(sqlite),
};
