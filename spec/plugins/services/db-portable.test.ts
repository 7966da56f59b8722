import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { db } from 'forecourt/plugins/db';
import { sql } from 'kysely';
import { boot, tempFolder } from '../../support/app.js';
import { portableSuite } from '../../support/portable-suite.js';

test('portable types on SQLite', (t) =>
  portableSuite(t, { adapter: 'pdo_sqlite', params: { dbname: join(tempFolder(t), 'site.db') } }));

test("a SQLite value that does not fit its column's type is not lost", async (t) => {
  const plugins = [
    db({ adapter: 'pdo_sqlite', params: { dbname: ':memory:' }, types: 'portable', queryTimeout: 9000 }),
  ];
  const { db: kysely } = (await boot(t, { plugins })).services;
  await sql`create table odd (a tinyint(1), b date, c datetime, d json, e decimal(5,2), f boolean)`.execute(kysely);
  const row = { a: 2, b: 'soon', c: 1700000000, d: '{', e: 'free', f: true };
  await kysely.insertInto('odd').values(row).execute();
  assert.deepEqual(await kysely.selectFrom('odd').selectAll().execute(), [row]);
});

test('a zero date in SQLite is written back as it was, with or without a zone', async (t) => {
  const plugins = [db({ adapter: 'pdo_sqlite', params: { dbname: ':memory:' }, types: 'portable' })];
  const { db: kysely } = (await boot(t, { plugins })).services;
  const zero = '0000-00-00 00:00:00';
  await sql`create table visits (seen datetime, sent timestamptz)`.execute(kysely);
  await kysely.insertInto('visits').values({ seen: zero, sent: zero }).execute();
  const row = await kysely.selectFrom('visits').selectAll().executeTakeFirst();
  await kysely.updateTable('visits').set(row).execute();
  const { rows } = await sql`select seen || '' seen, sent || '' sent from visits`.execute(kysely);
  assert.deepEqual(rows, [{ seen: zero, sent: zero }]);
});
