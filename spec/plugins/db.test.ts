import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { setImmediate } from 'node:timers/promises';
import { authTable } from 'forecourt/plugins/authTable';
import { db } from 'forecourt/plugins/db';
import { sql } from 'kysely';
import { boot, coded, projectRoot, tempFolder } from '../support/app.js';
import { warningsOf } from '../support/ini.js';

const open = async (t, dbname) =>
  (await boot(t, { plugins: [db({ adapter: 'pdo_sqlite', params: { dbname } })] })).container.cradle.db;

test('without options neither plugin registers a service', async (t) => {
  const { container } = await boot(t, { plugins: [db(), authTable()] });
  assert.deepEqual([container.hasRegistration('db'), container.hasRegistration('authAdapter')], [false, false]);
});

test('a SQLite file is made on first use, and two applications take turns with it', async (t) => {
  const file = join(tempFolder(t), 'data', 'site.db');
  const both = [await open(t, file), await open(t, file)];
  assert.equal(existsSync(file), false);
  await sql`create table notes (id integer primary key, text)`.execute(both[0]);
  const add = (it) => it.insertInto('notes').values({ text: 'returning' }).executeTakeFirst();
  const results = await Promise.all(both.map((it) => it.transaction().execute(add)));
  assert.deepEqual(results.map((it) => it.insertId).sort(), [1n, 2n]);
  assert.deepEqual(await both[1].deleteFrom('notes').where('id', '=', 2).returning('id').execute(), [{ id: 2 }]);
  await assert.rejects(sql`select ${'a\0b'}`.execute(both[0]), coded('DB_VALUE'));
});

test('a process killed in a transaction leaves neither its lock nor its changes', async (t) => {
  const file = join(tempFolder(t), 'site.db');
  const kysely = await open(t, file);
  await sql`create table notes as with recursive n(i) as (select 1 union all select i + 1 from n where i < 500)
    select 'old' state, zeroblob(2000) filler from n`.execute(kysely);
  const script = `import sqlite from 'node-sqlite3-wasm';
    new sqlite.Database(process.argv[1]).exec("pragma cache_size = 5; begin; update notes set state = 'new'");
    process.kill(process.pid, 'SIGKILL');`;
  await once(spawn(process.execPath, ['--input-type=module', '-e', script, file], { cwd: projectRoot }), 'close');
  assert.ok(existsSync(`${file}.lock`));
  const { rows } = await sql`select distinct state from notes`.execute(await open(t, file));
  assert.deepEqual(rows, [{ state: 'old' }]);
});

test("PHP's TLS settings stop the boot", async (t) => {
  for (const params of [{ sslmode: 'require' }, { driver_options: { 1009: 'ca.pem' } }])
    await assert.rejects(
      boot(t, { plugins: [db({ adapter: 'mysqli', params })] }),
      coded('PLUGIN_OPTIONS', 'params.ssl'),
    );
});

test('a transaction that waits for its own connection fails, and frees it', async (t) => {
  const kysely = await open(t, ':memory:');
  await sql`select 1`.execute(kysely);
  t.mock.timers.enable({ apis: ['setTimeout'] });
  const stuck = kysely.transaction().execute(() => sql`select 1`.execute(kysely));
  await setImmediate();
  t.mock.timers.tick(6000);
  t.mock.timers.reset();
  await assert.rejects(stuck, coded('DB_UNAVAILABLE', 'trx'));
  assert.deepEqual((await sql`select 2 two`.execute(kysely)).rows, [{ two: 2 }]);
});

test('a parameter that PHP does not know either is a warning', async (t) => {
  const app = await boot(t, { plugins: [db({ adapter: 'mysqli', params: { sll: '1', persistent: '1' } })] });
  assert.deepEqual(
    warningsOf(app).map((it) => /"(\w+)"/.exec(it)[1]),
    ['sll'],
  );
});
