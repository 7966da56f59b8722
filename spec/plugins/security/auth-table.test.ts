import assert from 'node:assert/strict';
import { createHook } from 'node:async_hooks';
import { join } from 'node:path';
import { test } from 'node:test';
import { asValue } from 'forecourt';
import { authTable, hashPassword, verifyPassword } from 'forecourt/plugins/authTable';
import { db } from 'forecourt/plugins/db';
import { sql } from 'kysely';
import { boot, bootAction, plugin, tempFolder } from '../../support/app.js';
import { authTableSuite } from '../../support/auth-table-suite.js';

const memory = { adapter: 'pdo_sqlite', params: { dbname: ':memory:' } };

test('the table adapter on SQLite', (t) => authTableSuite(t, memory));

test('a hash names its parameters, and a damaged one matches nothing', async () => {
  const hash = await hashPassword('secret');
  assert.match(hash, /^\$scrypt\$ln=15,r=8,p=3\$.{22}\$.{43}$/);
  assert.equal(await verifyPassword('secret', hash), true);
  assert.equal(await verifyPassword('secret', hash.slice(0, 60)), false);
});

test('a burst of hashes leaves a thread for files', async () => {
  let started = 0;
  const hook = createHook({ init: (_, type) => void (type === 'SCRYPTREQUEST' && started++) }).enable();
  const threads = Number(process.env.UV_THREADPOOL_SIZE ?? 4);
  const hashes = Array.from({ length: threads * 2 }, () => hashPassword('secret', 4));
  hook.disable();
  assert.equal(started, Math.max(1, threads - 1));
  for (const hash of await Promise.all(hashes)) assert.equal(await verifyPassword('secret', hash), true);
});

test('the legacy hook can be a service, and large numbers become text', async (t) => {
  const old = plugin('old', {}, { services: { plain: asValue(({ credential, hash }) => credential === hash) } });
  const app = await boot(t, {
    plugins: [db(memory), authTable({ table: 'users', legacyPassword: 'plain', cost: '4' }), old],
  });
  const { db: kysely, authAdapter } = app.container.cradle;
  await sql`create table users as select 9007199254740993 id, 'ann' username, 'pw' password`.execute(kysely);
  const identity = await authAdapter.authenticate({ identity: 'ann', credential: 'pw' });
  assert.deepEqual(identity, { id: '9007199254740993', username: 'ann' });
});

for (const adapter of ['Pdo_Mysql', 'PDO_PGSQL']) {
  test(`${adapter} boots with no server, and a login gives 503`, async (t) => {
    const params = { unix_socket: join(tempFolder(t), 'none'), port: '1234', persistent: '1' };
    const app = await boot(t, { plugins: [db({ adapter, params }), authTable({ table: 'users' })] });
    const attempt = app.container.cradle.authAdapter.authenticate({ identity: 'ann', credential: 'pw' });
    await assert.rejects(attempt, { code: 'DB_UNAVAILABLE', status: 503 });
  });
}

test("a failed rehash is logged with the request's id, though requests are not followed", async (t) => {
  async function logIn() {
    const user = await this.exchange.auth.login({ identity: 'ann', credential: 'pw' });
    this.json({ user, isFollowed: this.exchange.services.openLog.requests.current !== undefined });
  }
  const resources = {
    db: memory,
    session: { store: 'memory' },
    authTable: { table: 'users', cost: 4, legacyPassword: ({ credential, hash }) => credential === hash },
  };
  const app = await bootAction(t, logIn, { resources });
  await sql`create table users as select 'ann' username, 'pw' password`.execute(app.services.db);
  await sql`pragma query_only = on`.execute(app.services.db);
  const { body, headers } = await app.get('/');
  assert.deepEqual(JSON.parse(body), { user: { username: 'ann' }, isFollowed: false });
  const { requestId } = app.logged.find(({ msg }) => msg.includes('keeps its old hash'));
  assert.equal(requestId, headers['x-request-id']);
});
