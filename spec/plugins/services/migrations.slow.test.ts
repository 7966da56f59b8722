import assert from 'node:assert/strict';
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { asValue } from 'awilix';
import { sql } from 'kysely';
import { coded, controller, plugin } from '../../support/app.js';
import { creating, fileOf, migration, migrationsSuite, siteWith, tablesOf } from '../../support/migrations-suite.js';

const boats = { [fileOf(1, 'boats')]: creating('boats') };

test('migrations on SQLite', (t) => migrationsSuite(t));

test("a plugin's migrations run among the application's, with no step or hook", async (t) => {
  const site = siteWith(t, { [fileOf(2, 'boats')]: creating('boats'), [fileOf(1, 'log', 'audit')]: creating('log') });
  const audit = plugin(
    'audit',
    {},
    { services: { 'migrations:audit': asValue(join(site.folder, 'audit/migrations')) } },
  );
  const { migrations } = await site.boot({ plugins: [audit], steps: [] });
  assert.deepEqual(await migrations.migrate(), ['20270101T000000-log', '20270102T000000-boats']);
});

test('two migrations with one name are refused', async (t) => {
  const { migrations } = await siteWith(t, { ...boats, [fileOf(1, 'boats', 'application/modules/port')]: '' }).boot();
  await assert.rejects(migrations.migrate(), coded('FILE_DUPLICATE', 'modules/port'));
});

test('nothing is rolled back if one of the steps has no down()', async (t) => {
  const app = await siteWith(t, { [fileOf(1, 'once')]: migration(''), [fileOf(2, 'boats')]: creating('boats') }).boot();
  await app.migrations.migrate();
  await assert.rejects(app.migrations.rollback(2), coded('MIGRATION_INVALID', 'once.js has no down()'));
  assert.deepEqual(await tablesOf(app.db), ['boats']);
});

test('an applied migration whose file is gone is listed, and stops only its own rollback', async (t) => {
  const site = siteWith(t, boats);
  const { migrations } = await site.boot();
  await migrations.migrate();
  rmSync(join(site.folder, fileOf(1, 'boats')));
  writeFileSync(join(site.folder, fileOf(2, 'docks')), creating('docks'));
  assert.deepEqual(
    (await migrations.status()).map(({ state }) => state),
    ['missing', 'pending'],
  );
  assert.deepEqual(await migrations.migrate(), ['20270102T000000-docks']);
  assert.deepEqual(await migrations.rollback(), ['20270102T000000-docks']);
  await assert.rejects(migrations.rollback(), coded('MIGRATION_INVALID', 'its file is gone'));
});

test('rebuilding an SQLite table keeps the rows that refer to it, and a broken key fails the step', async (t) => {
  const crew = `await createTable(db, 'crew').addColumn('boat', 'integer', (it) => it.references('boats.id').onDelete('cascade')).execute();
    await db.insertInto('boats').values({ name: 'Ada' }).execute();
    await db.insertInto('crew').values({ boat: 1 }).execute();`;
  const rebuild = `await db.insertInto('next').expression(db.selectFrom('boats').selectAll()).execute();
    await db.schema.dropTable('boats').execute();
    await db.schema.alterTable('next').renameTo('boats').execute();`;
  const files = {
    [fileOf(1, 'boats')]: creating('boats', crew),
    [fileOf(2, 'rebuild')]: creating('next', rebuild),
    [fileOf(3, 'orphan')]: migration("await db.deleteFrom('boats').execute();"),
  };
  const { migrations, db } = await siteWith(t, files, { adapter: 'pdo_sqlite', params: { dbname: ':memory:' } }).boot();
  await assert.rejects(migrations.migrate(), coded('MIGRATION_FAILED', 'orphan.js', 'rows of crew'));
  assert.equal((await db.selectFrom('crew').selectAll().execute()).length, 1);
  await db.deleteFrom('boats').execute();
  assert.deepEqual(await db.selectFrom('crew').selectAll().execute(), []);
});

test('the commands generate, migrate, seed and roll back, though a step needs the table', async (t) => {
  const { forecourt } = siteWith(t, {
    'application/bootstrap.js': "export default { rows: ({ db }) => db.selectFrom('boats').selectAll().execute() };",
    'application/seeds/boats.js':
      "export const seed = (db) => db.insertInto('boats').values({ name: 'Ada' }).execute();",
  });
  const json = async (...args) => JSON.parse((await forecourt(...args, '--json')).out);
  const { files } = await json('generate', 'migration', 'CreateBoats');
  assert.match(files[0], /^application\/migrations\/\d{8}T\d{6}-create-boats\.js$/);
  assert.match((await forecourt('db', 'migrate')).out, /^Applied \d{8}T\d{6}-create-boats\n/);
  const [seeded, status, refused] = await Promise.all([
    json('db', 'seed'),
    json('db', 'status'),
    json('db', 'rollback'),
  ]);
  assert.deepEqual(seeded, { seeded: ['application/seeds/boats.js'] });
  assert.equal(status[0].state, 'applied');
  assert.match(refused.error, /"production"\. Add --force/);
  assert.deepEqual(await json('db', 'rollback', '--force'), { rolledBack: [status[0].name] });
});

test("the help lists the commands, check notes what is pending, and an application's own command wins", async (t) => {
  const own = `export default { commands({ consoleCommands }) {
    consoleCommands.add('db migrate', { description: 'our own', run: () => ({ text: 'ours' }) });
  } };`;
  const { forecourt, folder } = siteWith(t, {
    ...boats,
    'application/bootstrap.js': own,
    'application/migrations/1.js': '',
  });
  const [help, check, migrate] = await Promise.all([
    forecourt('--help'),
    forecourt('check'),
    forecourt('db', 'migrate'),
  ]);
  for (const line of [/db rollback +undo/, /db status/, /db seed/, /db migrate +our own/]) assert.match(help.out, line);
  assert.match(check.out, /note +The migration 20270101T000000-boats is pending/);
  assert.match(check.out, /1\.js is not run/);
  assert.equal(migrate.out, 'ours\n');
  assert.equal(existsSync(join(folder, 'site.sqlite')), false);
});

test('the development error page names pending migrations', async (t) => {
  const index = controller({
    indexAction: () => app.db.selectFrom('boats').selectAll().execute(),
  });
  const app = await siteWith(t, boats).boot({ env: 'development', controllers: { index } });
  const page = await app.inject({ url: '/', headers: { accept: 'text/html' } });
  assert.equal(page.status, 500);
  assert.match(page.body, /Pending migrations: 20270101T000000-boats\./);
});

test("the timeline has each request's own queries, without their values, and a hint at a loop", async (t) => {
  const index = controller({
    async indexAction() {
      const { column, times } = this.request.query;
      for (let run = 0; run < Number(times); run++) {
        await app.db.selectNoFrom((it) => it.val('bound-value').as(column)).execute();
        await new Promise(setImmediate);
      }
      this.response.body = 'done';
      this.response.end();
    },
  });
  const app = await siteWith(t, {}).boot({ env: 'development', controllers: { index } });
  async function timelineOf(url) {
    const [link] = /\/_forecourt\/requests\/\d+/.exec((await app.inject({ url })).headers['server-timing']);
    return /<h2>Queries[^]*/.exec((await app.inject({ url: link })).body)[0];
  }
  const [looped, plain] = await Promise.all(['/?column=port&times=6', '/?column=stern&times=2'].map(timelineOf));
  assert.match(looped, /6 in [\d.]+ ms[^]*select \? as .{1,6}port[^]*ran 6 times/);
  assert.doesNotMatch(looped, /stern|bound-value/);
  assert.match(plain, /2 in [\d.]+ ms[^]*stern/);
  assert.doesNotMatch(plain, /port|ran 2 times/);
  assert.equal((await siteWith(t, {}).boot()).container.hasRegistration('forecourt:queryObserver'), false);
});

test('a view whose table is gone stops no migration, so that one can repair it', async (t) => {
  const repair = migration("await db.schema.dropView('stale').execute();", '');
  const { db, migrations } = await siteWith(t, { [fileOf(1, 'repair')]: repair }).boot();
  await sql`create view stale as select * from gone`.execute(db);
  assert.deepEqual(await migrations.migrate(), ['20270101T000000-repair']);
});
