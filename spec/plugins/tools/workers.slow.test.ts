// Reloads, deaths and signals are in spec/services/workers.check.ts.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { asValue, rateLimit } from 'forecourt';
import { requireSharedStore } from 'forecourt/kit';
import { MemoryStore } from 'forecourt/plugins/session';
import { boot, controller, plugin, tempFolder } from '../../support/app.js';
import { forecourtIn } from '../../support/command.js';
import { site, start, workersAt } from '../../support/workers.js';

test('workers share a port, and stop with the primary', async (t) => {
  const server = start(t, site(t), ['--workers', '2']);
  const pids = (await workersAt(await server.listening())).map(({ pid }) => pid);
  assert.equal(pids.length, 2);
  assert.ok(!pids.includes(server.child.pid));
  server.child.kill();
  assert.equal(await server.closed, 0);
  assert.match(server.out, /^Listening on \S+ \(production, 2 workers\)\n$/);
  assert.equal(server.err, '');
});

test('stores in memory stop several workers, and are listed once with their fixes', async (t) => {
  const ini = 'resources.session.store = memory\nresources.rateLimiter.rules.all.limit = 5';
  const server = start(t, site(t, {}, ini), ['--workers', '3']);
  assert.equal(await server.closed, 1);
  assert.deepEqual(server.err.trimEnd().split('\n').sort(), [
    '  Sessions: Set resources.session.store = files, or redis.',
    '  The counts of rate limits: Set resources.redis.url.',
    'STORE_NOT_SHARED: Each of the 3 workers would have its own copy of what follows. Share it, or give --workers 1.',
  ]);
});

test('a bad number of workers is a mistake in the command', async (t) => {
  const { code, err } = await forecourtIn(tempFolder(t))('start', '--workers', '0');
  assert.equal(code, 2);
  assert.match(err, /--workers is "0". Give a number from 1 to 256, or "auto"/);
});

test('a store in memory counts only if the application uses it', async (t) => {
  async function storesOf({ services = {}, ...options }) {
    const stores = [];
    await boot(t, { ...options, services: { ...services, 'forecourt:memoryStores': asValue(stores) } });
    return stores.filter((it) => it.when?.() ?? true).map(({ name }) => name);
  }
  const folder = tempFolder(t);
  const limited = (key) => ({ index: controller({ indexAction() {} }, { [key]: [rateLimit({ limit: 1 })] }) });
  const authAdapter = asValue({ authenticate() {} });
  const rateCounters = asValue({ take() {}, giveBack() {} });
  const db = { adapter: 'pdo_sqlite', params: { dbname: ':memory:' } };
  const legacy = { url: 'http://127.0.0.1:1', identityUrl: '/who' };
  const votes = plugin('votes', { boot: (all) => requireSharedStore(all, { name: 'Votes', fix: 'Share them.' }) });
  const cases = [
    [{}],
    [{ resources: { session: { store: 'memory' } } }, 'Sessions'],
    [{ resources: { session: { store: new MemoryStore() } } }, 'Sessions'],
    [{ services: { sessionStore: asValue(new MemoryStore()) } }, 'Sessions'],
    [{ controllers: limited('indexAction') }, 'The counts of rate limits'],
    [{ controllers: limited('controller') }, 'The counts of rate limits'],
    [{ controllers: limited('actionMissing') }, 'The counts of rate limits'],
    [{ controllers: limited('controller'), services: { rateCounters } }],
    [{ services: { authAdapter } }, 'The counts of failed logins'],
    [{ services: { authAdapter }, resources: { redis: { url: `${folder}/redis.sock` } } }],
    [{ resources: { maintenance: {} } }, 'The maintenance switch'],
    [{ resources: { maintenance: {} }, root: folder }],
    [{ resources: { db } }, 'The SQLite database'],
    [{ resources: { db }, services: { db: asValue({}) } }],
    [{ resources: { db: { ...db, params: { dbname: `${folder}/a.sqlite` } } } }],
    [{ resources: { legacy } }, "The cache of PHP's logins"],
    [{ resources: { legacy: { ...legacy, identityTtl: 0 } } }],
    [{ plugins: [votes] }, 'Votes'],
  ];
  for (const [at, [options, ...names]] of cases.entries())
    assert.deepEqual(await storesOf(options), names, `case ${at}`);
});
