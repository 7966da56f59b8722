// Needs php on the PATH. Follows the guide to moving a site: writes its files, runs its commands, and looks for their output.
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { sql } from 'kysely';
import { boot, project, projectRoot } from '../support/app.js';
import { forecourtIn } from '../support/command.js';
import { pages } from '../support/manual/pages.js';
import { startPhp } from '../support/php-server.js';

const guide = pages.find(({ file }) => file === 'docs/zf1/moving-a-site.md');

test('the guide to moving a site works as written', async (t) => {
  const root = project(t, {});
  const folder = dirname(root);
  cpSync(join(projectRoot, 'examples/php-site'), folder, { recursive: true });
  const { url } = await startPhp(t, join(folder, 'public'));
  const exitCodes = [];
  for (const { language, code, path, where } of guide.blocks) {
    if (path) {
      mkdirSync(dirname(join(folder, path)), { recursive: true });
      writeFileSync(join(folder, path), code.replace('http://127.0.0.1:8081', url));
    } else if (language === 'json') {
      writeFileSync(join(folder, 'tsconfig.json'), code);
    } else if (language === 'liquid') {
      assert.equal(readFileSync(join(root, 'views/scripts/boats/index.liquid'), 'utf8'), code);
    } else if (language === 'text') {
      const [command, ...lines] = code.trimEnd().split('\n');
      const { code: exitCode, out, err } = await forecourtIn(folder)(...command.split(' ').slice(3));
      for (const line of lines) assert.ok(out.includes(line), `${where}: no "${line}" in\n${out}${err}`);
      exitCodes.push(exitCode);
    }
  }
  assert.deepEqual(exitCodes, [0, 0, 1, 0, 0]);

  const app = await boot(t, { root });
  const headers = { 'user-agent': 'BadBot' };
  assert.equal((await fetch(`${url}/boats`, { headers })).status, 403);
  assert.equal((await app.inject({ url: '/boats', headers })).status, 403);
});

test("the guide's query, view helper and head plugin make a page", async (t) => {
  const files = guide.blocks.filter(({ path }) => /Members|PriceTag|head/.test(path ?? ''));
  const root = project(t, {
    ...Object.fromEntries(files.map(({ path, code }) => [path, code])),
    'application/views/scripts/members/index.liquid':
      "{% head_title 'Members' %}{{ members[0].name }} {{ 5 | price_tag: 'EUR' }}",
    'application/layouts/scripts/layout.liquid':
      '{% head_title %}{% head_link %}{% head_script %}{{ content }} {{ phone }}',
  });
  const db = { adapter: 'pdo_sqlite', params: { dbname: ':memory:' } };
  const app = await boot(t, { root, resources: { db } });
  await app.services.db.schema.createTable('users').addColumn('name', 'text').execute();
  await app.services.db.insertInto('users').values({ name: 'Ada' }).execute();

  const { body } = await app.inject({ url: '/members' });
  assert.match(body, /<title>The harbour - Members<\/title><link .*site\.css.*\n<link rel="icon".*<script .*site\.js/);
  assert.match(body, /Ada <b class="price">5 EUR<\/b> 555 0100/);
});

test("the guide's login accepts a salted MD5 hash, and replaces it", async (t) => {
  const [ini, service] = guide.blocks.filter(({ code }) => code.includes('oldPassword'));
  const root = project(t, {
    'application/configs/application.ini': `[production]\n${ini.code}`,
    [service.path]: service.code,
  });
  const app = await boot(t, { root, resources: { db: { adapter: 'pdo_sqlite', params: { dbname: ':memory:' } } } });
  const { db, authAdapter } = app.services;
  const password = createHash('md5').update('pepperhush').digest('hex');
  await sql`create table users as select 1 id, 'ada' username, 'admin' role, 'pepper' salt, ${password} password`.execute(
    db,
  );

  assert.equal(await authAdapter.authenticate({ identity: 'ada', credential: 'wrong' }), undefined);
  assert.deepEqual(await authAdapter.authenticate({ identity: 'ada', credential: 'hush' }), {
    id: 1,
    username: 'ada',
    role: 'admin',
  });
  assert.match((await db.selectFrom('users').select('password').executeTakeFirst()).password, /^\$scrypt\$/);
});
