// Needs PostgreSQL and MariaDB to be installed.
import { test } from 'node:test';
import { startMariaDb, startPostgres } from '../support/databases.js';
import { tourWishList } from '../support/wishlist.js';

for (const [name, start] of Object.entries({ PostgreSQL: startPostgres, MariaDB: startMariaDb }))
  test(`the example site runs on ${name} by config alone`, async (t) => tourWishList(t, await start(t)));
