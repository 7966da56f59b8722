import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { promisify } from 'node:util';
import { createTestClient } from 'forecourt/testing';
import { sql } from 'kysely';
import { boot, coded, project, projectRoot } from '../../support/app.js';
import { forecourtIn } from '../../support/command.js';
import { createOldTables } from '../../support/scaffold-tables.js';

const config = `[production]
resources.db.adapter = pdo_sqlite
resources.db.params.dbname = APPLICATION_PATH "/../data/site.sqlite"
resources.db.types = portable
[testing : production]
`;

/** A JavaScript project. The TypeScript output is checked from the packed package, with the services. */
function site(t) {
  const root = project(t, {
    'application/configs/application.ini': config,
    'application/modules/admin/controllers/.keep': '',
  });
  const folder = dirname(root);
  symlinkSync(join(projectRoot, 'node_modules/zod'), join(folder, 'node_modules/zod'));
  const forecourt = forecourtIn(folder);
  const generate = (line) => forecourt('generate', 'scaffold', ...line.split(' '));
  return {
    root,
    generate,
    files: () =>
      ['application', 'test'].flatMap((it) =>
        readdirSync(folder).includes(it) ? readdirSync(join(folder, it), { recursive: true }) : [],
      ),
    async scaffold(line) {
      const { code, out, err } = await generate(line);
      assert.equal(code, 0, err);
      return out;
    },
    async runTests() {
      const args = ['--test', '--test-reporter=tap', ...readdirSync(join(folder, 'test')).map((it) => `test/${it}`)];
      const result = await promisify(execFile)(process.execPath, args, { cwd: folder, env: {} }).catch(
        (error) => error,
      );
      assert.match(result.stdout, /# fail 0\n/);
      return Number(/# pass (\d+)/.exec(result.stdout)[1]);
    },
  };
}

/** Calls the generator as the command does, without a process for each call. */
function generatorOf(root, services) {
  const module = { controllers: join(root, 'controllers'), scriptOf: (...parts) => join(root, ...parts) };
  const { run } = services.consoleCommands.generators.get('scaffold');
  return (line, options = {}) => run({ args: line.split(' '), options, root, extension: 'js', module }, services);
}

const jsonClient = (app) => createTestClient(app, { headers: { accept: 'application/json' } });

test('scaffolds for new tables', async (t) => {
  const { root, scaffold, generate, files, runTests } = site(t);
  const made = await scaffold('SailingBoats name length:integer? sunk:boolean size:decimal? seenAt:datetime?');
  assert.match(made, /forms\/sailing-boat\.js\n.*SailingBoatsController\.js\n/);
  assert.match(await scaffold('class due:date notes:text? -m admin'), /admin\/migrations\/\w+-create-classes\.js/);

  await t.test('their own tests pass', async () => assert.equal(await runTests(), 8));

  await t.test('the list sorts by listed columns only, and ties keep their order', async (t) => {
    const app = await boot(t, { root });
    await app.services['forecourt:migrations'].migrate();
    const rows = Array.from({ length: 25 }, (_, at) => ({ name: `<b>${at % 2}`, sunk: false }));
    await app.services.db.insertInto('sailing_boats').values(rows).execute();
    const ids = async (query) =>
      (await jsonClient(app).get(`/sailing-boats?${query}`)).json().sailingBoats.items.map(({ id }) => id);
    assert.deepEqual(await ids('sort=name&direction=desc&page=2'), [17, 19, 21, 23, 25]);
    assert.deepEqual(await ids('sort=nonsense&direction=up&page=99'), [21, 22, 23, 24, 25]);
    assert.doesNotMatch((await app.get('/sailing-boats')).body, /<b>/);

    await app.get('/sailing-boats/delete/id/1');
    await app.get('/sailing-boats/edit/id/1?name=Changed');
    assert.equal((await jsonClient(app).get('/sailing-boats/show/id/1')).json().sailingBoat.name, '<b>0');
    const refused = await jsonClient(app).post('/sailing-boats/add', { json: { name: '', sunk: false } });
    assert.deepEqual([refused.status, Object.keys(refused.json().errors)], [422, ['name']]);
  });

  await t.test('a clash with one file writes none', async () => {
    writeFileSync(join(root, 'forms/car.js'), '');
    const before = files();
    assert.match((await generate('car name')).err, /Nothing was written/);
    assert.deepEqual(files(), before);
  });
});

test('the generator', async (t) => {
  const { root } = site(t);
  const { services } = await boot(t, { root });
  const run = generatorOf(root, services);

  await t.test('names bad input', async () => {
    await sql`create table boats (name text)`.execute(services.db);
    const faults = {
      'car name:strng': 'unknown type "strng"',
      'car id:integer': 'gets an "id"',
      'car 2nd:string': '"2nd" cannot be',
      'car constructor': 'every JavaScript object',
      'car name Name': 'given twice',
      'car sold:boolean?': 'no "?"',
      '../car name': 'cannot be a name',
      car: 'needs fields',
      'boat name': 'already is a table "boats"',
    };
    for (const [line, part] of Object.entries(faults)) await assert.rejects(run(line), coded('ARGUMENT_INVALID', part));
    await assert.rejects(run('car', { fromTable: true }), coded('ARGUMENT_INVALID', 'no table "cars"'));
    await assert.rejects(run('boat', { fromTable: true }), coded('ARGUMENT_INVALID', 'needs a primary key'));
  });

  await t.test('takes a singular or a plural', async () => {
    const plurals = {
      category: 'categories',
      address: 'addresses',
      status: 'statuses',
      day: 'days',
      sheep: 'sheep',
      'sales-person': 'sales-people',
    };
    for (const [one, many] of Object.entries(plurals)) {
      for (const given of [one, many]) {
        const [migration, form] = Object.keys((await run(`${given} name`)).files);
        assert.ok(migration.endsWith(`-create-${many}.js`) && form.endsWith(`/${one}.js`), `${migration} ${form}`);
      }
    }
  });

  await t.test('says which database settings it needs', async (t) => {
    const other = await boot(t, { root, resources: { db: { types: 'driver' } } });
    await assert.rejects(generatorOf(root, other.services)('car name'), coded('CONFIG_INVALID', 'types = portable'));
  });
});

test('scaffolds for existing tables', async (t) => {
  const { root, scaffold, runTests } = site(t);
  const first = await boot(t, { root });
  await createOldTables(first.services.db, 'pdo_sqlite');
  await first.close();
  const made = await scaffold('person --from-table tbl_crew');
  for (const column of ['a.b', 'password', 'photo', 'extras']) assert.ok(made.includes(`The column "${column}"`), made);
  await scaffold('--from-table ports');
  assert.match(
    readFileSync(join(root, 'controllers/PeopleController.js'), 'utf8'),
    /values: \{ order: 3, active: true \}/,
  );
  assert.equal(await runTests(), 8);

  const client = jsonClient(await boot(t, { root }));
  const { items } = (await client.get('/people')).json().people;
  assert.deepEqual(
    items.map((it) => [it['Full Name'], 'password' in it]),
    [['Real row', false]],
  );
  const blank = await client.post('/people/add', { json: { 'Full Name': '   ', order: 1 } });
  assert.deepEqual(blank.json().errors, { 'Full Name': ['This field is required.'] });
  const taken = await client.post('/ports/add', { json: { code: 'a/..?b' } });
  assert.deepEqual(taken.json().errors, { code: ['That code is taken'] });
  const [, link] = /href="([^"]*show[^"]*)"/.exec((await client.get('/ports?format=html')).body);
  const repeated = await client.post('/ports/add?format=html', { form: { code: 'oslo', depth: 7 } });
  assert.equal(repeated.status, 422);
  assert.match(repeated.body, /Another port already has one of these values.*value="oslo"/s);
  const renamed = await client.post(link.replace('show', 'edit'), { json: { code: 'oslo' } });
  assert.deepEqual(renamed.json().errors, { _form: ['One of these values does not match a related record.'] });
  const inUse = await client.post(`${link.replace('show', 'delete')}&format=html`);
  assert.equal(inUse.status, 409);
  assert.match(inUse.body, /role="alert">This port cannot be deleted while other records refer to it/);
  assert.deepEqual((await client.get(link)).json(), { port: { code: 'a/..?b', depth: 7 } });
});
