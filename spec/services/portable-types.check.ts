// Needs PostgreSQL and MariaDB to be installed.
import { test } from 'node:test';
import { startMariaDb, startPostgres } from '../support/databases.js';
import { portableSuite } from '../support/portable-suite.js';

for (const [name, start] of Object.entries({ PostgreSQL: startPostgres, MariaDB: startMariaDb }))
  test(`portable types on ${name}`, async (t) => portableSuite(t, await start(t)));
