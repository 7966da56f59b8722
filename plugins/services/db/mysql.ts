import { connect, isIP, type Socket } from 'node:net';
import { promisify } from 'node:util';
import { type DatabaseConnection, type Dialect, MysqlAdapter, MysqlDialect, MysqlDriver } from 'kysely';
import type { ConnectionOptions, Pool } from 'mysql2';
import { connectTimeout } from './errors.js';
import { MysqlCompiler } from './mysql-compiler.js';
import { MysqlConnection } from './mysql-connection.js';
import type { Settings } from './settings.js';

function charsetOf({ params: { charset = '' }, utf8InLatin1 }: Settings): string {
  if (utf8InLatin1) return 'latin1';
  // The server converts to and from each column's character set. mysql2's own tables differ from the server's.
  return /^(binary|utf8mb4_\w+)$/i.test(charset) ? charset : 'utf8mb4';
}

/** mysql2 gives TLS no name for an IP address. Node then checks the socket's `_host`, or else "localhost". */
function socketTo(host: string, port: number): Socket {
  return Object.assign(connect({ host, port, noDelay: true, keepAlive: true }), { _host: host });
}

function connectionOptions(settings: Settings): ConnectionOptions {
  const { host, port = 3306, username, password, dbname, unix_socket, ssl } = settings.params;
  const usesUtc = settings.timeZone !== 'process';
  const isPortable = settings.types === 'portable';
  return {
    host,
    port,
    user: username,
    password,
    database: dbname,
    socketPath: unix_socket,
    charset: charsetOf(settings),
    ssl: ssl ? { verifyIdentity: true, ...(ssl === true ? {} : ssl) } : undefined,
    stream: ssl && host && isIP(host) && !unix_socket ? () => socketTo(host, port) : undefined,
    supportBigNumbers: true,
    dateStrings: usesUtc || (isPortable && ['DATE']),
    jsonStrings: isPortable,
    timezone: usesUtc ? 'Z' : 'local',
    connectTimeout,
  };
}

class Driver extends MysqlDriver {
  readonly #settings: Settings;
  #pool!: Pool;

  constructor(settings: Settings) {
    // Only kysely's transaction statements are inherited, and they need no configuration.
    super({} as never);
    this.#settings = settings;
  }

  override async init(): Promise<void> {
    const { createPool } = await import('mysql2');
    // The driver escapes values with backslashes, so a server that ignores those would read values as SQL.
    const setup = ["sql_mode = replace(@@sql_mode, 'NO_BACKSLASH_ESCAPES', '')"];
    if (this.#settings.timeZone === 'UTC') setup.push("time_zone = '+00:00'");
    this.#pool = createPool(connectionOptions(this.#settings)).on('connection', (connection) => {
      connection.query(`set ${setup.join(', ')}`, (error) => {
        if (error) connection.destroy();
      });
    });
  }

  override acquireConnection(): Promise<DatabaseConnection> {
    return new Promise((resolve, reject) => {
      this.#pool.getConnection((error, raw) => {
        if (error) reject(error);
        else resolve(new MysqlConnection(raw, this.#settings, (threadId) => this.#killQuery(threadId)));
      });
    });
  }

  override releaseConnection(connection: DatabaseConnection): Promise<void> {
    (connection as MysqlConnection).release();
    return Promise.resolve();
  }

  override destroy(): Promise<void> {
    return promisify(this.#pool.end.bind(this.#pool))();
  }

  /** Uses a connection of its own, as slow queries may have filled the pool. */
  async #killQuery(threadId: number): Promise<void> {
    const { createConnection } = await import('mysql2/promise');
    const connection = await createConnection(connectionOptions(this.#settings));
    try {
      await connection.query({ sql: `kill query ${threadId}`, timeout: connectTimeout });
      await connection.end();
    } finally {
      connection.destroy();
    }
  }
}

/** Without this, kysely drops the rows of MariaDB's `returning`. */
class ReturningAdapter extends MysqlAdapter {
  override get supportsReturning(): boolean {
    return true;
  }
}

/** The dialect for `pdo_mysql` and `mysqli`. */
export function mysql(settings: Settings): Dialect {
  return Object.assign(new MysqlDialect({} as never), {
    createDriver: () => new Driver(settings),
    createAdapter: () => (settings.types === 'portable' ? new ReturningAdapter() : new MysqlAdapter()),
    createQueryCompiler: () => new MysqlCompiler(),
  });
}
