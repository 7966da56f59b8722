// Needs PostgreSQL and MariaDB to be installed.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { promisify } from 'node:util';
import { tokenSite, tourTokens } from '../support/api-tokens.js';
import { boot, project, projectRoot, serve } from '../support/app.js';
import { startMariaDb, startPostgres } from '../support/databases.js';

for (const [name, start] of Object.entries({ PostgreSQL: startPostgres, MariaDB: startMariaDb })) {
  test(`bearer tokens work on ${name}`, async (t) => {
    const site = await tokenSite(t, { db: await start(t) });
    await tourTokens(site);
    await site.app.close();
  });
}

test('the commands create the table and a token that a server accepts until it is revoked', async (t) => {
  const root = project(t, {
    'application/configs/application.ini': `[production]
resources.db.adapter = pdo_sqlite
resources.db.params.dbname = APPLICATION_PATH "/site.sqlite"
resources.authTable.table = users
resources.authTable.refresh = 60
resources.apiTokens = on`,
    'application/migrations/20200101T000000-users.js': `export async function up(db) {
  await db.schema.createTable('users').addColumn('id', 'integer').addColumn('username', 'text').addColumn('password', 'text').execute();
  await db.insertInto('users').values({ id: 7, username: 'ada' }).execute();
}`,
    'application/controllers/IndexController.js': `import { Controller } from 'forecourt';
import { requireScopes } from 'forecourt/plugins/apiTokens';
export default class extends Controller {
  static annotations = { controller: [requireScopes('read', 'write')] };
  async indexAction() { this.json(await this.exchange.auth.identity()); }
}`,
  });
  const bin = join(projectRoot, 'dist/plugins/tools/console/bin.js');
  const run = async (line) =>
    (
      await promisify(execFile)(process.execPath, [bin, ...line.split(' '), '--env', 'production'], {
        cwd: dirname(root),
      })
    ).stdout;
  await run('generate api-tokens');
  await run('db migrate');
  const { id, secret } = JSON.parse(await run('api-tokens create 7 --scope read --scope write --days 1 --json'));

  const origin = await serve(t, await boot(t, { root }));
  const get = () => fetch(origin, { headers: { authorization: `Bearer ${secret}` } });
  assert.deepEqual(await (await get()).json(), { id: 7, username: 'ada' });
  await run(`api-tokens revoke 7 ${id}`);
  assert.equal((await get()).status, 401);
});
