import assert from 'node:assert/strict';
import { rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { createApp } from 'forecourt';
import { createTestApp } from 'forecourt/testing';
import { project } from './app.js';
import { forecourtIn } from './command.js';

/** The text of a migration. Without `down`, it has no such function. */
export const migration = (up, down?) => `import { createTable, datetimeType } from 'forecourt/plugins/db';
export async function up(db) { ${up} }
${down === undefined ? '' : `export async function down(db) { ${down} }`}`;

export const creating = (table, more = '') =>
  migration(
    `await createTable(db, '${table}').addColumn('name', 'varchar(255)').execute(); ${more}`,
    `await db.schema.dropTable('${table}').execute();`,
  );

export const fileOf = (day, name, folder = 'application') => `${folder}/migrations/2027010${day}T000000-${name}.js`;

/** A project whose every environment has the given `resources.db`. By default that is an SQLite file. */
export function siteWith(t, files, db?) {
  const root = project(t, { 'application/configs/.keep': '', ...files });
  const folder = dirname(root);
  const { adapter, params } = db ?? { adapter: 'pdo_sqlite', params: { dbname: join(folder, 'site.sqlite') } };
  const lines = Object.entries(params).map(([key, value]) => `resources.db.params.${key} = "${value}"`);
  const ini = ['[production]', 'resources.log.level = silent', `resources.db.adapter = ${adapter}`, ...lines];
  const sections = ['[development : production]', '[testing : production]'];
  writeFileSync(join(folder, 'application/configs/application.ini'), [...ini, ...sections].join('\n'));
  async function boot(options = {}) {
    const app = await createApp({ root, env: 'production', ...options });
    t.after(() => app.close({ linger: 0 }));
    return Object.assign(app, { migrations: app.services['forecourt:migrations'], db: app.services.db });
  }
  return { folder, root, boot, forecourt: forecourtIn(folder) };
}

export const tablesOf = async (db) => (await db.introspection.getTables()).map(({ name }) => name).sort();
const rowsOf = (db, table) => db.selectFrom(table).selectAll().execute();

/** What migrations do alike on every database. Each test leaves the database without tables of its own. */
export async function migrationsSuite(t, db?) {
  await t.test('processes that migrate at once apply each step once', async (t) => {
    const slowInsert = `await new Promise((done) => setTimeout(done, 300));
      await db.insertInto('boats').values({ name: 'Ada' }).execute();`;
    const files = { [fileOf(1, 'boats')]: creating('boats'), [fileOf(2, 'ada')]: migration(slowInsert, '') };
    const site = siteWith(t, files, db);
    const runs = await Promise.all([1, 2, 3].map(() => site.forecourt('db', 'migrate', '--json')));
    for (const { code, err } of runs) assert.equal(code, 0, err);
    const applied = runs.flatMap(({ out }) => JSON.parse(out).applied).sort();
    assert.deepEqual(applied, ['20270101T000000-boats', '20270102T000000-ada']);
    const app = await site.boot();
    assert.deepEqual(await rowsOf(app.db, 'boats'), [{ id: 1, name: 'Ada' }]);
    assert.deepEqual(await app.migrations.rollback(5), applied.toReversed());
    assert.deepEqual(await tablesOf(app.db), []);
  });

  await t.test('a failed step names its file, keeps the steps before it, and is undone or described', async (t) => {
    const failing = creating('docks', "await db.insertInto('nowhere').values({ name: 'hunter2' }).execute();");
    const app = await siteWith(
      t,
      { [fileOf(1, 'boats')]: creating('boats'), [fileOf(2, 'docks')]: failing },
      db,
    ).boot();
    const error = await app.migrations.migrate().then(assert.fail, (it) => it);
    const isMysql = db?.adapter === 'pdo_mysql';
    assert.equal(error.code, 'MIGRATION_FAILED');
    assert.match(error.message, /20270102T000000-docks\.js failed in up\(\)[^]*before that: 20270101T000000-boats/);
    assert.match(error.message, isMysql ? /by hand.*\n {2}create table `docks`/ : /It changed nothing/);
    assert.doesNotMatch(error.message, /hunter2/);
    assert.deepEqual(await tablesOf(app.db), isMysql ? ['boats', 'docks'] : ['boats']);
    assert.deepEqual(await app.migrations.pending(), ['20270102T000000-docks']);
    await app.db.schema.dropTable('docks').ifExists().execute();
    await app.migrations.rollback();
  });

  await t.test('an older migration that arrives late is applied, and is the first to be rolled back', async (t) => {
    const late = fileOf(1, 'docks', 'application/modules/port');
    const site = siteWith(t, { [fileOf(2, 'boats')]: creating('boats'), [late]: '' }, db);
    rmSync(join(site.folder, late));
    const { migrations } = await site.boot();
    await migrations.migrate();
    writeFileSync(join(site.folder, late), creating('docks'));
    assert.deepEqual(await migrations.migrate(), ['20270101T000000-docks']);
    assert.deepEqual(await migrations.rollback(2), ['20270101T000000-docks', '20270102T000000-boats']);
  });

  await t.test('each test app has an empty, migrated database, and the configured one stays as it is', async (t) => {
    const columns = `await db.schema.alterTable('boats').addColumn('seen', datetimeType(db)).execute();`;
    const bootstrap = "export default { boats: ({ db }) => db.selectFrom('boats').selectAll().execute() };";
    const site = siteWith(
      t,
      { [fileOf(1, 'boats')]: creating('boats', columns), 'application/bootstrap.js': bootstrap },
      db,
    );
    const real = await site.boot({ steps: [] });
    await real.migrations.migrate();
    await real.db.insertInto('boats').values({ name: 'typed in dev' }).execute();

    const { adapter, params } = real.services.config.resources.db;
    const config = { resources: { db: { params }, multidb: { same: { adapter, ...params } } } };
    const apps = await Promise.all([{}, { config }].map((options) => createTestApp({ root: site.root, ...options })));
    for (const { services } of apps) {
      assert.deepEqual(services.boats, []);
      await services.db.insertInto('boats').values({ name: 'test', seen: new Date() }).execute();
      assert.equal((await rowsOf(services.db, 'boats')).length, 1);
    }
    assert.equal((await rowsOf(apps[1].services.multidb.getDb(), 'boats'))[0].name, 'test');
    await Promise.all(apps.map((app) => app.close()));
    assert.deepEqual(await rowsOf(real.db, 'boats'), [{ id: 1, name: 'typed in dev', seen: null }]);
    await real.migrations.rollback();
  });
}
