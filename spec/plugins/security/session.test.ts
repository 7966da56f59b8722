import assert from 'node:assert/strict';
import { test } from 'node:test';
import { FileStore, MemoryStore, session } from 'forecourt/plugins/session';
import { sessionStoreContract } from 'forecourt/plugins/session/contract';
import { bootAction, gate, tempFolder } from '../../support/app.ts';

sessionStoreContract('memory', () => new MemoryStore());
sessionStoreContract('files', (t) => new FileStore(tempFolder(t)));

for (const [method, left] of [
  ['keys', 'a,b,slow'],
  ['regenerate', ''],
  ['destroy', ''],
]) {
  test(`a slow request overlaps ${method}()`, async (t) => {
    const [loaded, resume] = [gate(), gate()];
    async function action() {
      const { session } = this.exchange;
      const { key, call } = this.request.query;
      if (key) await session.set(key, 1);
      if (call) await session[call]();
      if (key === 'slow') await (loaded.open(), resume.opened);
      this.response.body = (await session.keys()).join();
    }
    const app = await bootAction(t, action, { plugins: [session({ store: 'memory' })] });
    const cookie = (await app.get('/?key=a')).headers['set-cookie'][0].split(';')[0];
    const slow = app.get('/?key=slow', { cookie });
    await loaded.opened;
    await app.get(`/?key=b&call=${method}`, { cookie });
    resume.open();
    assert.equal((await slow).headers['set-cookie'], undefined);
    assert.equal((await app.get('/', { cookie })).body, left);
  });
}

test('a loaded session reads what earlier calls wrote, and saves it, even if nobody awaited them', async (t) => {
  async function action() {
    const { session } = this.exchange;
    const before = (await session.get('count')) ?? 0;
    void session.set('count', before + 1);
    const after = await session.get('count');
    void session.set('count', after + 1);
    this.json([before, after]);
  }
  const app = await bootAction(t, action, { plugins: [session({ store: 'memory' })] });
  const cookie = (await app.get('/')).headers['set-cookie'][0].split(';')[0];
  assert.equal((await app.get('/', { cookie })).body, '[2,3]');
  assert.equal((await app.get('/', { cookie })).body, '[4,5]');
});
