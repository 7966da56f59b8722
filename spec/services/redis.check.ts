import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { after, test } from 'node:test';
import { RedisStore, session } from 'forecourt/plugins/session';
import { sessionStoreContract } from 'forecourt/plugins/session/contract';
import { bootAction } from '../support/app.ts';

const probe = createServer().listen(0, '127.0.0.1');
await once(probe, 'listening');
const { port } = probe.address();
await once(probe.close(), 'close');
const url = `redis://127.0.0.1:${port}`;

function start() {
  const child = spawn('redis-server', ['--bind', '127.0.0.1', '--port', `${port}`, '--save', '']);
  return new Promise((resolve, reject) => {
    child.on('error', reject).on('exit', (code) => reject(new Error(`redis-server exited with ${code}`)));
    child.stdout.on(
      'data',
      (text) => /ready to accept/i.test(text) && resolve(() => child.kill() && once(child, 'exit')),
    );
  });
}
let stop = await start();
after(() => stop());

sessionStoreContract('redis', () => new RedisStore({ url }));

test('an outage is a 503, and service resumes', async (t) => {
  async function action() {
    await this.exchange.session.set('a', 1);
    this.response.body = 'ok';
  }
  const app = await bootAction(t, action, { plugins: [session({ store: 'redis', url })] });
  const cookie = (await app.get('/')).headers['set-cookie'][0].split(';')[0];
  await stop();
  for (const headers of [{ cookie }, {}]) assert.equal((await app.get('/', headers)).status, 503);
  stop = await start();
  assert.equal((await app.get('/', { cookie })).body, 'ok');
});

test('a database that the server lacks is an error, and one that it has is used', async (t) => {
  const [zero, one, absent] = ['0', '1', '99'].map((number) => new RedisStore({ url: `${url}/${number}` }));
  t.after(() => Promise.all([zero, one, absent].map((store) => store.close())));
  const entry = { text: 'a', expires: Date.now() + 60_000 };
  await assert.rejects(absent.swap('key', undefined, entry), /out of range/);
  await one.swap('key', undefined, entry);
  assert.deepEqual([await zero.read('key'), await one.read('key')], [undefined, 'a']);
});
