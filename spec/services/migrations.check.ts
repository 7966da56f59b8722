import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setTimeout } from 'node:timers/promises';
import { createTestApp } from 'forecourt/testing';
import { sql } from 'kysely';
import { coded } from '../support/app.js';
import { startMariaDb, startPostgres } from '../support/databases.js';
import { creating, fileOf, migrationsSuite, siteWith, tablesOf } from '../support/migrations-suite.js';

const servers = {
  PostgreSQL: {
    start: startPostgres,
    listDatabases: 'select datname from pg_database',
    addUser: ['create user plain', 'grant all on schema public to plain'],
  },
  MariaDB: {
    start: startMariaDb,
    listDatabases: 'show databases',
    addUser: ["create user plain@'127.0.0.1'", "grant all on test.* to plain@'127.0.0.1'"],
  },
};

for (const [name, { start, listDatabases, addUser }] of Object.entries(servers)) {
  test(`migrations on ${name}`, async (t) => {
    const db = await start(t);
    await migrationsSuite(t, db);

    await t.test('test databases are dropped, also after a failed boot', async (t) => {
      const site = siteWith(t, { [fileOf(1, 'boats')]: creating('boats', 'throw new Error("no");') }, db);
      await assert.rejects(createTestApp({ root: site.root }), coded('MIGRATION_FAILED'));
      const { rows } = await sql.raw(listDatabases).execute((await site.boot()).db);
      assert.doesNotMatch(JSON.stringify(rows), /_test_/);
    });

    await t.test('a user who may not create databases gets an error, and not the configured database', async (t) => {
      const admin = await siteWith(t, {}, db).boot();
      for (const statement of addUser) await sql.raw(statement).execute(admin.db);
      const plain = { ...db, params: { ...db.params, username: 'plain' } };
      const { root } = siteWith(t, { [fileOf(1, 'boats')]: creating('boats') }, plain);
      await assert.rejects(createTestApp({ root }), coded('DB_TEST_DATABASE', 'denied', '[testing]'));
      assert.deepEqual(await tablesOf(admin.db), []);
    });
  });
}

test('on SQLite, a migration waits for a lock longer than a query would', { concurrency: true }, async (t) => {
  const waitsFor = (mode) =>
    t.test(mode, async (t) => {
      const { db, migrations } = await siteWith(t, { [fileOf(1, 'boats')]: creating('boats') }).boot();
      await sql.raw(`begin ${mode}`).execute(db);
      const release = setTimeout(6000).then(() => sql`commit`.execute(db));
      const [applied] = await Promise.all([migrations.migrate(), release]);
      assert.deepEqual(applied, ['20270101T000000-boats']);
    });
  await Promise.all(['immediate', 'exclusive'].map(waitsFor));
});

test('on PostgreSQL, applications in two schemas of a database each keep their own migrations', async (t) => {
  const db = await startPostgres(t);
  const files = { [fileOf(1, 'boats')]: creating('boats') };
  const first = await siteWith(t, files, db).boot();
  assert.deepEqual(await first.migrations.migrate(), ['20270101T000000-boats']);
  const setup = ['create user shop', 'create schema authorization shop', 'alter user shop set search_path = shop'];
  for (const statement of setup) await sql.raw(statement).execute(first.db);
  const second = await siteWith(t, files, { ...db, params: { ...db.params, username: 'shop' } }).boot();
  assert.deepEqual(await second.migrations.migrate(), ['20270101T000000-boats']);
  assert.deepEqual(await second.migrations.rollback(1), ['20270101T000000-boats']);
  assert.deepEqual(await tablesOf(first.db), ['boats']);
});
