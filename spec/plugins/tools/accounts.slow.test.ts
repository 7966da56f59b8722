import assert from 'node:assert/strict';
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { asValue } from 'forecourt';
import { hashPassword } from 'forecourt/plugins/authTable';
import { createTestApp, createTestClient } from 'forecourt/testing';
import { boot, bootAction, coded, project, projectRoot } from '../../support/app.js';

const db = { adapter: 'pdo_sqlite', params: { dbname: ':memory:' } };
const [password, newPassword] = ['the first password', 'the second password'];

/** Calls the generator as the command does. Its TypeScript is compiled and run from the packed package. */
function generate({ services }, root, { extension = 'js', options = {} } = {}) {
  const scriptOf = (controller, action) => join(root, 'views/scripts', controller, `${action}.liquid`);
  const module = { controllers: join(root, 'controllers'), scriptOf };
  return services.consoleCommands.generators.get('auth').run({ args: [], options, root, extension, module }, services);
}

async function site(t, services, more = {}) {
  const root = project(t, { 'application/controllers/.keep': '' });
  symlinkSync(join(projectRoot, 'node_modules/zod'), join(root, '../node_modules/zod'));
  const { files } = await generate(await boot(t, { resources: { db } }), root);
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  }
  const resources = { db, authTable: { cost: 4 }, log: { level: 'trace', access: true }, ...more };
  const app = await createTestApp({ root, services, config: { resources } });
  t.after(() => app.close());
  return app;
}

test('generated accounts', async (t) => {
  const [revoked, notified] = [[], []];
  const apiTokens = { revokeAll: async (id) => void revoked.push(id) };
  const app = await site(t, { 'forecourt:apiTokens': asValue(apiTokens) });
  app.services.events.on('auth:revoked', (event) => notified.push(event));
  const hash = await hashPassword(password, 4);
  const users = () => app.services.db.selectFrom('users').selectAll().execute();
  async function addUser(email) {
    await app.services.db.insertInto('users').values({ email, password: hash }).execute();
    return (await users()).at(-1).id;
  }
  let clients = 0;
  const ask = (action, email, ip = `192.0.2.${++clients}`) =>
    app.client({ ip }).post(`/auth/${action}`, { form: { email } });
  async function linkFor(action, email) {
    await ask(action, email);
    return /\/auth\/\w+\?token=\w+/.exec(app.outbox.at(-1).text)[0];
  }
  async function logIn(email, fields = {}) {
    const client = app.client();
    await client.post('/auth/login', { form: { email, password, ...fields } });
    return client;
  }
  const isIn = async (client) => (await client.get('/account')).action === 'default/account/index';

  await t.test('a taken address gets the same response and as many mails as a free one', async () => {
    await addUser('ann@example.com');
    for (const action of ['sign-up', 'forgot']) {
      const seen = [];
      for (const email of ['ann@example.com', 'zed@example.com']) {
        const before = app.outbox.length;
        const { status, headers, body } = await ask(action, email);
        seen.push([status, Object.keys(headers), body.replaceAll(email, ''), app.outbox.length - before]);
      }
      assert.deepEqual(seen[0], seen[1]);
      assert.deepEqual([seen[0][0], seen[0][3]], [200, 1]);
    }
    assert.equal((await users()).length, 1);
  });

  await t.test('an address gets one account, and only through its mail', async () => {
    await app.client().post('/auth/sign-up', { form: { email: 'bob@example.com', password } });
    const links = [await linkFor('sign-up', 'Bob@example.com'), await linkFor('sign-up', 'bob@example.com')];
    const form = { password: newPassword, role: 'admin', email: 'eve@example.com' };
    assert.equal((await app.client().post(links[1], { form })).status, 200);
    assert.equal((await app.client().post(links[0], { form: { password } })).status, 410);
    assert.deepEqual((await users()).map((it) => `${it.email} ${it.role}`).slice(1), ['bob@example.com member']);
  });

  await t.test('opening a link or mistyping uses nothing up, and its token is in no log or Referer', async () => {
    await addUser('cy@example.com');
    const link = await linkFor('forgot', 'cy@example.com');
    const client = app.client();
    assert.equal((await client.post(link, { form: { password: 'short' } })).status, 422);
    assert.equal((await client.get(link.replace('reset', 'confirm'))).status, 410);
    for (const method of ['HEAD', 'GET', 'GET']) {
      const { status, headers } = await client.request(method, `${link}&password=a-password-in-the-query`);
      assert.deepEqual(
        [status, headers['referrer-policy'], headers['cache-control']],
        [200, 'strict-origin', 'no-store'],
      );
    }
    assert.match(JSON.stringify(app.logged), /auth\/reset/);
    assert.ok(!JSON.stringify(app.logged).includes(link.split('=')[1]));
  });

  await t.test("a reset ends that user's sessions, links and bearer tokens", async () => {
    const id = await addUser('di@example.com');
    const others = [await logIn('di@example.com', { remember: true }), await logIn('ann@example.com')];
    assert.deepEqual(await Promise.all(others.map(isIn)), [true, true]);
    const [older, link] = [await linkFor('forgot', 'di@example.com'), await linkFor('forgot', 'di@example.com')];
    const pages = await Promise.all([1, 2].map(() => app.client().post(link, { form: { password: newPassword } })));
    assert.deepEqual(pages.map((it) => it.status).sort(), [200, 410]);
    assert.deepEqual(await Promise.all(others.map(isIn)), [false, true]);
    assert.equal((await app.client().get(older)).status, 410);
    assert.deepEqual([revoked, notified], [[id], [{ userId: id }]]);
    assert.equal(await isIn(await logIn('di@example.com')), false);
    assert.equal(await isIn(await logIn('di@example.com', { password: newPassword })), true);
  });

  await t.test('a change keeps this browser logged in and remembered, and ends a copy of its cookie', async () => {
    await addUser('ed@example.com');
    const [client, copy] = [await logIn('ed@example.com', { remember: true }), app.client()];
    copy.setCookie(`session=${client.cookies('/').session}`);
    assert.equal(await isIn(copy), true);
    const page = await client.post('/account/password', { form: { currentPassword: password, password: newPassword } });
    assert.match(String(page.redirects[0].headers['set-cookie']), /max-age|expires/i);
    assert.deepEqual([await isIn(client), await isIn(copy)], [true, false]);
  });

  await t.test('guesses of the current password count as failed logins', async () => {
    await addUser('flo@example.com');
    const client = await logIn('flo@example.com');
    const [form, statuses] = [{ currentPassword: 'wrong', password: newPassword }, []];
    for (let count = 0; count < 6; count++) statuses.push((await client.post('/account/password', { form })).status);
    assert.deepEqual(statuses, [422, 422, 422, 422, 422, 429]);
  });

  await t.test('the identity is live, and a deleted user loses session and link', async () => {
    const id = await addUser('gus@example.com');
    const [client, link] = [await logIn('gus@example.com'), await linkFor('forgot', 'gus@example.com')];
    await app.services.db.updateTable('users').set({ role: 'admin' }).where('id', '=', id).execute();
    const { user } = (await client.get('/account')).variables;
    assert.deepEqual(user, { id, email: 'gus@example.com', role: 'admin', login_version: 0 });
    await app.services.db.deleteFrom('users').where('id', '=', id).execute();
    assert.equal(await isIn(client), false);
    assert.equal((await app.client().post(link, { form: { password } })).status, 410);
  });

  await t.test('a sign-up and a reset end at the page that the guest asked for, if it is on this site', async () => {
    for (const action of ['sign-up', 'forgot']) {
      const client = app.client({ ip: '198.51.100.1' });
      const login = await client.get('/account/password?a=1&b=2');
      const [, step] = new RegExp(`href="(/auth/${action}[^"]*)"`).exec(login.body);
      await client.post(step, { form: { email: 'hal.back@example.com' } });
      const [link] = /\/auth\/\S+/.exec(app.outbox.at(-1).text);
      const { url } = await client.post(link, { form: { password } });
      const last = await client.post(url, { form: { email: 'hal.back@example.com', password } });
      assert.match(String(last.url), /\/account\/password\?a=1&b=2$/);
    }
    assert.doesNotMatch((await app.client().get('/auth/login?return=//example.com')).body, /example\.com/);
  });

  await t.test('links are limited by mailbox and by client', async () => {
    for (let count = 0; count < 5; count++) await ask(count % 2 ? 'forgot' : 'sign-up', `hal+${count}@example.com`);
    for (let count = 0; count < 20; count++) await ask('sign-up', `ivy${count}@example.com`, '192.0.2.250');
    const sent = app.outbox.length;
    for (const page of [await ask('forgot', 'HAL@example.com'), await ask('forgot', 'jo@example.com', '192.0.2.250')]) {
      assert.deepEqual([page.status, page.errors[0].code], [429, 'TOKEN_THROTTLED']);
      assert.ok(Number(page.headers['retry-after']) > 3000);
    }
    assert.deepEqual([app.outbox.length, app.outbox.at(-1).to.toString()], [sent, 'ivy19@example.com']);
  });
});

test('generate auth refuses a project that it would break, and names what is left to set', async (t) => {
  const run = async (resources, input) => generate(await boot(t, { resources }), '/site/application', input);
  await assert.rejects(run({}), coded('CONFIG_INVALID', 'need a database'));
  await assert.rejects(run({ db, authTable: { table: 'crew' } }), coded('CONFIG_INVALID', 'authAdapter'));
  await assert.rejects(run({ db }, { options: { module: 'admin' } }), coded('ARGUMENT_INVALID', '--module'));
  const app = await boot(t, { resources: { db } });
  await app.services.db.schema.createTable('Users').addColumn('id', 'integer').execute();
  await assert.rejects(generate(app, '/site/application'), coded('CONFIG_INVALID', 'table "users"'));

  const { next } = await run(
    { db, auth: { login: { action: 'enter' } }, acl: { roles: { guest: '' } } },
    { extension: 'ts' },
  );
  assert.match(next.join('\n'), /resources\.auth\.login.*\n.*ACL/);
});

test('setPassword() says what it lacks', async (t) => {
  const authTable = { table: 'users', versionColumn: 'version' };
  await assert.rejects(boot(t, { resources: { db, authTable } }), coded('PLUGIN_OPTIONS', 'needs refresh'));
  async function codeOf(authTable, ...args) {
    async function action() {
      await this.exchange.auth.setPassword(...args);
    }
    const app = await bootAction(t, action, { resources: { db, authTable } });
    return (await createTestClient(app).get('/')).errors[0].code;
  }
  assert.equal(await codeOf({ table: 'users' }, 1, password), 'PLUGIN_MISSING');
  assert.equal(await codeOf({ ...authTable, refresh: 0 }, undefined, password), 'ARGUMENT_INVALID');
  assert.equal(await codeOf({ ...authTable, refresh: 0 }, 1, ''), 'ARGUMENT_INVALID');
});

test('a reset through the generated pages revokes real bearer tokens, and only those of that user', async (t) => {
  const app = await site(t, {}, { apiTokens: {}, authTable: { cost: 4, refresh: 60, identityColumn: 'email' } });
  const { db, apiTokens, consoleCommands } = app.services;
  const input = { args: [], options: {}, root: '/', extension: 'js' };
  const { files } = await consoleCommands.generators.get('api-tokens').run(input, app.services);
  await (await import(`data:text/javascript,${encodeURIComponent(Object.values(files)[0])}`)).up(db);
  const secrets = [];
  for (const [id, email] of [
    [1, 'ann@example.com'],
    [2, 'bo@example.com'],
  ]) {
    await db.insertInto('users').values({ id, email, password: 'unused' }).execute();
    secrets.push((await apiTokens.create(id)).secret);
  }
  const statusOf = async (secret) =>
    (await app.client().request('GET', '/account', { headers: { authorization: `Bearer ${secret}` } })).status;
  assert.deepEqual(await Promise.all(secrets.map(statusOf)), [200, 200]);

  await app.client().post('/auth/forgot', { form: { email: 'ann@example.com' } });
  const [link] = /\/auth\/reset\?token=\w+/.exec(app.outbox.at(-1).text);
  await app.client().post(link, { form: { password: newPassword } });
  assert.deepEqual(await Promise.all(secrets.map(statusOf)), [401, 200]);
});
