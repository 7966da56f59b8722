import assert from 'node:assert/strict';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { boot, coded, project, tempFolder } from '../../support/app.js';
import { forecourtIn } from '../../support/command.js';
import { schemaSuite } from '../../support/schema-suite.js';

const inMemory = { adapter: 'pdo_sqlite', params: { dbname: ':memory:' } };

async function site(t, files, env = 'development') {
  const root = project(t, files);
  const { services } = await boot(t, { root, env, resources: { db: inMemory } });
  return { schema: services['forecourt:dbSchema'], file: join(root, 'tables.d.ts') };
}

test('the schema of a SQLite database', (t) =>
  schemaSuite(t, { adapter: 'pdo_sqlite', params: { dbname: join(tempFolder(t), 'site.db') } }, []));

test('db migrate and db rollback keep the types current, and db types writes them', async (t) => {
  const root = project(t, {
    'application/configs/application.ini': `[development]
resources.db.adapter = pdo_sqlite
resources.db.params.dbname = APPLICATION_PATH "/../data/site.db"
resources.db.types = portable`,
    'application/migrations/20270105T101500-create-boats.ts': `import { createTable } from 'forecourt/plugins/db';
export const up = (db) => createTable(db, 'boats').addColumn('sunk', 'boolean').addColumn('a */ b', 'decimal').execute();
export const down = (db) => db.schema.dropTable('boats').execute();`,
  });
  const forecourt = forecourtIn(join(root, '..'), { APPLICATION_ENV: 'development' });
  const file = join(root, 'tables.d.ts');
  assert.match((await forecourt('db', 'migrate')).out, /^Applied .*\nWrote application.tables\.d\.ts\n$/);
  const written = readFileSync(file, 'utf8');
  assert.equal(
    /interface Tables \{(.*)\} \}/.exec(written.replace(/\s+/g, ' '))[1].trim(),
    "boats: { id: Generated<number>; sunk: boolean | null; 'a */ b': ColumnType<string | null, string | number | null, string | number | null>; };",
  );
  rmSync(file);
  assert.equal((await forecourt('db', 'types')).code, 0);
  assert.equal(readFileSync(file, 'utf8'), written);
  await forecourt('db', 'rollback');
  assert.doesNotMatch(readFileSync(file, 'utf8'), /boats/);
});

test("a file of the user's own is never replaced or hidden", async (t) => {
  const { schema, file } = await site(t, { 'application/main.ts': '' });
  await schema.writeTypes();
  const edited = readFileSync(file, 'utf8').replace(/.*\n/, '');
  writeFileSync(file, edited);
  await assert.rejects(schema.writeTypes(), coded('DB_TYPES_FILE', file, 'Rename'));
  assert.deepEqual([await schema.refreshTypes(), readFileSync(file, 'utf8')], [undefined, edited]);
  const hidden = await site(t, { 'application/tables.ts': '' });
  await assert.rejects(hidden.schema.writeTypes(), coded('DB_TYPES_FILE', 'tables.ts'));
  const { services } = await boot(t, { resources: { db: inMemory } });
  await assert.rejects(services['forecourt:dbSchema'].writeTypes(), coded('DB_TYPES_FILE', 'root'));
});

test('types are written unasked in a TypeScript project that declares none', async (t) => {
  const byHand = "declare module 'forecourt/plugins/db' {\n  interface Tables { boats: {} }\n}";
  for (const [files, env, expected] of [
    [{ 'application/main.ts': '' }, 'development', true],
    [{ 'application/main.ts': '' }, 'production', true],
    [{ 'application/main.js': '', 'tsconfig.json': '{}' }, 'development', false],
    [{ 'application/models/boats.ts': byHand }, 'development', false],
    [{ 'application/main.ts': '', 'tsconfig.json': '{}', 'types/db.d.ts': byHand }, 'development', false],
  ]) {
    const { schema, file } = await site(t, files, env);
    assert.deepEqual([await schema.refreshTypes(), existsSync(file)], [expected ? file : undefined, expected]);
    assert.equal(await schema.refreshTypes(), undefined);
  }
});
