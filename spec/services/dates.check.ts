import assert from 'node:assert/strict';
import { test } from 'node:test';
import { load } from 'cheerio';
import { sql } from 'kysely';
import { boot, controller, form, project } from '../support/app.js';
import { startMariaDb, startPostgres } from '../support/databases.js';

const zones = ['UTC', 'Europe/Berlin', 'America/Los_Angeles'];
/** The hours that Berlin and Los Angeles skip and repeat, and the ends of a day. */
const times = [
  '2024-03-31 02:30:00',
  '2024-03-10 02:30:00',
  '2024-10-27 02:30:15',
  '2024-11-03 01:30:00',
  '1990-07-03 00:00:00',
  '1990-07-03 23:59:59',
];
const script = `<p>{{ row.born | date: '%F' }} {{ row.seen | date: '%F %T' }}</p>
  <form id="pickers">{% form_text 'born', row.born, type: 'date' %}{% form_text 'seen', row.seen, type: 'datetime-local' %}
  {% form_text 'sent', row.sent, type: 'datetime-local' %}</form>
  <form id="hidden">{% form_hidden 'born', row.born %}{% form_hidden 'seen', row.seen %}{% form_hidden 'sent', row.sent %}</form>`;

const rowsOf = async (db, text) => (await sql.raw(text).execute(db)).rows;

function setZone(t, zone) {
  const before = process.env.TZ;
  process.env.TZ = zone;
  t.after(() => (before === undefined ? delete process.env.TZ : (process.env.TZ = before)));
}

async function site(t, database, timeZone = 'UTC') {
  const index = controller({
    async indexAction() {
      return { row: await this.exchange.services.db.selectFrom('people').selectAll().executeTakeFirst() };
    },
    async saveAction() {
      await this.exchange.services.db
        .updateTable('people')
        .set({ ...this.request.body })
        .execute();
      this.response.body = 'saved';
    },
  });
  const root = project(t, { 'application/views/scripts/index/index.liquid': script });
  const app = await boot(t, { root, controllers: { index }, resources: { db: database, view: { timeZone } } });
  return { app, db: app.container.cradle.db };
}

async function roundTrips(t, database, [clockType, instantType, textType]) {
  for (const zone of zones)
    for (const [viewZone, timeZone] of [
      ['UTC', 'UTC'],
      [zone, 'UTC'],
      [zone, 'server'],
    ]) {
      await t.test(`process in ${zone}, view in ${viewZone}, database in ${timeZone}`, async (t) => {
        setZone(t, zone);
        const { app, db } = await site(t, { ...database, timeZone }, viewZone);
        await rowsOf(db, 'drop table if exists people');
        await rowsOf(db, `create table people (born date, seen ${clockType}, sent ${instantType} null)`);
        const stored = async () => {
          const columns = ['born', 'seen', 'sent'].map((name) => `cast(${name} as ${textType}) as ${name}`);
          const [row] = await rowsOf(db, `select ${columns} from people`);
          // SQLite keeps the text that the browser posted.
          return Object.values(row).map((text) => text.replace(/T(\d\d:\d\d)$/, ' $1:00').replace('T', ' '));
        };
        for (const time of times) {
          const day = time.slice(0, 10);
          await rowsOf(db, 'delete from people');
          await rowsOf(db, `insert into people values ('${day}', '${time}', '${time}')`);
          const before = await stored();
          assert.deepEqual(before.slice(0, 2), [day, time]);
          const row = await db.selectFrom('people').selectAll().executeTakeFirst();
          const json = JSON.parse(JSON.stringify(row));
          assert.ok(json.born.startsWith(day) && json.seen.replace('T', ' ').startsWith(time), JSON.stringify(row));
          const $ = load((await app.get('/')).body);
          assert.equal($('p').text(), `${day} ${time}`);
          assert.deepEqual(
            [$('#pickers #born').val(), $('#pickers #seen').val()],
            [day, time.replace(' ', 'T').replace(/:00$/, '')],
          );
          const post = async (id) =>
            assert.equal((await app.inject(form('/index/save', $(id).serialize()))).body, 'saved');
          const insert = async (values) => {
            await rowsOf(db, 'delete from people');
            await db.insertInto('people').values(values).execute();
          };
          for (const save of [() => post('#pickers'), () => post('#hidden'), () => insert(json), () => insert(row)]) {
            await rowsOf(db, 'update people set born = null, seen = null, sent = null');
            await save();
            assert.deepEqual(await stored(), before, String(save));
          }
        }
      });
    }
}

/** What holds for the two databases that return `Date` objects. The server's own zone is not UTC. */
async function dateObjects(t, database, [clockType, instantType], epochOf) {
  await t.test('Date parameters and now() agree', async (t) => {
    setZone(t, 'America/Los_Angeles');
    const { db } = await site(t, database);
    await rowsOf(db, `create table log (day date, clock ${clockType}, instant ${instantType} null, note varchar(40))`);
    const date = new Date('2024-03-10T02:30:00Z');
    const note = date.toISOString();
    await db
      .insertInto('log')
      .values({ day: date, clock: date, instant: sql`${date}`, note })
      .execute();
    const found = db.selectFrom('log').selectAll().where('clock', '=', date).where('instant', '=', date);
    assert.deepEqual(await found.execute(), [{ day: new Date('2024-03-10'), clock: date, instant: date, note }]);
    assert.equal(Number((await rowsOf(db, `select ${epochOf} as n from log`))[0].n), date.getTime() / 1000);
    await rowsOf(db, 'update log set clock = now(), instant = now()');
    const [{ clock, instant }] = await rowsOf(db, 'select * from log');
    for (const it of [clock, instant]) assert.ok(Math.abs(it - Date.now()) < 600_000, String(it));
  });
  await t.test('timeZone = process reads and writes local time', async (t) => {
    setZone(t, 'Europe/Berlin');
    const { db } = await site(t, { ...database, timeZone: 'process' });
    await db
      .updateTable('log')
      .set({ clock: new Date(1990, 6, 3, 9, 30) })
      .execute();
    const rows = await rowsOf(db, "select clock from log where clock = '1990-07-03 09:30:00'");
    assert.deepEqual(rows, [{ clock: new Date(1990, 6, 3, 9, 30) }]);
  });
}

test('SQLite', (t) =>
  roundTrips(t, { adapter: 'pdo_sqlite', params: { dbname: ':memory:' } }, ['datetime', 'datetime', 'text']));

test('PostgreSQL', async (t) => {
  const database = await startPostgres(t);
  const types = ['timestamp', 'timestamptz', 'text'];
  await rowsOf((await site(t, database)).db, "alter database postgres set timezone to 'Asia/Kolkata'");
  await roundTrips(t, database, types);
  await dateObjects(t, database, types, 'extract(epoch from instant)');
  await t.test('arrays, infinity, microseconds and early years', async (t) => {
    setZone(t, 'Europe/Berlin');
    const { db } = await site(t, database);
    const days = '{{1990-07-03,NULL},{infinity,"0044-03-15 BC"}}';
    const clocks = '{"2024-03-31 02:30:00.123456","0099-01-01 00:00:00"}';
    const [row] = await rowsOf(db, `select '${days}'::date[] days, '${clocks}'::timestamp[] clocks`);
    assert.deepEqual(row, {
      days: [
        [new Date('1990-07-03'), null],
        [Infinity, new Date('-000043-03-15T00:00Z')],
      ],
      clocks: [new Date('2024-03-31T02:30:00.123Z'), new Date('0099-01-01T00:00Z')],
    });
    for (const given of [row.days, structuredClone(row.days)]) {
      const { rows } = await sql`select ${given}::date[]::text days, ${row.clocks}::timestamp[]::text clocks`.execute(
        db,
      );
      assert.deepEqual(rows, [{ days, clocks }]);
    }
  });
});

test('MariaDB', async (t) => {
  const database = await startMariaDb(t, ['--default-time-zone=+05:30']);
  const types = ['datetime', 'timestamp', 'char'];
  await roundTrips(t, database, types);
  await dateObjects(t, database, types, 'unix_timestamp(instant)');
  await t.test('a zero date prints as nothing, and is written back as it was', async (t) => {
    const { app, db } = await site(t, database);
    await rowsOf(db, "update people set born = '0000-00-00', seen = '1990-00-00 00:00:00', sent = 0");
    const row = await db.selectFrom('people').selectAll().executeTakeFirst();
    assert.equal(JSON.stringify(row), '{"born":null,"seen":null,"sent":null}');
    assert.equal(load((await app.get('/')).body)('p').text(), ' ');
    await db.updateTable('people').set(row).execute();
    const [{ text }] = await rowsOf(db, "select concat_ws(',', born, seen, sent) text from people");
    assert.equal(text, '0000-00-00,1990-00-00 00:00:00,0000-00-00 00:00:00');
  });
});
