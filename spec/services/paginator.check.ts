import { test } from 'node:test';
import { startMariaDb, startPostgres } from '../support/databases.js';
import { checkPagedQueries } from '../support/paginator-suite.js';

test('queries are paged on PostgreSQL', async (t) => checkPagedQueries(t, await startPostgres(t)));
test('queries are paged on MariaDB', async (t) => checkPagedQueries(t, await startMariaDb(t)));
