import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { hashSync } from 'bcryptjs';
import { authTable, hashPassword, verifyPassword } from 'forecourt/plugins/authTable';
import { db } from 'forecourt/plugins/db';
import { sql } from 'kysely';
import { boot } from './app.js';

const sha1 = (text: string) => createHash('sha1').update(text).digest('hex');
const legacyPassword = ({ credential, hash, row }) => sha1(`site${credential}${row.salt}`) === hash;
const old = sha1('sitesecretpepper');

/** What the table adapter must do on every database. */
export async function authTableSuite(t, database) {
  const current = await hashPassword('secret', 4);
  let tables = 0;

  async function site(t, rows, options = {}, width = 255) {
    const table = `users${++tables}`;
    const app = await boot(t, { plugins: [db(database), authTable({ table, cost: 4, ...options })] });
    const { db: kysely, authAdapter } = app.container.cradle;
    await sql`create table ${sql.id(table)} (id integer, username varchar(50), password varchar(${sql.lit(width)}),
      salt varchar(20), active boolean)`.execute(kysely);
    const defaults = { id: 1, username: 'ann', password: current, salt: 'pepper', active: true };
    await kysely
      .insertInto(table)
      .values(rows.map((row) => ({ ...defaults, ...row })))
      .execute();
    return {
      login: (identity = 'ann', credential = 'secret') => authAdapter.authenticate({ identity, credential }),
      refresh: (identity) => app.services['forecourt:identityRefresher'].refresh({ identity }),
      stored: async () => (await kysely.selectFrom(table).selectAll().executeTakeFirst()).password,
      change: (password) => kysely.updateTable(table).set({ password }).execute(),
    };
  }

  await t.test('the identity never has the hash or the salt', async (t) => {
    assert.deepEqual(Object.keys(await (await site(t, [{}])).login()), ['id', 'username', 'active']);
    const { login } = await site(t, [{}], { columns: 'id, username, password, salt' });
    assert.deepEqual(await login(), { id: 1, username: 'ann' });
  });

  await t.test('wrong, empty, ambiguous and look-alike attempts are refused', async (t) => {
    const twin = { username: 'twin' };
    const { login } = await site(t, [{}, twin, twin, { username: 'none', password: null }], {
      legacyPassword: () => true,
    });
    for (const name of [
      'bob',
      'twin',
      'none',
      '',
      'ann\0x',
      'ann ',
      'änn',
      "ann' or '1'='1",
      'ann\\',
      '😀',
      0,
      ['ann'],
    ])
      assert.equal(await login(name as string), undefined, String(name));
    for (const password of ['wrong', '', 'secret\0', current]) assert.equal(await login('ann', password), undefined);
  });

  await t.test('a numeric identity matches only its own digits', async (t) => {
    const { login } = await site(t, [{}], { identityColumn: 'id' });
    assert.equal((await login('1')).username, 'ann');
    for (const id of ['1x', '1.0', '99999999999999']) assert.equal(await login(id), undefined);
  });

  await t.test('a condition is text, a boolean or a function', async (t) => {
    for (const condition of [
      { active: '1' },
      { active: true },
      (eb) => eb('active', '=', true),
      () => sql`id = 1 or id = 9`,
    ]) {
      const { login } = await site(t, [{}, { id: 2, username: 'bob', active: false }], { condition });
      assert.equal((await login()).id, 1);
      assert.equal(await login('bob'), undefined);
    }
  });

  await t.test('a misspelt column lets nobody in', async (t) => {
    for (const columns of ['id, activ', 'id, Active'])
      await assert.rejects((await site(t, [{}], { columns })).login(), { code: 'AUTH_COLUMN' });
    await assert.rejects((await site(t, [{}], { nullColumns: 'activ' })).login(), /activ/);
  });

  await t.test('a refresh finds the row by its name or id, while it meets the condition', async (t) => {
    const options = { refresh: 0, condition: { active: true }, columns: 'id, username' };
    const { refresh } = await site(t, [{}, { id: 2, username: 'bob', active: false }], options);
    for (const identity of [{ username: 'ann' }, { id: 1 }, { id: '1', username: 'ann' }])
      assert.deepEqual(await refresh(identity), { id: 1, username: 'ann' });
    for (const identity of [
      { username: 'bob' },
      { id: 2 },
      { id: '1x' },
      { id: 3, username: 'ann' },
      { username: 'AAAA' },
    ])
      assert.equal(await refresh(identity), undefined);
  });

  await t.test('nullColumns must be NULL', async (t) => {
    const { login } = await site(t, [{ salt: null }, { username: 'bob' }], { nullColumns: 'salt' });
    assert.deepEqual([(await login()).id, await login('bob')], [1, undefined]);
  });

  await t.test('bcrypt, legacy and cheaper hashes are replaced at login', async (t) => {
    for (const password of [hashSync('secret', 4).replace('$2b$', '$2y$'), old, await hashPassword('secret', 3)]) {
      const { login, stored } = await site(t, [{ password }], { legacyPassword });
      assert.equal(await login('ann', 'wrong'), undefined);
      assert.equal(await stored(), password);
      assert.equal((await login()).id, 1);
      assert.match(await stored(), /^\$scrypt\$ln=4,/);
      assert.ok(await verifyPassword('secret', await stored()));
    }
  });

  await t.test('a narrow column does not cost the login', async (t) => {
    const { login } = await site(t, [{ password: old }], { legacyPassword }, 40);
    assert.equal((await login()).id, 1);
    assert.equal((await login()).id, 1);
  });

  await t.test('a password changed during the login stays changed', async (t) => {
    const { login, stored, change } = await site(t, [{ password: old }], {
      legacyPassword: async (attempt) => (await change('newer')) && legacyPassword(attempt),
    });
    await login();
    assert.equal(await stored(), 'newer');
  });
}
