import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { DatabaseSync } from '@photostructure/sqlite';
import { authTable } from 'forecourt/plugins/authTable';
import { db } from 'forecourt/plugins/db';
import { CompiledQuery, sql } from 'kysely';
import { boot, coded, controller, projectRoot, tempFolder } from '../../support/app.js';
import { bootIni, warningsOf } from '../../support/ini.js';

const open = async (t, dbname, options = {}) =>
  (await boot(t, { plugins: [db({ adapter: 'pdo_sqlite', params: { dbname }, ...options })] })).container.cradle.db;

test('without options neither plugin registers a service', async (t) => {
  const { container } = await boot(t, { plugins: [db(), authTable()] });
  assert.deepEqual([container.hasRegistration('db'), container.hasRegistration('authAdapter')], [false, false]);
});

test('a SQLite file is made on first use, and two applications share it', async (t) => {
  const file = join(tempFolder(t), 'data', 'site.db');
  const both = [await open(t, file), await open(t, file)];
  assert.equal(existsSync(file), false);
  await sql`create table notes (id integer primary key, text)`.execute(both[0]);
  assert.equal(statSync(file).mode & 0o777, 0o600);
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
  const script = `import { DatabaseSync } from '@photostructure/sqlite';
    new DatabaseSync(process.argv[1]).exec("pragma cache_size = 5; begin; update notes set state = 'new'");
    process.kill(process.pid, 'SIGKILL');`;
  await once(spawn(process.execPath, ['--input-type=module', '-e', script, file], { cwd: projectRoot }), 'close');
  assert.ok(existsSync(`${file}-journal`));
  // Release 0.1.0 locked with these folders, and left them behind when it was killed.
  for (const folder of ['lock', 'claims']) mkdirSync(`${file}.${folder}`);
  writeFileSync(`${file}.claims/${process.pid}-0`, '');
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

test("ZF1's keys that mean nothing here are ignored without a warning", async (t) => {
  const keys = ['default', 'params.default', 'defaultMetadataCache', 'driver_options.20', 'params.profiler.enabled'];
  const lines = ['adapter = Pdo_MySQL', 'params.charset = utf8mb3', ...keys.map((key) => `${key} = true`)];
  assert.deepEqual(warningsOf(await bootIni(t, lines.map((line) => `resources.db.${line}`).join('\n'))), []);
});

test('a wrong option stops the boot, and names its line', async (t) => {
  for (const [adapter, line, ...parts] of [
    ['pdo_sqlite', 'params.database = site.db', 'application.ini:4', 'db.params.database', '"dbname"'],
    ['pdo_pgsql', 'params.dbName = site', 'application.ini:4', '"dbname"'],
    ['pdo_sqlite', 'params.port = 1', 'application.ini:', 'db.params.dbname'],
    ['mysqli', 'params.charset = klingon', 'application.ini:4', 'db.params.charset'],
    ['mysqli', 'queryTimeout = soon', 'application.ini:4', 'db.queryTimeout'],
    ['sqlsrv', 'params.charset = utf8', 'application.ini:2', 'db.adapter'],
  ]) {
    const ini = `resources.db.adapter = ${adapter}\nresources.db.params.host = 127.0.0.1\nresources.db.${line}`;
    await assert.rejects(bootIni(t, ini), coded('PLUGIN_OPTIONS', ...parts));
  }
});

test('SQLite returns plain rows, and keeps the type and value of each parameter', async (t) => {
  const kysely = await open(t, ':memory:');
  for (const [given, type, value = given] of [
    [true, 'integer', 1],
    [2 ** 40, 'integer'],
    [5n, 'integer', 5],
    [2n ** 53n + 1n, 'integer'],
    [1.5, 'real'],
    [6.62607015e-34, 'real'],
    [new Date(0), 'text', '1970-01-01T00:00:00.000Z'],
    [Buffer.from('a\0'), 'blob', new Uint8Array([97, 0])],
    [new Uint8Array(), 'blob'],
    [null, 'null'],
  ]) {
    const { rows } = await sql`select '?' mark, ${given} value, typeof(${given}) type`.execute(kysely);
    assert.deepEqual(rows, [{ mark: '?', value, type }]);
  }
  const named = CompiledQuery.raw("select :a a, $1 b, :a c, ? d, ?2 e, ':a' f", [1, 1e-20, 3]);
  assert.deepEqual((await kysely.executeQuery(named)).rows, [{ a: 1, b: 1e-20, c: 1, d: 3, e: 1e-20, f: ':a' }]);
  for (const value of [{}, [1], undefined])
    await assert.rejects(sql`select ${value}`.execute(kysely), coded('DB_VALUE'));
});

test('an error that ends a SQLite transaction is the one that is thrown', async (t) => {
  const kysely = await open(t, ':memory:');
  await sql`create table notes (id unique on conflict rollback)`.execute(kysely);
  const add = (trx) => sql`insert into notes values (1), (1)`.execute(trx);
  await assert.rejects(kysely.transaction().execute(add), /UNIQUE constraint failed/);
});

/** A database with one empty table, and a connection that stands for another program. */
async function shared(t, mode, options = {}) {
  const file = join(tempFolder(t), 'site.db');
  const other = new DatabaseSync(file);
  t.after(() => other.close());
  other.exec(`pragma journal_mode = ${mode}; create table boats (name text)`);
  const kysely = await open(t, file, options);
  const names = async (it = kysely) => (await it.selectFrom('boats').select('name').execute()).map((row) => row.name);
  return { file, other, kysely, names };
}

for (const mode of ['delete', 'wal']) {
  test(`in ${mode} mode, writes wait for another program while reads go on`, async (t) => {
    const { other, kysely, names } = await shared(t, mode);
    other.exec("begin immediate; insert into boats values ('theirs')");
    const writes = Promise.all([
      kysely.insertInto('boats').values({ name: 'plain' }).execute(),
      kysely.insertInto('boats').values({ name: 'returned' }).returningAll().execute(),
      kysely.transaction().execute(async (trx) => {
        const name = `saw ${(await names(trx))[0]}`;
        await trx.insertInto('boats').values({ name }).execute();
      }),
    ]);
    await setTimeout(20);
    assert.deepEqual(await names(), []);
    other.exec('commit');
    await writes;
    assert.deepEqual((await names()).sort(), ['plain', 'returned', 'saw theirs', 'theirs']);
    assert.deepEqual((await sql`pragma journal_mode`.execute(kysely)).rows, [{ journal_mode: mode }]);
  });
}

test('a commit waits for a reader, and each row is written once', async (t) => {
  const { other, kysely, names } = await shared(t, 'delete');
  const add = (it) => it.insertInto('boats').values({ name: 'a' });
  for (const write of [
    () => kysely.transaction().execute((trx) => add(trx).execute()),
    () => add(kysely).execute(),
    () => add(kysely).returningAll().execute(),
  ]) {
    other.exec('begin; select * from boats');
    const writing = write();
    assert.equal(await Promise.race([writing, setTimeout(20, 'waiting')]), 'waiting');
    other.exec('commit');
    await writing;
  }
  assert.deepEqual(await names(), ['a', 'a', 'a']);
});

test('queryTimeout ends a wait for a lock and an endless read, and the connection works afterwards', async (t) => {
  const { other, kysely, names } = await shared(t, 'delete', { queryTimeout: '100' });
  const add = (it) => it.insertInto('boats').values({ name: 'late' }).execute();
  other.exec('begin exclusive');
  await assert.rejects(names(), { code: 'DB_TIMEOUT', status: 503 });
  other.exec('commit; begin; select * from boats');
  await assert.rejects(kysely.transaction().execute(add), coded('DB_TIMEOUT'));
  other.exec('commit');
  const endless = sql`with recursive n(i) as (select 1 union all select i + 1 from n) select i from n, (select count(*) from boats)`;
  await assert.rejects(endless.execute(kysely), coded('DB_TIMEOUT', 'queryTimeout'));
  other.exec("insert into boats values ('theirs')");
  const rows = [];
  for await (const row of kysely.selectFrom('boats').selectAll().stream()) rows.push(row);
  assert.deepEqual(rows, [{ name: 'theirs' }]);
});

test('closing moves the write-ahead log into the database file', async (t) => {
  const { file, kysely } = await shared(t, 'wal');
  await kysely.insertInto('boats').values({ name: 'a' }).execute();
  await kysely.destroy();
  assert.equal(statSync(`${file}-wal`).size, 0);
});

test('MySQL compares numbers and booleans as text, and refuses lists and objects as values', async (t) => {
  const kysely = await open(t, 'site', { adapter: 'mysqli' });
  const where = (...args) => {
    const { sql, parameters } = kysely
      .deleteFrom('t')
      .where(...args)
      .compile();
    return [sql.split(' where ')[1], ...parameters];
  };
  assert.deepEqual(where('a', '=', false), ['((`a` = ?) = 1 and `a` = ?)', '0', false]);
  assert.deepEqual(where('a', 'not in', [0, 'x']), ['((`a` not in (?, ?)) = 1)', '0', 'x']);
  assert.deepEqual(where('a', '=', 'x'), ['`a` = ?', 'x']);
  assert.deepEqual(where('a', '>', 0), ['`a` > ?', 0]);
  assert.deepEqual(where(sql`a->'$.b'`, '=', 1), ["((a->'$.b' = ?) = 1)", 1]);
  for (const value of [{ a: 1 }, [[0]]]) assert.throws(() => where('a', '=', value), coded('DB_VALUE'));
});

test('date inputs get the format that a browser accepts, and a skipped hour is printed as it is', async (t) => {
  const cases = [
    ['date', '1990-07-03', '1990-07-03'],
    ['date', new Date('1990-07-03'), '1990-07-03'],
    ['datetime-local', '2024-03-31 02:30:00', '2024-03-31T02:30'],
    ['datetime-local', '2024-03-31 02:30:10.123456', '2024-03-31T02:30:10.123'],
    ['datetime-local', new Date('2024-03-31T02:30:10Z'), '2024-03-31T02:30:10'],
    ['datetime-local', '1990-07-03', '1990-07-03T00:00'],
    ['month', '1990-07-03', '1990-07'],
    ['month', '1990-07', '1990-07'],
    ['time', '09:00:00', '09:00'],
    ['date', 'soon', 'soon'],
    ['date', null, ''],
    ['text', new Date(0), '1970-01-01T00:00:00.000Z'],
  ];
  const script = `{% for it in cases %}{% form_text 'a', it[1], type: it[0] %}{% endfor %}{{ '2024-03-31 02:30:00' | date: '%F %R' }}`;
  const app = await bootIni(
    t,
    'resources.view.timeZone = Europe/Berlin',
    { 'views/scripts/index/index.liquid': script },
    { controllers: { index: controller({ indexAction: () => ({ cases }) }) } },
  );
  const page = (await app.get('/')).body;
  assert.deepEqual(
    [...page.matchAll(/value="(.*?)"/g)].map((it) => it[1]),
    cases.map((it) => it[2]),
  );
  assert.match(page, />2024-03-31 02:30$/);
});

test('a SQLite row is an ordinary object, whatever its columns are called', async (t) => {
  const app = await boot(t, { resources: { db: { adapter: 'pdo_sqlite', params: { dbname: ':memory:' } } } });
  const { rows } = await sql`select 1 "__proto__", 2 "constructor"`.execute(app.services.db);
  assert.deepEqual(rows, [JSON.parse('{"__proto__":1,"constructor":2}')]);
});

test('names and comments in raw SQL end where SQLite ends them', async (t) => {
  const kysely = await open(t, ':memory:');
  const text = "select :année a, :b$c b, 3 é$d, -- one\u2028line's end\n:année c, 'x' d limit:rows";
  const { rows } = await kysely.executeQuery(CompiledQuery.raw(text, [1, 2, 5]));
  assert.deepEqual(rows, [{ a: 1, b: 2, é$d: 3, c: 1, d: 'x' }]);
});

test('a write from an outdated snapshot fails at once, with or without returning', async (t) => {
  const file = join(tempFolder(t), 'site.db');
  const [kysely, other] = [await open(t, file), await open(t, file)];
  await sql`pragma journal_mode = wal`.execute(kysely);
  await sql`create table notes (id integer primary key)`.execute(kysely);
  const insert = 'insert into notes default values';
  for (const text of [insert, `${insert} returning id`]) {
    const trx = await kysely.startTransaction().setAccessMode('read only').execute();
    await sql`select * from notes`.execute(trx);
    await sql.raw(insert).execute(other);
    await assert.rejects(sql.raw(text).execute(trx), { errcode: 517 });
    await trx.rollback().execute();
  }

  // A lock that is only held is still waited for.
  const holder = await other.startTransaction().execute();
  const trx = await kysely.startTransaction().setAccessMode('read only').execute();
  const waiting = sql.raw(`${insert} returning id`).execute(trx);
  await setTimeout(30);
  await holder.commit().execute();
  assert.deepEqual((await waiting).rows, [{ id: 3 }]);
  await trx.commit().execute();
});
