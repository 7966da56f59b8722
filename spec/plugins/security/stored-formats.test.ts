// What users have stored must open in every later release, so these samples never change.
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { test } from 'node:test';
import { verifyPassword } from 'forecourt/plugins/authTable';
import { bootAction, tempFolder } from '../../support/app.js';

test('a scrypt hash verifies', async () => {
  const hash = '$scrypt$ln=4,r=8,p=3$8oxGSBYTt3OawYkdWuOE7A$qBqXmce3umPIb4LFZhkRCqC0Yd8LnjJyTEbqGyzjo7s';
  assert.deepEqual([await verifyPassword('pass wörd', hash), await verifyPassword('pass word', hash)], [true, false]);
});

test('a session file of version 1 opens, with its login', async (t) => {
  const id = 'a'.repeat(43);
  const record = String.raw`{"version":1,"created":1,"touched":1,"rememberUntil":9000000000000,"data":{"\"Default\"cart":"[3]","\"auth\"identity":"{\"id\":7}"}}`;
  const file = `forecourt-${createHash('sha256').update(id).digest('hex')}.session`;
  const session = { save_path: tempFolder(t, { [file]: `9000000000000\n${record}` }) };
  async function read() {
    this.json([await this.exchange.session.get('cart'), await this.exchange.auth.identity()]);
  }
  const app = await bootAction(t, read, { resources: { session } });
  assert.equal((await app.get('/', { cookie: `session=${id}` })).body, '[[3],{"id":7}]');
});
