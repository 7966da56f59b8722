import assert from 'node:assert/strict';
import { authTable, hashPassword } from 'forecourt/plugins/authTable';
import { db, decimalType, violatedConstraint } from 'forecourt/plugins/db';
import { sql } from 'kysely';
import { boot, coded } from './app.js';

const ownTypes = {
  pdo_sqlite: { clock: 'datetime', instant: 'timestamptz', bytes: 'blob' },
  pdo_pgsql: { clock: 'timestamp(3)', instant: 'timestamptz(3)', bytes: 'bytea' },
  pdo_mysql: { clock: 'datetime(3)', instant: 'timestamp(3) null', bytes: 'blob' },
};

const first = {
  id: 1,
  flag: true,
  small: -2147483648,
  big: 9007199254740991,
  price: '1234567890123.45',
  whole: '42',
  wide: '123456789012345678901234567890.0123456789',
  ratio: 0.1 + 0.2,
  born: '1990-07-03',
  clock: new Date('2024-03-31T02:30:00.123Z'),
  instant: new Date('2024-10-27T00:30:00.456Z'),
  alarm: '07:30:00',
  doc: { a: [1, null, 'å'], b: { c: false } },
  bytes: Buffer.from([0, 255, 39, 92]),
  label: '007',
};
const rows = [
  first,
  {
    ...first,
    id: 2,
    flag: false,
    small: 0,
    big: 9007199254740993n,
    price: '0.00',
    wide: '-0.0000000001',
    doc: [1, 'x'],
  },
  { ...first, id: 3, small: 7, big: -9007199254740992n, price: '-10.50', ratio: 1e-300, doc: [], bytes: Buffer.of() },
  { ...Object.fromEntries(Object.keys(first).map((name) => [name, null])), id: 4 },
];
const names = Object.keys(first);

/** The values that `types = portable` must give on every database. */
export async function portableSuite(t, database) {
  const open = async (options, ...plugins) =>
    (await boot(t, { plugins: [db({ ...database, ...options }), ...plugins] })).services;
  const { db: kysely } = await open({ types: 'portable' });
  const { clock, instant, bytes } = ownTypes[database.adapter];
  const run = (text) => sql.raw(text).execute(kysely);
  for (const table of ['things', 'copies', 'inputs']) {
    await run(`create table ${table} (id integer primary key, flag boolean, small integer, big bigint, price decimal(15,2),
      whole decimal(10,0), ratio double precision, born date, clock ${clock}, instant ${instant},
      alarm time, doc json, bytes ${bytes}, label varchar(9))`);
    await kysely.schema
      .alterTable(table)
      .addColumn('wide', decimalType(kysely, 40, 10))
      .execute();
  }
  const written = rows.map((row) => ({ ...row, doc: row.doc && JSON.stringify(row.doc) }));
  await kysely.insertInto('things').values(written).execute();
  const all = (table = 'things') => kysely.selectFrom(table).selectAll().orderBy('id');

  await t.test('each type of column gives the same value', async () => {
    assert.deepEqual(await all().execute(), rows);
    assert.deepEqual((await run('select * from things order by id')).rows, rows);
  });

  await t.test('aliases, joins, subqueries, views and streams keep the types', async () => {
    const joined = kysely
      .selectFrom('things as a')
      .leftJoin('things as b', 'b.id', 'a.id')
      .select(names.map((name) => `b.${name} as x_${name}`))
      .orderBy('a.id');
    const renamed = rows.map((row) => Object.fromEntries(names.map((name) => [`x_${name}`, row[name]])));
    assert.deepEqual(await joined.execute(), renamed);
    assert.deepEqual(await all(all().limit(9).as('inner')).execute(), rows);
    const common = kysely.with('common', () => all()).selectFrom('common');
    assert.deepEqual(await common.selectAll().orderBy('id').execute(), rows);
    await run('create view seen as select * from things');
    assert.deepEqual(await all('seen').execute(), rows);
    const streamed = [];
    for await (const row of all().where('id', '>', 0).stream(3)) streamed.push(row);
    assert.deepEqual(streamed, rows);
    await kysely.transaction().execute(async (trx) => {
      for await (const row of trx.selectFrom('things').selectAll().orderBy('id').stream(1)) {
        assert.deepEqual(row, first);
        break;
      }
    });
    assert.deepEqual((await run('select flag as x, small as x from things where id = 2')).rows, [{ x: 0 }]);
  });

  await t.test('a row is written back unchanged, and returning has the same types', async () => {
    const read = await all().execute();
    assert.deepEqual(await kysely.insertInto('copies').values(read).returningAll().execute(), rows);
    for (const row of read) await kysely.updateTable('copies').set(row).where('id', '=', row.id).execute();
    assert.deepEqual(await all('copies').execute(), rows);
    for (const name of names.filter((it) => it !== 'doc'))
      for (const row of read.slice(0, 3)) {
        const found = await all().where(name, '=', row[name]).execute();
        assert.deepEqual(
          found,
          rows.filter((it) => String(it[name]) === String(row[name])),
          name,
        );
      }
    const removed = [];
    for await (const row of kysely.deleteFrom('copies').where('id', '=', 1).returningAll().stream()) removed.push(row);
    assert.deepEqual(removed, [first]);
  });

  await t.test('counts and sums of integers are numbers, or bigints past 2^53', async () => {
    const totals = kysely
      .selectFrom('things')
      .select(({ fn }) => [
        fn.countAll().as('n'),
        fn.sum('small').as('s'),
        fn.sum('big').as('b'),
        fn.max('big').as('m'),
      ]);
    const expected = { n: 4, s: -2147483641, b: 9007199254740992n, m: 9007199254740993n };
    assert.deepEqual(await totals.execute(), [expected]);
    assert.deepEqual(await kysely.selectFrom(totals.as('totals')).selectAll().execute(), [expected]);
    assert.deepEqual(await totals.where('id', '=', 0).execute(), [{ n: 0, s: null, b: null, m: null }]);
    assert.equal((await totals.where('id', '=', 1).executeTakeFirst()).b, 9007199254740991);
  });

  await t.test('what is written in another form is read in the one form', async () => {
    for (const [name, value, expected] of [
      ['price', 1.5, '1.50'],
      ['price', '2.345', '2.35'],
      ['price', '-2.345', '-2.35'],
      ['price', '-0.001', '0.00'],
      ['price', sql`0.1 + 0.2`, '0.30'],
      ['wide', '1e-7', '0.0000001000'],
      ['wide', 10n ** 25n, `1${'0'.repeat(25)}.0000000000`],
      ['big', 2n ** 63n - 1n, 2n ** 63n - 1n],
      ['big', -(2n ** 63n), -(2n ** 63n)],
      ['big', 5n, 5],
      ['flag', 0, false],
      ['born', new Date('1990-07-03'), '1990-07-03'],
      ['clock', '2024-01-02T03:04', new Date('2024-01-02T03:04Z')],
      ['clock', '2024-01-02 03:04:05', new Date('2024-01-02T03:04:05Z')],
      ['instant', '2024-01-02T03:04:05+02:00', new Date('2024-01-02T01:04:05Z')],
      ...['12', 12, 1.5, true, null].map((it) => ['doc', JSON.stringify(it), it]),
      ...Array.from({ length: 40 }, (_, n) => Math.sin(n + 1) * 10 ** (n - 20)).map((it) => ['ratio', it, it]),
      ...[0.07, 1.1, 4.35, 1234.5678, 0.123456789012345, 9.87654321e-9, 1.1e25].map((it) => ['ratio', it, it]),
    ]) {
      await run('delete from inputs');
      await kysely
        .insertInto('inputs')
        .values({ id: 1, [name]: value })
        .execute();
      assert.deepEqual((await all('inputs').executeTakeFirst())[name], expected);
    }
  });

  await t.test('a broken constraint has the same name', async () => {
    await run('create table owners (id integer primary key, name varchar(9) not null unique)');
    await run('create table pets (owner integer, foreign key (owner) references owners (id))');
    await run('create table cars (owner integer, foreign key (owner) references owners (id) on delete restrict)');
    await run("insert into owners values (1, 'Ann'), (2, 'Bo')");
    await run('insert into pets values (1)');
    await run('insert into cars values (2)');
    const expected = {
      "insert into owners values (1, 'Cy')": 'unique',
      "insert into owners values (3, 'Ann')": 'unique',
      'insert into pets values (9)': 'foreignKey',
      'delete from owners where id = 1': 'foreignKey',
      'delete from owners where id = 2': 'foreignKey',
      'insert into owners values (3, null)': undefined,
      'select * from nothing_here': undefined,
    };
    for (const [text, constraint] of Object.entries(expected))
      assert.equal(await run(text).then(() => 'no error', violatedConstraint), constraint, text);
  });

  await t.test('a decimal sorts as a number', async () => {
    const sorted = kysely.selectFrom('things').select('id').where('price', '<', '9').orderBy('price', 'desc');
    assert.deepEqual(await sorted.execute(), [{ id: 2 }, { id: 3 }]);
  });

  await t.test('a query follows a change to its table', async () => {
    await run('create table changing (id integer)');
    await run('insert into changing values (1)');
    assert.deepEqual(await all('changing').execute(), [{ id: 1 }]);
    await sql`alter table changing add flag boolean default true`.execute((await open({})).db);
    assert.deepEqual(await all('changing').execute(), [{ id: 1, flag: true }]);
    await run('alter table changing drop flag');
    await run('alter table changing add flag integer default 1');
    assert.deepEqual(await all('changing').execute(), [{ id: 1, flag: 1 }]);
  });

  await t.test('a day is text whatever timeZone is', async () => {
    const { db: local } = await open({ types: 'portable', timeZone: 'process' });
    const { born, clock } = await local.selectFrom('things').selectAll().where('id', '=', 1).executeTakeFirst();
    assert.deepEqual([born, clock instanceof Date], ['1990-07-03', true]);
  });

  await t.test('an object from a request is still no value', { skip: database.adapter === 'pdo_pgsql' }, () =>
    assert.rejects(all().where('label', '=', { label: 1 }).execute(), coded('DB_VALUE')),
  );

  await t.test('without the setting, values are those of the driver', async () => {
    const query = (await open({})).db.selectFrom('things').select(['flag', 'big', 'price', 'born']).where('id', '=', 2);
    const born = new Date('1990-07-03');
    const expected = {
      pdo_sqlite: { flag: 0, big: 9007199254740993n, price: 0, born: '1990-07-03' },
      pdo_pgsql: { flag: false, big: '9007199254740993', price: '0.00', born },
      pdo_mysql: { flag: 0, big: '9007199254740993', price: '0.00', born },
    };
    assert.deepEqual(await query.execute(), [expected[database.adapter]]);
  });

  await t.test('an identity is the same on every database, and is refreshed', async () => {
    await run(`create table people (id bigint, username varchar(9), password varchar(99), active boolean,
      admin boolean, born date, seen ${instant}, prefs json)`);
    const shared = {
      username: 'ann',
      active: true,
      admin: false,
      born: '1990-07-03',
      seen: '2024-01-02T03:04:05.000Z',
    };
    const password = await hashPassword('secret', 3);
    await kysely
      .insertInto('people')
      .values({ ...shared, id: 2n ** 60n, password, prefs: '{"a":1}' })
      .execute();
    const table = authTable({ table: 'people', cost: 4, condition: { active: true }, refresh: 0 });
    const { authAdapter, 'forecourt:identityRefresher': identityRefresher } = await open({ types: 'portable' }, table);
    const identity = await authAdapter.authenticate({ identity: 'ann', credential: 'secret' });
    assert.deepEqual(identity, { ...shared, id: String(2n ** 60n), prefs: { a: 1 } });
    assert.deepEqual(await identityRefresher.refresh({ identity }), identity);
    await run('update people set active = false');
    assert.equal(await identityRefresher.refresh({ identity }), undefined);
  });
}
