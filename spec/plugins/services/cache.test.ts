import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { asValue, cachePage } from 'forecourt';
import { boot, bootAction, coded, controller, plugin, tempFolder } from '../../support/app.js';
import { cacheSuite, computing } from '../../support/cache-suite.js';
import { bootIni, warningsOf } from '../../support/ini.js';

const cacheWith = async (t, cache = {}) => (await boot(t, { resources: { cache } })).services.cache;

test('in memory', async (t) => cacheSuite(t, await cacheWith(t)));

test('entries expire, and a computation that hangs is given up', async (t) => {
  const cache = await cacheWith(t, { ttl: '10' });
  t.mock.timers.enable({ apis: ['Date'] });
  await cache.set('long', 1, { ttl: 86_400, tags: 't' });
  await cache.set('short', 2, { tags: 't' });
  await computing(cache, 'hangs', {});
  t.mock.timers.tick(9999);
  assert.equal(await cache.get('short'), 2);
  t.mock.timers.tick(1);
  assert.equal(await cache.get('short'), undefined);
  t.mock.timers.tick(80_000_000);
  assert.deepEqual([await cache.get('long'), await cache.remember('hangs', {}, () => 3)], [1, 3]);
});

test('memory is bounded in entries and in bytes, and the least recently used go first', async (t) => {
  for (const limits of [{ maxEntries: 12 }, { maxSize: '108K' }]) {
    const cache = await cacheWith(t, limits);
    const keys = Array.from({ length: 40 }, (_, at) => `key ${at}`);
    for (const key of keys) {
      await cache.set(key, 'x'.repeat(10_000));
      await cache.get('key 0');
    }
    const values = await Promise.all(keys.map((key) => cache.get(key)));
    assert.deepEqual(
      keys.filter((_, at) => values[at]),
      ['key 0', ...keys.slice(-9)],
    );
  }
});

test('a value that is too large is returned, and takes no room', async (t) => {
  const app = await boot(t, { resources: { cache: { maxSize: 5000, maxEntrySize: 10_000 } } });
  const { cache } = app.services;
  await cache.set('small', 1);
  for (const length of [6000, 11_000, 12_000]) {
    assert.equal((await cache.remember('large', {}, () => 'x'.repeat(length))).length, length);
    assert.deepEqual([await cache.get('large'), await cache.get('small')], [undefined, 1]);
  }
  assert.match(warningsOf(app).join('\n'), /^A value was not cached.*maxEntrySize\.$/);
});

test('wrong arguments are named', async (t) => {
  const cache = await cacheWith(t);
  const cases = [
    [() => cache.get(''), 'A cache key'],
    [() => cache.delete('x'.repeat(1001)), '1 to 1000'],
    [() => cache.clearTags(undefined), 'A cache tag is undefined'],
    [() => cache.set('a', 1, { ttl: 0 }), 'ttl of cache.set() is 0'],
    [() => cache.set('a', 1, { tag: 'a' }), '"tags"'],
    [() => cache.set('a', 1, { tags: Array.from({ length: 101 }, (_, at) => `${at}`) }), 'at most 100'],
    [() => cache.remember('a', () => 1), 'an object of options'],
    [() => cache.remember('a', {}, 1), 'Give a function'],
    [async () => cachePage({ ttl: '60' }), '@cachePage()'],
  ];
  for (const [call, part] of cases) await assert.rejects(call, coded('ARGUMENT_INVALID', part));
});

const codesOf = (app) => app.logged.flatMap(({ err }) => err?.code ?? []);

test('without its Redis server the site goes on, and a clear says that it failed', async (t) => {
  async function indexAction() {
    return { word: await this.exchange.services.cache.remember('word', {}, () => 'computed') };
  }
  const app = await boot(t, {
    controllers: { index: controller({ indexAction }, { indexAction: [cachePage()] }) },
    views: { 'index/index': "{% cache 'a' %}{{ word }}{% endcache %}" },
    resources: { redis: { url: join(tempFolder(t), 'absent.sock') }, cache: { timeout: 20_000 } },
  });
  assert.deepEqual([(await app.get('/')).body, (await app.get('/')).body], ['computed', 'computed']);
  assert.equal(await app.services.cache.clearTags('boats'), false);
  assert.deepEqual(codesOf(app), ['CACHE_UNAVAILABLE', 'CACHE_NOT_CLEARED']);
  assert.match(app.logged[1].msg, /boats/);
  await app.close();
  assert.match(app.logged.at(-1).msg, /closed before it could clear/);
});

test('a clear that timed out is repeated, before any read or after a second', async (t) => {
  const calls = [];
  let isSlow = true;
  const client = {
    del: async (keys) => void calls.push(`del ${keys.length}`),
    mgetBuffer: async () => (calls.push('read'), [Buffer.from('not an entry')]),
  };
  const redisConnection = asValue({ run: (work) => (isSlow ? new Promise(() => {}) : work(client)) });
  const { cache } = (await boot(t, { services: { redisConnection } })).services;
  t.mock.timers.enable({ apis: ['setTimeout'] });
  const failToClear = async (...tags) => {
    isSlow = true;
    const cleared = cache.clearTags(...tags);
    t.mock.timers.tick(500);
    assert.equal(await cleared, false);
    isSlow = false;
  };
  await failToClear('a', 'b');
  assert.equal(await cache.get('key'), undefined);
  await failToClear('c');
  t.mock.timers.tick(1000);
  assert.deepEqual(calls, ['del 2', 'read', 'del 1']);
  t.mock.timers.reset();
});

test("resources.cachemanager gives named caches, and PHP's keys do no harm", async (t) => {
  const app = await bootIni(
    t,
    `resources.cacheManager.rates.frontend.name = Core
resources.cacheManager.rates.frontend.options.lifeTime = 30
resources.cacheManager.rates.frontend.options.automatic_serialization = true
resources.cacheManager.rates.backend.name = Memcached
resources.cacheManager.rates.backend.options.servers.0.host = 127.0.0.1
resources.cacheManager.ever.frontend.options.lifetime = null
resources.cacheManager.odd.frontend.options.lifetime = soon
resources.cacheManager.off.frontend.options.caching = false
resources.cacheManager.hole.backend.name = Black-Hole
resources.cache.store = file
resources.cache.frontend.name = Core`,
  );
  const { cachemanager, cache } = app.services;
  const caches = cachemanager.names.map((name) => cachemanager.getCache(name));
  const values = async () => (await Promise.all(caches.map((it) => it.get('key')))).join();
  t.mock.timers.enable({ apis: ['Date'] });
  for (const [at, it] of caches.entries()) await it.set('key', at, { tags: 't' });
  await Promise.all([cache.clearTags('t'), cache.clear()]);
  assert.equal(await values(), '0,1,2,,');
  t.mock.timers.tick(30_000);
  assert.equal(await values(), ',1,2,,');
  t.mock.timers.tick(3_600_000);
  assert.equal(await values(), ',1,,,');
  assert.throws(() => cachemanager.getCache('rate'), coded('CACHE_UNKNOWN', '"rates"'));
  for (const part of ['odd.frontend.options.lifetime', 'resources.cache.store was ignored', 'resources.cache.frontend'])
    assert.ok(warningsOf(app).join().includes(part), part);
});

test("an application's own service, step or plugin named cache wins", async (t) => {
  const services = { cache: asValue('own') };
  const views = { 'index/index': "{% cache 'a' %}fragment{% endcache %}" };
  const late = await boot(t);
  await late.plugins.register(plugin('late', {}, { services }));
  const replaced = await boot(t, { plugins: [plugin('cache', {}, { services })], resources: { cachemanager: {} } });
  const given = await bootAction(t, () => {}, { services, views });
  const stepped = await bootIni(t, '', { 'bootstrap.js': "export default { cache: () => 'own' };" });
  for (const app of [late, replaced, given, stepped]) assert.equal(app.services.cache, 'own');
  assert.equal((await given.get('/')).body, 'fragment');
  assert.throws(() => replaced.services.cachemanager.getCache('a'), coded('PLUGIN_MISSING'));
});

test('several workers need Redis for pages with tags, and a clear in memory warns', async (t) => {
  const needsRedis = async (annotations, cache = {}) => {
    const stores = [];
    const app = await boot(t, {
      controllers: { index: controller({ indexAction() {} }, { indexAction: annotations }) },
      services: { 'forecourt:memoryStores': asValue(stores) },
      resources: { cache },
    });
    const isNeeded = stores.find(({ name }) => name.startsWith('Cached')).when();
    await app.services.cache.clearTags('a');
    return [isNeeded, warningsOf(app).length];
  };
  assert.deepEqual(await needsRedis([]), [false, 1]);
  assert.deepEqual(await needsRedis([cachePage({ tags: 'a' })]), [true, 1]);
  assert.deepEqual(await needsRedis([cachePage({ tags: 'a' })], { store: 'memory' }), [false, 0]);
});
