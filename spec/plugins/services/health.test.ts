import assert from 'node:assert/strict';
import { test } from 'node:test';
import { boot, coded, serve } from '../../support/app.js';

async function statuses(client, ...urls) {
  const found = [];
  for (const url of urls) found.push((await client.get(url)).status);
  return found;
}

test('probes are answered ahead of allowed hosts, maintenance and limits, and show no error', async (t) => {
  const app = await boot(t, {
    resources: {
      health: { readyPath: '/readyz', timeout: 500 },
      proxy: { allowedHosts: 'example.com' },
      maintenance: { active: true },
      rateLimiter: { rules: { site: { limit: 1 } } },
      db: { adapter: 'pdo_sqlite', params: { dbname: ':memory:' } },
    },
  });
  await app.services.db.selectNoFrom(({ lit }) => lit(1).as('warm')).execute();
  const { status, headers, body } = await app.get('/readyz?x=1');
  assert.deepEqual([status, headers['cache-control'], headers['set-cookie']], [200, 'no-store', undefined]);
  assert.deepEqual(JSON.parse(body), { status: 'ok', checks: { db: 'ok' } });

  const { healthChecks } = app.services;
  let runs = 0;
  healthChecks.add('mail', () => assert.fail('hunter2'));
  healthChecks.add('slow', () => new Promise(() => runs++));
  const [failing] = await Promise.all([app.get('/readyz'), app.get('/readyz')]);
  assert.deepEqual([failing.status, runs], [503, 1]);
  assert.deepEqual(JSON.parse(failing.body), {
    status: 'failing',
    checks: { db: 'ok', mail: 'failing', slow: 'failing' },
  });
  assert.equal(app.logged.filter(({ msg }) => /"mail".*hunter2/.test(msg)).length, 1);
  assert.deepEqual(await statuses(app, '/health/live', '/health/ready'), [200, 400]);
  healthChecks.add('worker', () => false, { liveness: true });
  assert.equal((await app.get('/health/live')).status, 503);
  assert.throws(() => healthChecks.add('db', () => true), coded('ARGUMENT_INVALID', '"db"'));
});

test('readiness fails as soon as closing begins', async (t) => {
  const app = await boot(t, { resources: { health: true } });
  const origin = await serve(t, app);
  const closing = app.close({ delay: 20, linger: 0 });
  const [ready, live] = await Promise.all([app.get('/health/ready'), app.get('/health/live')]);
  assert.deepEqual([ready.status, JSON.parse(ready.body).status, live.status], [503, 'closing', 200]);
  await closing;
  await assert.rejects(fetch(origin));
});

test('the health plugin lets a request for an odd absolute URL pass', async (t) => {
  const app = await boot(t, { resources: { health: true } });
  assert.deepEqual([(await app.get('http://[bad/nothing')).status, app.logged], [404, []]);
});
