import assert from 'node:assert/strict';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { authorize } from 'forecourt';
import { requireScopes } from 'forecourt/plugins/apiTokens';
import { boot, controller, tempFolder } from './app.js';

async function who() {
  this.json([(await this.exchange.auth.identity())?.name, (await this.exchange.bearer.token())?.name]);
}

const index = controller(
  {
    openAction: who,
    memberAction: who,
    adminAction: who,
    writeAction: who,
    async resetAction() {
      this.json(await this.exchange.auth.setPassword(1, 'a new password'));
    },
    async loginAction() {
      await this.exchange.auth.loginAs({ id: 2, name: 'bo' });
      this.json('in');
    },
  },
  {
    memberAction: [authorize()],
    adminAction: [authorize('admin')],
    writeAction: [requireScopes('read', 'boats:write')],
  },
);

/** A site with the users ada (1, an admin) and bo (2), and the table that the generated migration creates. */
export async function tokenSite(t, resources = {}, options = {}) {
  const app = await boot(t, {
    controllers: { index },
    ...options,
    resources: {
      db: { adapter: 'pdo_sqlite', params: { dbname: ':memory:' } },
      session: { store: 'memory' },
      authTable: { table: 'token_users', identityColumn: 'name', refresh: 60 },
      apiTokens: {},
      ...resources,
    },
  });
  const { db, consoleCommands } = app.services;
  const input = { args: [], options: {}, root: '/', extension: 'js' };
  const { files } = await consoleCommands.generators.get('api-tokens').run(input, app.services);
  const folder = tempFolder(t, { 'migration.mjs': Object.values(files)[0] });
  const migration = await import(pathToFileURL(join(folder, 'migration.mjs')).href);
  await migration.up(db);

  let users = db.schema.createTable('token_users').addColumn('id', 'integer');
  for (const column of ['name', 'password', 'role']) users = users.addColumn(column, 'varchar(20)');
  await users.execute();
  await db
    .insertInto('token_users')
    .values([
      { id: 1, name: 'ada', role: 'admin' },
      { id: 2, name: 'bo', role: 'member' },
    ])
    .execute();

  /** Returns the status, and then the challenge or who the action saw. */
  async function call(action, secret, headers = {}) {
    const response = await app.get(`/index/${action}`, {
      ...(secret !== undefined && { authorization: `Bearer ${secret}` }),
      ...headers,
    });
    assert.equal(response.headers['set-cookie'], undefined);
    return [
      response.status,
      response.status === 200 ? JSON.parse(response.body).join() : response.headers['www-authenticate'],
    ];
  }
  return { app, db, call, migration, tokens: app.services.apiTokens };
}

export const invalidToken = [401, 'Bearer realm="api", error="invalid_token"'];

/** Makes, uses, lists and revokes tokens. */
export async function tourTokens({ db, call, tokens, migration }) {
  const { secret, ...made } = await tokens.create(1, { name: 'Båt 🚤', scopes: ['read', 'read'] });
  const forever = await tokens.create('2', { ttl: null });
  assert.deepEqual(
    [made.scopes, made.expiresAt - made.createdAt, forever.expiresAt],
    [['read'], 90 * 86_400_000, null],
  );
  assert.deepEqual(await tokens.list(1), [made]);
  assert.ok(!JSON.stringify(await db.selectFrom('api_tokens').selectAll().execute()).includes(secret.slice(4)));
  assert.deepEqual(await call('admin', secret), [200, 'ada,Båt 🚤']);

  assert.deepEqual([await tokens.revoke(2, made.id), await tokens.revoke(1, made.id)], [false, true]);
  assert.deepEqual([await call('member', secret), await call('member', forever.secret)], [invalidToken, [200, 'bo,']]);
  assert.deepEqual([await tokens.revokeAll(2), await call('member', forever.secret)], [1, invalidToken]);
  await migration.down(db);
  await db.schema.dropTable('token_users').execute();
}
