import assert from 'node:assert/strict';
import { once } from 'node:events';
import { test } from 'node:test';
import { createServer } from 'node:tls';
import { boot, coded } from '../../support/app.js';

test('rediss:// sends the host name as SNI, and no address', async (t) => {
  const names = [];
  // It has no certificate, so the handshake ends once it has seen the name.
  const server = createServer({ SNICallback: (name, done) => (names.push(name), done(new Error('seen'))) });
  let connections = 0;
  server.on('connection', () => connections++);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.after(() => server.close());
  for (const host of ['localhost', '127.0.0.1']) {
    const url = `rediss://${host}:${server.address().port}?family=4`;
    const { redisConnection } = (await boot(t, { resources: { redis: { url } } })).services;
    await assert.rejects(
      redisConnection.run((client) => client.ping()),
      coded('REDIS_UNAVAILABLE'),
    );
  }
  assert.deepEqual([connections, names], [2, ['localhost']]);
});
