import { type DatabaseConnection, type Dialect, type Driver, Kysely, type Logger } from 'kysely';
import { ForecourtError } from '../../../kernel/index.js';
import { withTimeout } from '../../kit/index.js';
import { connectTimeout } from './errors.js';
import { mysql } from './mysql.js';
import type { Settings } from './settings.js';
import { postgres } from './postgres.js';
import { sqlite } from './sqlite.js';

/** A little longer than the drivers' timeout, so that a driver's own error comes first. */
const acquireTimeout = connectTimeout + 100;

/** Limits the wait for a connection. A transaction that waits for a second connection could otherwise deadlock. */
function acquireWithTimeout(driver: Driver, acquiring: Promise<DatabaseConnection>): Promise<DatabaseConnection> {
  return withTimeout(acquiring, acquireTimeout, () => {
    acquiring.then((connection) => driver.releaseConnection(connection)).catch(() => undefined);
    return new Error(`none came free in ${connectTimeout / 1000} s; inside a transaction, query trx and not db`);
  });
}

/** Makes a driver throw a 503 when it fails to connect. */
function withOutageErrors(driver: Driver & { acquireIfFree?(): DatabaseConnection | undefined }): Driver {
  const acquire = driver.acquireConnection.bind(driver);
  driver.acquireConnection = () => {
    // With no wait there is nothing to limit, and a timer is a large part of what a small query costs.
    const free = driver.acquireIfFree?.();
    if (free) return Promise.resolve(free);
    return acquireWithTimeout(driver, acquire()).catch((cause: NodeJS.ErrnoException) => {
      const message = `No connection to the database (${cause.message || cause.code}). Check it and resources.db.params.`;
      throw new ForecourtError('DB_UNAVAILABLE', message, { status: 503, cause });
    });
  };
  return driver;
}

function adapter(
  dialectOf: (settings: Settings) => Dialect,
): <Tables>(settings: Settings, log?: Logger) => Kysely<Tables> {
  return (settings, log) => {
    const dialect = dialectOf(settings);
    const driver = withOutageErrors(dialect.createDriver());
    return new Kysely({ dialect: Object.assign(dialect, { createDriver: () => driver }), log });
  };
}

export const adapters = {
  pdo_mysql: adapter(mysql),
  mysqli: adapter(mysql),
  pdo_pgsql: adapter(postgres),
  pdo_sqlite: adapter(sqlite),
};
