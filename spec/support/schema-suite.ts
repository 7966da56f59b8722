import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { sql } from 'kysely';
import { boot, project, projectRoot } from './app.js';

const dialects = {
  pdo_sqlite: { id: 'integer primary key autoincrement', moment: 'datetime', bytes: 'blob' },
  pdo_pgsql: { id: 'serial primary key', moment: 'timestamptz', bytes: 'bytea' },
  pdo_mysql: { id: 'integer primary key auto_increment', moment: 'datetime', bytes: 'blob' },
};
const oddName = 'it\'s "odd" */ \\ `${x}`;\n}';
const comment = sql.lit('Ends */ here\n@ts-nocheck');

async function createTables(db, adapter) {
  const { id, moment, bytes } = dialects[adapter];
  const run = (query) => (typeof query === 'string' ? sql.raw(query) : query).execute(db);
  await run(`create table boats (id ${id}, name varchar(80) not null, notes text, sunk boolean not null default false,
    price decimal(8,2), miles bigint, draft double precision, launched date, seen ${moment}, rig json, photo ${bytes},
    crew integer not null default 1, oars integer generated always as (crew * 2) stored)`);
  await run('create table berths (pier integer not null, place integer not null, primary key (pier, place))');
  await run('create view afloat as select name, sunk, rig from boats');
  await run(sql`create table ${sql.id(oddName)} (${sql.id(oddName)} integer, ${sql.id('2 b')} integer not null)`);
  await run(`insert into boats (name, price, miles, draft, launched, seen, rig, photo)
    values ('Tern', 1.5, 9007199254740993, 1.5, '1990-07-03', '2024-01-02 03:04:05', '{"a":[1]}', ${adapter === 'pdo_sqlite' ? "x'61'" : "'a'"})`);
  if (adapter === 'pdo_pgsql') {
    await run(`create type hull as enum ('wood', 'it''s, "x"'); create domain code as varchar(3) not null;
      create schema yard; create table yard.slips (n integer generated always as identity);
      create table extras (hull hull not null, code code, ids bigint[], days date[], sums numeric[], wait interval, bit bit(1))`);
    await run(sql`comment on column extras.hull is ${comment}`);
    await run("insert into extras values ('wood', 'abc', '{1,9007199254740993}', '{2020-01-02}', '{1.10}', null, '1')");
  } else if (adapter === 'pdo_mysql') {
    await run(
      sql`create table extras (hull enum('wood', 'it''s, "x"') not null comment ${comment}, flag bit(1), y year)`,
    );
    await run("insert into extras values ('wood', 1, 2020)");
  }
}

/** Prints a value as TypeScript, so that the compiler can compare real rows with the declared types. */
function sourceOf(value) {
  if (value instanceof Date) return 'new Date()';
  if (value instanceof Uint8Array) return Buffer.isBuffer(value) ? 'Buffer.of()' : 'Uint8Array.of()';
  if (Array.isArray(value)) return `[${value.map(sourceOf)}]`;
  if (typeof value !== 'object' || value === null) return inspect(value);
  return `{${Object.entries(value).map(([key, it]) => `${JSON.stringify(key)}: ${sourceOf(it)}`)}}`;
}

const queries = `
const boat = await db.selectFrom('boats').selectAll().executeTakeFirstOrThrow();
const known: { id: number; name: string; crew: number } = boat;
// @ts-expect-error It may be null.
const notes: string = boat.notes;
db.insertInto('boats').values({ name: 'Tern' });
db.insertInto('boats').values({ name: 'Tern', sunk: true, price: 1, miles: 1n, seen: new Date(), rig: '[]', notes: null });
// @ts-expect-error The name is required.
db.insertInto('boats').values({ crew: 2 });
// @ts-expect-error Neither part of this key is generated.
db.insertInto('berths').values({ place: 2 });
// @ts-expect-error The column is computed.
db.updateTable('boats').set({ oars: 2 });
// @ts-expect-error A view is for reading.
db.updateTable('afloat').set({ name: 'Tern' });
// @ts-expect-error There is no such table.
db.selectFrom('ships');
db.insertInto(${JSON.stringify(oddName)}).values({ ${JSON.stringify(oddName)}: 1, '2 b': 2 });`;

const portableQueries = `
const values: { sunk: boolean; price: string | null; launched: string | null; seen: Date | null } = boat;
// @ts-expect-error It may be a bigint.
const miles: number | null = boat.miles;`;

const enumQueries = `
const hull: 'wood' | 'it\\'s, "x"' = (await db.selectFrom('extras').selectAll().executeTakeFirstOrThrow()).hull;
db.updateTable('extras').set({ hull: 'it\\'s, "x"' });`;

/** What the schema reader must find on every database. For each of `modes`, queries are compiled against its types. */
export async function schemaSuite(t, database, modes) {
  const compilerOptions = { strict: true, noEmit: true, skipLibCheck: true, module: 'nodenext', target: 'es2023' };
  async function open(types) {
    const root = project(t, {
      'tsconfig.json': JSON.stringify({ compilerOptions: { ...compilerOptions, types: ['node'] } }),
    });
    for (const name of ['kysely', '@types'])
      symlinkSync(join(projectRoot, 'node_modules', name), join(root, '../node_modules', name));
    const { services } = await boot(t, { root, resources: { db: { ...database, types } } });
    return { root, db: services.db, schema: services['forecourt:dbSchema'] };
  }
  const { db, schema } = await open('portable');
  await createTables(db, database.adapter);

  await t.test('tables() describes columns in the same words', async () => {
    const tables = await schema.tables();
    const named = (name) => tables.find((it) => it.name === name);
    const { columns } = named('boats');
    const having = (field, list = columns) =>
      list
        .filter((it) => it[field])
        .map((it) => it.name)
        .join(' ');
    assert.equal(
      columns.map(({ kind }) => kind).join(' '),
      'integer string text boolean decimal integer float date datetime json binary integer integer',
    );
    assert.deepEqual(
      ['generated', 'readOnly', 'default', 'primaryKey', 'nullable'].map((it) => having(it)),
      ['id oars', 'oars', 'sunk crew', 'id', 'notes price miles draft launched seen rig photo oars'],
    );
    assert.deepEqual([columns[1].length, columns[4].precision, columns[4].scale], [80, 8, 2]);
    assert.equal(having('primaryKey', named('berths').columns), 'pier place');
    assert.deepEqual(
      tables.filter((it) => it.view),
      [named('afloat')],
    );
    if (database.adapter === 'pdo_pgsql') assert.equal(having('readOnly', named('yard.slips').columns), 'n');
  });

  for (const mode of modes)
    await t.test(`queries and real rows compile against the ${mode} types`, async () => {
      const { root, db, schema } = await open(mode);
      const hasEnums = database.adapter !== 'pdo_sqlite';
      const lines = [
        "import type { Services } from 'forecourt';",
        "import type { Tables } from 'forecourt/plugins/db';",
        "import type { Selectable } from 'kysely';",
        "declare const db: Services['db'];",
        queries,
        mode === 'portable' ? portableQueries : '',
        hasEnums ? enumQueries : '',
      ];
      for (const table of ['boats', 'afloat', ...(hasEnums ? ['extras'] : [])]) {
        const row = await db.selectFrom(table).selectAll().executeTakeFirstOrThrow();
        lines.push(`const ${table}: Selectable<Tables['${table}']> = ${sourceOf(row)};`);
      }
      writeFileSync(join(root, 'main.ts'), lines.join('\n'));
      const written = readFileSync(await schema.writeTypes(), 'utf8');
      // skipLibCheck would hide errors in the declaration file itself.
      writeFileSync(join(root, 'copy.ts'), written.replace('interface Tables', 'interface Copy'));
      const tsc = join(projectRoot, 'node_modules/typescript/bin/tsc');
      const { status, stdout } = spawnSync(process.execPath, [tsc, '-p', join(root, '..')], { encoding: 'utf8' });
      assert.deepEqual([stdout, status], ['', 0], stdout + written);
      if (hasEnums) assert.ok(written.includes('/** Ends *\\/ here &#64;ts-nocheck */'), written);
    });
}
