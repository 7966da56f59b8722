// Needs PostgreSQL and MariaDB to be installed.
import { join } from 'node:path';
import { test } from 'node:test';
import { tempFolder } from '../support/app.js';
import { startMariaDb, startPostgres } from '../support/databases.js';
import { schemaSuite } from '../support/schema-suite.js';

const startSqlite = (t) => ({ adapter: 'pdo_sqlite', params: { dbname: join(tempFolder(t), 'site.db') } });

for (const [name, start] of Object.entries({ SQLite: startSqlite, PostgreSQL: startPostgres, MariaDB: startMariaDb }))
  test(`the types of tables on ${name}`, async (t) => schemaSuite(t, await start(t), ['portable', 'driver']));
