// An application written for 0.1.0, with files that 0.1.0 wrote. Never edit this to make it pass: see README.md.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { describe, test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { createApp } from 'forecourt';
import { createKernel, definePlugin } from 'forecourt/kernel';
import { verifyPassword } from 'forecourt/plugins/authTable';
import { createTestApp } from 'forecourt/testing';

const fixtures = fileURLToPath(new URL('./0.1.0', import.meta.url));
const manifest = createRequire(import.meta.url).resolve('forecourt/package.json');
const read = (path) => readFileSync(join(fixtures, path), 'utf8');
const stored = JSON.parse(read('stored/login.json'));
const password = 'sjøstjerne ⭐';

/** Copies the application and its stored files to a temporary folder. `whenDone` runs before that is removed. */
function install(t) {
  const folder = mkdtempSync(join(tmpdir(), 'forecourt-released-'));
  const site = { folder, root: join(folder, 'application'), data: join(folder, 'data'), whenDone: async () => {} };
  t.after(async () => {
    await site.whenDone();
    rmSync(folder, { recursive: true, force: true });
  });
  for (const name of ['application', 'public']) cpSync(join(fixtures, name), join(folder, name), { recursive: true });
  for (const name of ['harbour.sqlite', 'sessions'])
    cpSync(join(fixtures, 'stored', name), join(site.data, name), { recursive: true });
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(dirname(manifest), join(folder, 'node_modules', 'forecourt'));
  return site;
}

async function serve(site) {
  const logged = [];
  const log = { level: 'warn', destination: { write: (line) => logged.push(line) } };
  const app = await createApp({ root: site.root, env: 'production', config: { resources: { log } } });
  site.whenDone = () => app.close({ linger: 0 });
  const server = await app.listen({ port: 0, host: '127.0.0.1' });
  const request = (path, { cookie, form } = {}) =>
    fetch(`http://127.0.0.1:${server.address().port}${path}`, {
      redirect: 'manual',
      headers: { accept: 'text/html', connection: 'close', ...(cookie && { cookie }) },
      ...(form && { method: 'POST', body: new URLSearchParams(form) }),
    });
  return { db: app.services.db, logged, request };
}

async function assertPage(response, status, file) {
  assert.deepEqual([response.status, await response.text()], [status, read(`pages/${file}`)]);
}

function assertRedirect({ status, headers }, expected) {
  assert.equal(`${status} ${headers.get('location')}`, expected);
}

async function assertStoredRows(db) {
  const boats = await db.selectFrom('boats').selectAll().orderBy('id').execute();
  assert.deepEqual(
    boats.map(({ id, name, afloat, launched, flag, serial, length }) => {
      assert.ok(flag === null || flag instanceof Uint8Array);
      return [id, name, afloat, launched, flag && [...flag], serial, length];
    }),
    [
      [1, 'Måken <II>', 1, '1990-07-03T09:30:00.123Z', [0, 255, 128, 10], 9007199254740993n, 7.25],
      [2, '海燕 ⛵🐟', 0, '1969-12-31T23:59:59.000Z', [], -9223372036854775808n, null],
      [3, "O'Hara", 1, '2001-03-25', null, 4294967296, 12],
    ],
  );
  const users = await db.selectFrom('users').selectAll().execute();
  assert.deepEqual(
    users.map((user) => ({ ...user })),
    [{ id: 1, name: 'Åse', password: stored.hash, role: 'master' }],
  );
}

describe('an application written for 0.1.0', () => {
  test('every import path still exports every name', async () => {
    for (const [path, names] of Object.entries(JSON.parse(read('exports.json')))) {
      const exported = await import(path);
      assert.deepEqual(
        names.filter((name) => exported[name] === undefined),
        [],
        `missing from ${path}`,
      );
    }
  });

  test("a guest's pages are the same, with the application's own services and helpers", async (t) => {
    const { request, logged } = await serve(install(t));
    for (const [path, status, file] of [
      ['/', 200, 'home.html'],
      ['/index/old', 200, 'home.html'],
      ['/boats', 200, 'boats.html'],
      ['/boats/index/page/2', 200, 'boats-page-2.html'],
      ['/boat/1', 200, 'boat.html'],
      ['/boat/2?format=json', 200, 'boat.json'],
      ['/boat/9', 404, 'not-found.html'],
      ['/auth/login', 200, 'login.html'],
    ]) {
      const response = await request(path);
      assert.equal(response.headers.get('x-tide'), 'high');
      await assertPage(response, status, file);
    }
    assert.equal(await (await request('/site.css')).text(), read('public/site.css'));
    assertRedirect(await request('/office'), '302 /auth/login?return=%2Foffice');
    assert.deepEqual(logged, []);
  });

  test('the stored session is still logged in, with its data and its flash message', async (t) => {
    const { request } = await serve(install(t));
    const { cookie } = stored;
    await assertPage(await request('/office', { cookie }), 200, 'office.html');
    await assertPage(await request('/auth/locker', { cookie }), 200, 'locker.json');
    assertRedirect(await request('/boats/add', { cookie, form: { name: 'Ærø & <b>' } }), '303 /boat/4');
    await assertPage(await request('/boat/4', { cookie }), 200, 'boat-added.html');
    assertRedirect(await request('/auth/logout', { cookie, form: {} }), '303 /');
    assert.equal((await request('/office', { cookie })).status, 302);
  });

  test('the stored hash accepts its password, and no other', async (t) => {
    const { request } = await serve(install(t));
    assert.equal(await verifyPassword('sjostjerne', stored.hash), false);
    const login = await request('/auth/login?return=%2Foffice', { form: { name: 'Åse', password } });
    assertRedirect(login, '303 /office');
    const cookie = login.headers
      .getSetCookie()
      .map((header) => header.split(';')[0])
      .join('; ');
    await assertPage(await request('/office', { cookie }), 200, 'office.html');
  });

  test('the SQLite file has its values, and booleans and dates still find their rows', async (t) => {
    const { db } = await serve(install(t));
    await assertStoredRows(db);
    const found = await db
      .selectFrom('boats')
      .select('id')
      .where('afloat', '=', true)
      .where('launched', '=', new Date('1990-07-03T09:30:00.123Z'))
      .where('serial', '=', 9007199254740993n)
      .execute();
    assert.deepEqual(
      found.map(({ id }) => id),
      [1],
    );
  });

  test('a SQLite file that a killed process left is rolled back, and can be written', async (t) => {
    const site = install(t);
    cpSync(join(fixtures, 'stored/killed'), site.data, { recursive: true });
    // Git keeps neither the empty folder that was the lock, nor the age of the dead process's claim.
    const file = join(site.data, 'harbour.sqlite');
    mkdirSync(`${file}.lock`);
    for (const claim of readdirSync(`${file}.claims`)) utimesSync(join(`${file}.claims`, claim), 1, 1);
    assert.ok(readFileSync(file).includes('uncommitted'));

    const { db } = await serve(site);
    await assertStoredRows(db);
    const { insertId } = await db.insertInto('boats').values({ name: 'Next' }).executeTakeFirst();
    assert.equal(insertId, 4n);
  });

  test("the application's own command runs", async (t) => {
    const bin = join(dirname(manifest), JSON.parse(readFileSync(manifest, 'utf8')).bin.forecourt);
    const options = { cwd: install(t).folder, env: { PATH: process.env.PATH } };
    const { stdout } = await promisify(execFile)(process.execPath, [bin, 'count', 'boats', 'O'], options);
    assert.equal(stdout, '1 at high tide\n');
  });

  test("the application's own tests run", async (t) => {
    const site = install(t);
    const app = await createTestApp({ root: site.root });
    site.whenDone = () => app.close();
    const member = app.client({ identity: { id: 2, name: 'Bo', role: 'member' } });
    assert.equal((await member.get('/office')).status, 403);
    const page = await member.post('/boats/add', { form: { name: 'Tern' } });
    assert.equal(page.action, 'default/boats/show');
    assert.match(page.body, /Bo, low tide[^]*Added Tern/);
    assert.deepEqual(app.services.mail.letters, ['Tern']);
  });

  test('a bare kernel runs a plugin', async (t) => {
    const hello = definePlugin({
      name: 'hello',
      hooks: () => ({
        routeStartup({ request, response }) {
          response.body = `Hello from ${request.path}`;
          response.end();
        },
      }),
    });
    const app = await createKernel({ plugins: [hello()] });
    t.after(() => app.close({ linger: 0 }));
    assert.equal((await app.inject({ url: '/quay' })).body, 'Hello from /quay');
  });
});
