import assert from 'node:assert/strict';
import { createTokensTable, tokens as tokensPlugin } from 'forecourt/plugins/tokens';
import { boot, coded } from './app.js';

/** What one-time tokens do on every database. */
export async function tokensSuite(t, db) {
  const app = await boot(t, { plugins: [tokensPlugin()], resources: { db } });
  await createTokensTable(app.services.db);
  const { tokens } = app.services;
  const rows = () => app.services.db.selectFrom('one_time_tokens').selectAll().execute();

  await t.test('a token is found any number of times, for its purpose only, and is stored as a hash', async () => {
    const token = await tokens.issue('reset', { userId: 7, data: 'Zoë' });
    assert.match(token, /^[\da-f]{64}$/);
    for (const purpose of ['confirm', 'RESET', undefined]) assert.equal(await tokens.use(purpose, token), undefined);
    const [row] = await rows();
    assert.ok(!JSON.stringify(Object.values(row).map(String)).includes(token));
    for (const other of [row.hash, token.toUpperCase(), '', '\0', undefined, [token]])
      assert.equal(await tokens.find('reset', other), undefined);
    for (const method of ['find', 'find', 'use'])
      assert.deepEqual(await tokens[method]('reset', token), { userId: '7', data: 'Zoë' });
    assert.equal(await tokens.find('reset', token), undefined);
  });

  await t.test('of overlapping uses, one wins', async () => {
    const token = await tokens.issue('reset');
    const results = await Promise.all(Array.from({ length: 20 }, () => tokens.use('reset', token)));
    assert.deepEqual(results.filter(Boolean), [{ userId: undefined, data: undefined }]);
  });

  await t.test('a token expires, and its row is removed by a later issue', async (t) => {
    let now = Date.now();
    t.mock.method(Date, 'now', () => now);
    const token = await tokens.issue('reset', { ttl: 60 });
    now += 59_999;
    assert.ok(await tokens.find('reset', token));
    now += 1;
    assert.equal(await tokens.use('reset', token), undefined);
    await tokens.issue('reset');
    assert.equal((await rows()).length, 1);
  });

  await t.test("revokeAll ends one user's tokens of every purpose", async () => {
    const issued = [
      ['reset', 1],
      ['invite', '1'],
      ['reset', 11],
    ];
    const made = await Promise.all(issued.map(([purpose, userId]) => tokens.issue(purpose, { userId })));
    await tokens.revokeAll(1);
    const found = await Promise.all(made.map((token, at) => tokens.find(issued[at][0], token)));
    assert.deepEqual(found.map(Boolean), [false, false, true]);
  });

  await t.test('bad arguments are errors', async () => {
    const options = [{ ttl: 0 }, { ttl: Infinity }, { ttl: '60' }, { userId: '' }, { userId: null }, { data: {} }];
    for (const given of options) await assert.rejects(tokens.issue('reset', given), coded('ARGUMENT_INVALID'));
    for (const purpose of ['', 'a b', undefined])
      await assert.rejects(tokens.issue(purpose), coded('ARGUMENT_INVALID'));
    await assert.rejects(tokens.revokeAll(undefined), coded('ARGUMENT_INVALID'));
  });
}
