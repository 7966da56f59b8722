import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { test } from 'node:test';
import { setTimeout } from 'node:timers/promises';
import { authTable, hashPassword } from 'forecourt/plugins/authTable';
import { db } from 'forecourt/plugins/db';
import { sql } from 'kysely';
import { boot, coded, tempFolder } from '../support/app.js';
import { authTableSuite } from '../support/auth-table-suite.js';
import { startMariaDb, startPostgres } from '../support/databases.js';

const open = async (t, database) => (await boot(t, { plugins: [db(database)] })).container.cradle.db;

const rowsOf = async (kysely, text) => (await sql.raw(text).execute(kysely)).rows;

async function common(t, database, ownId: string, sleep: string, kill: (id: number) => string) {
  await t.test('a connection that is killed during a query is not used again', async (t) => {
    const [victim, admin] = [await open(t, database), await open(t, database)];
    const slow = (it) => rowsOf(it, `select ${sleep}(20)`);
    for (const run of [slow, (it) => it.transaction().execute(slow)]) {
      const [{ id }] = await rowsOf(victim, `select ${ownId} as id`);
      const next = run(victim).then(assert.fail, () => rowsOf(victim, `select ${ownId} as id`));
      await setTimeout(100);
      await rowsOf(admin, kill(id));
      assert.notEqual((await next)[0].id, id);
    }
  });
  await t.test('queryTimeout ends the query on the server, and the connection is used again', async (t) => {
    const [kysely, admin] = [await open(t, { ...database, queryTimeout: 300 }), await open(t, database)];
    await rowsOf(admin, 'create table slow (n int)');
    await rowsOf(admin, 'insert into slow values (1)');
    const id = await rowsOf(kysely, `select ${ownId} as id`);
    const update = (it) => rowsOf(it, 'update slow set n = n + 1');
    await assert.rejects(rowsOf(kysely, `select ${sleep}(20)`), { code: 'DB_TIMEOUT', status: 503 });
    await admin.transaction().execute(async (trx) => {
      await rowsOf(trx, 'select * from slow for update');
      await assert.rejects(update(kysely), coded('DB_TIMEOUT'));
    });
    const both = async (trx) => [await update(trx), await rowsOf(trx, `select ${sleep}(20)`)];
    await assert.rejects(kysely.transaction().execute(both), coded('DB_TIMEOUT'));
    assert.deepEqual(await rowsOf(kysely, 'select n from slow for update'), [{ n: 1 }]);
    assert.deepEqual(await rowsOf(kysely, `select ${ownId} as id`), id);
  });
  await t.test('queryTimeout drops a connection that has gone silent', async (t) => {
    const sockets = [];
    const proxy = createServer((socket) => {
      const upstream = connect(database.params.port, '127.0.0.1');
      sockets.push(upstream, socket);
      for (const it of [socket, upstream]) it.on('error', () => undefined);
      socket.pipe(upstream).pipe(socket);
    }).listen(0, '127.0.0.1');
    await once(proxy, 'listening');
    const params = { ...database.params, port: proxy.address().port };
    const kysely = await open(t, { ...database, params, queryTimeout: 300 });
    t.after(() => [proxy.close(), sockets.map((it) => it.destroy())]);
    await rowsOf(kysely, 'select 1');
    const ask = (trx) => {
      sockets[0].unpipe();
      return rowsOf(trx, 'select 1');
    };
    await assert.rejects(kysely.transaction().execute(ask), coded('DB_TIMEOUT'));
    assert.deepEqual(await rowsOf(kysely, 'select 1 as a'), [{ a: 1 }]);
  });
  await t.test('a bit(1) of 0 is false in the identity', async (t) => {
    const plugins = [db(database), authTable({ table: 'members', cost: 10 })];
    const services = (await boot(t, { plugins })).container.cradle;
    await rowsOf(services.db, 'create table members (username varchar(9), password varchar(99), is_admin bit(1))');
    const password = await hashPassword('secret', 10);
    for (const [username, is_admin] of [
      ['ann', 0],
      ['bob', 1],
    ]) {
      await services.db.insertInto('members').values({ username, password, is_admin }).execute();
      const identity = await services.authAdapter.authenticate({ identity: username, credential: 'secret' });
      assert.deepEqual(identity, { username, is_admin });
    }
    await rowsOf(services.db, 'create index admins on members (is_admin)');
    const ordinary = authTable({ table: 'members', cost: 10, condition: { is_admin: '0' } });
    const { authAdapter } = (await boot(t, { plugins: [db(database), ordinary] })).services;
    assert.equal((await authAdapter.authenticate({ identity: 'ann', credential: 'secret' })).username, 'ann');
    assert.equal(await authAdapter.authenticate({ identity: 'bob', credential: 'secret' }), undefined);
  });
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
  await common(
    t,
    await startPostgres(t),
    'pg_backend_pid()',
    'pg_sleep',
    (id) => `select pg_terminate_backend(${id}, 5000)`,
  );
});

test('MariaDB', async (t) => {
  const database = await startMariaDb(t);
  await common(t, database, 'connection_id()', 'sleep', (id) => `kill ${id}`);
  await t.test('a number or a boolean matches only its own text', async (t) => {
    const kysely = await open(t, database);
    await rowsOf(
      kysely,
      'create table resets (id int primary key, token varchar(9), used bit(1), key (token), key (used))',
    );
    await rowsOf(kysely, "insert into resets values (1, 'abc', 0), (2, '1abc', 1), (3, '7', 1), (4, null, null)");
    for (const [where, expected] of [
      [['token', '=', 0], []],
      [['token', '=', false], []],
      [['token', '=', true], []],
      [['token', '=', [0]], []],
      [['token', 'in', [0, 1, 7]], [3]],
      [
        ['token', '!=', 0],
        [1, 2, 3],
      ],
      [[sql`lower(token)`, '=', 0], []],
      [[(eb) => eb.and({ token: 0 })], []],
      [[(eb) => eb.not(eb('token', '=', 7))], [1, 2]],
      [[(eb) => eb(eb.refTuple('id', 'token'), 'in', [eb.tuple(1, 0), eb.tuple(3, 7)])], [3]],
      [['id', '=', 2], [2]],
      [['used', '=', 0], [1]],
      [
        ['used', '=', true],
        [2, 3],
      ],
      [
        ['used', '!=', 0],
        [2, 3],
      ],
    ]) {
      const query = kysely
        .selectFrom('resets')
        .select('id')
        .where(...where)
        .orderBy('id');
      assert.deepEqual(
        (await query.execute()).map((row) => row.id),
        expected,
        query.compile().sql,
      );
    }
    const byId = await kysely.selectFrom('resets').selectAll().where('id', '=', 2).explain();
    assert.equal(byId[0].key, 'PRIMARY');
    const update = kysely.updateTable('resets').set({ used: 1 }).where('token', '=', 0);
    assert.equal((await update.executeTakeFirst()).numUpdatedRows, 0n);
  });
  await t.test('one bit is a number in expressions, streams and procedures, and more stay bytes', async (t) => {
    const kysely = await open(t, database);
    await rowsOf(kysely, 'create table bits (one bit(1), byte bit(8), wide bit(64))');
    await rowsOf(kysely, 'insert into bits values (0, 49, 18446744073709551615)');
    await rowsOf(kysely, 'create procedure all_bits() select * from bits');
    const row = { one: 0, byte: Buffer.from([49]), wide: Buffer.alloc(8, 255) };
    assert.deepEqual(await rowsOf(kysely, 'select max(one) one from bits'), [{ one: 0 }]);
    assert.deepEqual((await rowsOf(kysely, 'call all_bits()'))[0], [row]);
    const streamed = [];
    for await (const it of kysely.selectFrom('bits').selectAll().stream()) streamed.push(it);
    assert.deepEqual(streamed, [row]);
  });
  await t.test('a stream fails if its connection is killed', async (t) => {
    const [victim, admin] = [await open(t, database), await open(t, database)];
    const [{ id }] = await rowsOf(victim, 'select connection_id() id');
    const failed = assert.rejects(victim.selectNoFrom(sql`sleep(20)`.as('a')).stream().next());
    await setTimeout(100);
    await rowsOf(admin, `kill ${id}`);
    await failed;
    assert.deepEqual(await rowsOf(victim, 'select 1 a'), [{ a: 1 }]);
  });
  await t.test('text has the bytes that PHP stores', async (t) => {
    const withCharset = (charset, options = {}) =>
      open(t, { ...database, ...options, params: { ...database.params, charset } });
    const admin = await open(t, database);
    await rowsOf(admin, 'create table texts (body varchar(99)) character set latin1');
    const php = (code) =>
      execFileSync(
        'php',
        [
          '-r',
          `$db = new PDO('mysql:host=127.0.0.1;port=${database.params.port};dbname=test;charset=latin1', 'root'); ${code}`,
        ],
        { encoding: 'utf8' },
      );
    const text = '€ it’s Áé';
    for (const [kysely, hex] of [
      [await withCharset('latin1'), '80206974927320c1e9'],
      [await withCharset('utf8mb3'), '80206974927320c1e9'],
      [await withCharset('LATIN1_swedish_ci'), '80206974927320c1e9'],
      [await withCharset('latin1', { utf8InLatin1: true }), Buffer.from(text).toString('hex')],
    ]) {
      php(
        `$db->exec('delete from texts'); $db->prepare('insert into texts values (?)')->execute([hex2bin('${hex}')]);`,
      );
      await kysely.insertInto('texts').values({ body: text }).execute();
      const rows = await kysely.selectFrom('texts').select('body as ü').where('body', '=', text).execute();
      assert.deepEqual(rows, [{ ü: text }, { ü: text }]);
      assert.equal(php("foreach ($db->query('select body from texts') as $row) echo bin2hex($row[0]);"), hex + hex);
    }
    const latin1 = await withCharset('latin1');
    const [misread] = await rowsOf(latin1, 'select body from texts');
    await latin1.updateTable('texts').set(misread).execute();
    await assert.rejects(latin1.insertInto('texts').values({ body: '日本' }).execute(), /Incorrect string value/);
    await latin1.insertInto('texts').values({ body: '€ é' }).execute();
    const mixed = await rowsOf(await withCharset('latin1', { utf8InLatin1: true }), 'select body from texts');
    assert.deepEqual(
      mixed.map((row) => row.body),
      [text, text, '€ é'],
    );
  });
  await t.test('with MyISAM, truncation and no backslash escapes', async (t) => {
    const admin = await open(t, database);
    await sql`drop database test`.execute(admin);
    await sql`create database test`.execute(admin);
    await sql`set global sql_mode = 'NO_BACKSLASH_ESCAPES', global default_storage_engine = MyISAM`.execute(admin);
    await authTableSuite(t, database);
  });
});

for (const [name, isAccepted] of [
  ['IP:127.0.0.1', true],
  ['DNS:localhost', false],
]) {
  test(`MariaDB at 127.0.0.1 with a certificate for ${name} is ${isAccepted ? 'accepted' : 'refused'}`, async (t) => {
    const folder = tempFolder(t);
    const [cert, key] = [join(folder, 'cert.pem'), join(folder, 'key.pem')];
    const subject = ['-subj', '/CN=test', '-addext', `subjectAltName=${name}`];
    execFileSync(
      'openssl',
      ['req', '-x509', '-newkey', 'rsa:2048', '-nodes', '-keyout', key, '-out', cert, ...subject],
      { stdio: 'ignore' },
    );
    const { adapter, params } = await startMariaDb(t, [`--ssl-cert=${cert}`, `--ssl-key=${key}`]);
    const kysely = await open(t, { adapter, params: { ...params, ssl: { ca: readFileSync(cert, 'utf8') } } });
    const status = rowsOf(kysely, "show status like 'Ssl_version'");
    if (isAccepted) assert.match((await status)[0].Value, /^TLS/);
    else await assert.rejects(status, coded('DB_UNAVAILABLE', '127.0.0.1'));
  });
}
