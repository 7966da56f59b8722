import assert from 'node:assert/strict';
import { test } from 'node:test';
import { db } from 'forecourt/plugins/db';
import { sql } from 'kysely';
import { boot } from '../support/app.js';
import { authTableSuite } from '../support/auth-table-suite.js';
import { startMariaDb, startPostgres } from '../support/databases.js';

const open = async (t, database) => (await boot(t, { plugins: [db(database)] })).container.cradle.db;

async function common(t, database, ownId: string, kill: (id: number) => string) {
  await authTableSuite(t, database);
  await t.test('a dropped idle connection is replaced', async (t) => {
    const [victim, admin] = [await open(t, database), await open(t, database)];
    const id = async () => (await sql.raw<{ id: number }>(`select ${ownId} as id`).execute(victim)).rows[0].id;
    const first = await id();
    await sql.raw(kill(first)).execute(admin);
    assert.notEqual(await id().catch(id), first);
  });
  await t.test('transactions that use up the pool and wait for more fail, and free it', async (t) => {
    const kysely = await open(t, database);
    const ask = () => sql`select 1 as one`.execute(kysely);
    const results = await Promise.allSettled(Array.from({ length: 20 }, () => kysely.transaction().execute(ask)));
    assert.ok(results.some(({ reason }) => reason?.code === 'DB_UNAVAILABLE'));
    assert.deepEqual((await ask()).rows, [{ one: 1 }]);
  });
  await t.test('ssl refuses a server without TLS', async (t) => {
    const kysely = await open(t, { ...database, params: { ...database.params, ssl: '1' } });
    await assert.rejects(sql`select 1`.execute(kysely), { status: 503 });
  });
}

test('PostgreSQL', async (t) => {
  await common(t, await startPostgres(t), 'pg_backend_pid()', (id) => `select pg_terminate_backend(${id}, 5000)`);
});

test('MariaDB', async (t) => {
  const database = await startMariaDb(t);
  await common(t, database, 'connection_id()', (id) => `kill ${id}`);
  await t.test('with MyISAM, truncation and no backslash escapes', async (t) => {
    const admin = await open(t, database);
    await sql`drop database test`.execute(admin);
    await sql`create database test`.execute(admin);
    await sql`set global sql_mode = 'NO_BACKSLASH_ESCAPES', global default_storage_engine = MyISAM`.execute(admin);
    await authTableSuite(t, database);
  });
});
