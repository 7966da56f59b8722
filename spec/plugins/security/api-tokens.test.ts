import assert from 'node:assert/strict';
import { test } from 'node:test';
import { requireScopes } from 'forecourt/plugins/apiTokens';
import { invalidToken, tokenSite, tourTokens } from '../../support/api-tokens.js';
import { boot, coded, controller } from '../../support/app.js';

const cookieOf = async (app) => String((await app.get('/index/login')).headers['set-cookie']).split(';')[0];

test('tokens are made, stored as hashes, listed and revoked', async (t) => {
  const site = await tokenSite(t);
  assert.equal(site.app.services['forecourt:apiTokens'], site.tokens);
  await tourTokens(site);
});

test('a token has the live identity, and ends with its user or its time', async (t) => {
  const { db, call, tokens } = await tokenSite(t);
  const [ada, bo] = [await tokens.create(1, { ttl: 60 }), await tokens.create(2)];
  assert.deepEqual(await call('admin', bo.secret), [403, undefined]);
  await db.updateTable('token_users').set({ role: 'admin' }).execute();
  assert.deepEqual(await call('admin', bo.secret), [200, 'bo,']);
  await db.deleteFrom('token_users').where('id', '=', 2).execute();
  assert.deepEqual(await call('member', bo.secret), invalidToken);
  await db.insertInto('token_users').values({ id: 2, name: 'cy' }).execute();
  assert.deepEqual(await call('member', bo.secret), invalidToken);

  assert.deepEqual(await call('member', ada.secret), [200, 'ada,']);
  t.mock.method(Date, 'now', () => ada.expiresAt.getTime());
  assert.deepEqual(await call('member', ada.secret), invalidToken);
});

test("a token never falls back to the cookie's login, and reads no session", async (t) => {
  const { app, call, tokens } = await tokenSite(t);
  const { secret } = await tokens.create(1);
  const cookie = await cookieOf(app);
  assert.deepEqual(await call('member', undefined, { cookie }), [200, 'bo,']);
  assert.deepEqual(await call('member', undefined, { cookie, authorization: 'Basic eDp5' }), [200, 'bo,']);

  let reads = 0;
  app.on('routeStartup', (exchange) => void Object.defineProperty(exchange, 'session', { get: () => reads++ }));
  assert.deepEqual(await call('member', undefined, { cookie, authorization: `bearer  ${secret}` }), [200, 'ada,']);
  for (const bad of ['', 'wrong', `${secret} x`, secret.toUpperCase(), `fct_${'0'.repeat(64)}`]) {
    assert.deepEqual(await call('open', bad, { cookie }), invalidToken);
    assert.deepEqual(await call('member', bad, { cookie, accept: 'text/html' }), invalidToken);
  }
  assert.equal(reads, 0);
});

test('@requireScopes needs every scope of a token, and a login of anyone else', async (t) => {
  const { app, call, tokens } = await tokenSite(t);
  const withScopes = async (...scopes) => call('write', (await tokens.create(1, { scopes })).secret);
  assert.deepEqual(await withScopes('read', 'boats:write'), [200, 'ada,']);
  assert.deepEqual(await withScopes('read'), [
    403,
    'Bearer realm="api", error="insufficient_scope", scope="read boats:write"',
  ]);
  assert.deepEqual(await call('write', 'wrong'), invalidToken);
  assert.deepEqual(await call('write'), [401, 'Bearer realm="api", Session']);
  assert.deepEqual(await call('write', undefined, { cookie: await cookieOf(app) }), [200, 'bo,']);
  assert.throws(() => requireScopes('a"b'), coded('ANNOTATION_INVALID'));
  assert.throws(() => requireScopes(), coded('ANNOTATION_INVALID'));
});

test("the ACL sees a token's user", async (t) => {
  const acl = {
    roles: { guest: '', member: '', admin: '' },
    resources: { default: '' },
    allow: { all: { role: 'admin' } },
  };
  const { call, tokens } = await tokenSite(t, { acl });
  const statusOf = async (id) => (await call('open', (await tokens.create(id)).secret))[0];
  assert.deepEqual([await statusOf(1), await statusOf(2), await call('open', 'wrong')], [200, 403, invalidToken]);
});

test('a failing database refuses the token, and a missing setting stops the boot', async (t) => {
  const { db, call, tokens, migration } = await tokenSite(t);
  const { secret } = await tokens.create(1);
  await migration.down(db);
  assert.deepEqual(await call('open', secret), [500, undefined]);
  await assert.rejects(boot(t, { resources: { apiTokens: {} } }), coded('PLUGIN_MISSING', 'authTable.refresh'));
  const index = controller({ indexAction() {} }, { indexAction: [requireScopes('read')] });
  await assert.rejects(boot(t, { controllers: { index } }), /requireScopes/);
});

test('the commands show a token once, and bad input makes none', async (t) => {
  const { app, call, tokens } = await tokenSite(t);
  const run = (verb, args, options = {}) =>
    app.services.consoleCommands.all.get(`api-tokens ${verb}`).run({ args, options });
  await assert.rejects(run('create', ['9']), coded('USER_UNKNOWN'));
  for (const options of [{ days: '1.5' }, { days: '99999' }, { scope: ['a b'] }, { name: 'a\nb' }])
    await assert.rejects(run('create', ['1'], options), coded('ARGUMENT_INVALID'));
  await assert.rejects(tokens.revokeAll(undefined), coded('ARGUMENT_INVALID'));
  assert.equal((await run('list', ['1'])).text, 'The user has no tokens.');

  const { text, data } = await run('create', ['1'], { name: 'cron', scope: ['read'], days: 'never' });
  assert.deepEqual(await call('member', text.split('\n')[0]), [200, 'ada,cron']);
  assert.deepEqual((await run('list', ['1'])).text.split('\n')[1].split(/ +/), [data.id, 'cron', 'read', 'never']);
  const { createdAt, expiresAt } = (await run('create', ['1'], { days: '2' })).data;
  assert.equal(expiresAt - createdAt, 2 * 86_400_000);
  assert.equal((await run('revoke', ['1', data.id])).text, 'Revoked 1 token.');
  await assert.rejects(run('revoke', ['1', data.id]), coded('ARGUMENT_INVALID'));
  assert.deepEqual((await run('revoke', ['1', 'all'])).data, { revoked: 1 });
});

test("a new password revokes that user's tokens, and nobody else's", async (t) => {
  const authTable = { table: 'token_users', identityColumn: 'name', refresh: 0, versionColumn: 'version', cost: 1 };
  const { app, db, call, tokens } = await tokenSite(t, { authTable });
  await db.schema
    .alterTable('token_users')
    .addColumn('version', 'integer', (column) => column.defaultTo(0))
    .execute();
  const [ada, bo] = [await tokens.create(1), await tokens.create(2)];
  assert.equal((await app.get('/index/reset')).body, 'true');
  assert.deepEqual([await call('member', ada.secret), await call('member', bo.secret)], [invalidToken, [200, 'bo,']]);
});
