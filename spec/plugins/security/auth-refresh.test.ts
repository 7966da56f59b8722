import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { test } from 'node:test';
import { authorize } from 'forecourt';
import { hashPassword } from 'forecourt/plugins/authTable';
import { MemoryStore } from 'forecourt/plugins/session';
import { sql } from 'kysely';
import { boot, coded, controller, sayNames } from '../../support/app.js';
import { visitorOf } from '../../support/visitor.js';

const password = await hashPassword('secret', 4);
const controllers = {
  auth: controller({
    async loginAction() {
      this.json((await this.exchange.auth.login({ identity: this.getParam('name'), credential: 'secret' })) ?? null);
    },
    async indexAction() {
      const [identity] = await Promise.all([this.exchange.auth.identity(), this.exchange.auth.identity()]);
      this.json(identity ?? null);
    },
  }),
  admin: controller({ indexAction: sayNames }, { controller: [authorize('admin')] }),
};

async function site(t, options = {}) {
  let now = Date.now();
  // Mocked twice in one test, it would be restored to the first mock.
  Date.now.mock?.restore();
  t.mock.method(Date, 'now', () => now);
  const store = new MemoryStore();
  const authTable = {
    table: 'users',
    cost: 4,
    refresh: '60',
    condition: { active: 1 },
    nullColumns: 'left',
    ...options,
  };
  const db = { adapter: 'pdo_sqlite', params: { dbname: ':memory:' } };
  const app = await boot(t, { controllers, resources: { db, authTable, session: { store } } });
  const run = (text) => sql.raw(text).execute(app.services.db);
  await run(
    'create table users (id integer, username text, password text, role text, active integer, "left" text, flag blob)',
  );
  await run(`insert into users values (1, 'ann', '${password}', 'admin', 1, null, null)`);
  const visitor = visitorOf(app);
  return {
    app,
    run,
    store,
    wait: (seconds) => void (now += seconds * 1000),
    login: () => visitor.get('/auth/login?name=ann'),
    status: async () => (await visitor.get('/admin')).status,
    identity: async () => JSON.parse((await visitor.get('/auth')).body),
    /** Gives the visitor a session as 0.1.0 stored it. */
    async loginAsReleased(identity) {
      const id = 'r'.repeat(43);
      const data = { '"auth"identity': JSON.stringify(identity) };
      const text = JSON.stringify({ version: 1, created: now, touched: now, data });
      await store.swap(createHash('sha256').update(id).digest('hex'), undefined, { text, expires: now + 1e6 });
      visitor.jar.set('session', id);
    },
  };
}

for (const [what, change, status] of [
  ['unchanged', 'select 1', 200],
  ['demoted', "update users set role = 'member'", 403],
  ['deleted', 'delete from users', 302],
  ['no longer within the condition', 'update users set active = 0', 302],
  ['marked as gone', `update users set "left" = 'today'`, 302],
  ['replaced by a new account with the name', 'update users set id = 2', 302],
  ['replaced by a new account with the id', "update users set username = 'eve'", 302],
]) {
  test(`a user who is ${what} gets a ${status} once the interval has passed`, async (t) => {
    for (const columns of [undefined, 'id, role']) {
      const it = await site(t, { columns });
      await it.login();
      await it.run(change);
      const statusAfter = (seconds) => (it.wait(seconds), it.status());
      assert.deepEqual([await statusAfter(59), await statusAfter(1), await statusAfter(0)], [200, status, status]);
    }
  });
}

test('a refresh starts the next interval, and a user who was logged out stays so', async (t) => {
  const { login, run, wait, status } = await site(t, { columns: 'role' });
  await login();
  wait(60);
  assert.equal(await status(), 200);
  await run('update users set active = 0');
  wait(59);
  assert.equal(await status(), 200);
  wait(-3600);
  assert.equal(await status(), 302);
  await run('update users set active = 1');
  assert.equal(await status(), 302);
});

test('with 0 the row is read once in every request, and an unchanged user costs no write', async (t) => {
  const { app, login, run, identity, store } = await site(t, { refresh: 0, columns: 'id, role' });
  await login();
  const [reads, writes] = [
    t.mock.method(app.services['forecourt:identityRefresher'], 'refresh'),
    t.mock.method(store, 'swap'),
  ];
  assert.deepEqual(await identity(), { id: 1, role: 'admin' });
  assert.deepEqual([reads.mock.callCount(), writes.mock.callCount()], [1, 0]);
  await run("update users set role = 'member'");
  assert.deepEqual(await identity(), { id: 1, role: 'member' });
});

test('a row that cannot be read lets nobody in, and keeps the login for later', async (t) => {
  const { login, run, wait, status } = await site(t);
  await login();
  wait(60);
  await run('alter table users rename to away');
  assert.deepEqual([await status(), await status()], [500, 500]);
  await run('alter table away rename to users');
  assert.equal(await status(), 200);
});

test('a session from 0.1.0 is checked at once, by its name or its id, and ends if it has neither', async (t) => {
  for (const [stored, role] of [
    [{ id: 1, username: 'ann' }, 'admin'],
    [{ username: 'ann' }, 'admin'],
    [{ id: '1' }, 'admin'],
    [{ id: 2 }, undefined],
    [{ username: 'YW5u' }, undefined],
    [{}, undefined],
  ]) {
    const { loginAsReleased, identity } = await site(t);
    await loginAsReleased({ ...stored, role: 'owner' });
    assert.equal((await identity())?.role, role, JSON.stringify(stored));
  }
});

test('without refresh the identity stays as it was, and refresh without a table stops the boot', async (t) => {
  const { login, run, wait, status } = await site(t, { refresh: undefined });
  await login();
  await run('delete from users');
  wait(600);
  assert.equal(await status(), 200);
  for (const authTable of [{ refresh: 60 }, { table: 'users', refresh: -1 }, { table: 'users', refresh: '' }])
    await assert.rejects(boot(t, { resources: { authTable } }), coded('PLUGIN_OPTIONS', 'refresh'));
});

test('a binary flag that is off is falsy in the identity, also in a session from 0.1.0', async (t) => {
  const { login, run, identity, loginAsReleased } = await site(t, { refresh: undefined });
  for (const [hex, flag] of [
    ['00', 0],
    ['01', 1],
    ['30', 0],
    ['31', 1],
    ['ff', 255],
    ['0000', 0],
    ['', ''],
    ['0001', 'AAE='],
  ]) {
    await run(`update users set flag = x'${hex}'`);
    await login();
    assert.equal((await identity()).flag, flag, hex);
  }
  await loginAsReleased({ off: 'AA==', on: 'AQ==', key: 'AAE=' });
  assert.deepEqual(await identity(), { off: 0, on: 1, key: 'AAE=' });
});
