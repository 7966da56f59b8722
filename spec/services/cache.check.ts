import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { test } from 'node:test';
import { Redis } from 'ioredis';
import { boot } from '../support/app.ts';
import { cacheSuite, computing } from '../support/cache-suite.ts';
import { eventually } from '../support/cluster.ts';
import { freePort } from '../support/databases.ts';
import { page, site, start } from '../support/workers.ts';

async function startRedis(t) {
  const port = await freePort();
  const child = spawn('redis-server', ['--bind', '127.0.0.1', '--port', `${port}`, '--save', '']);
  const closed = once(child, 'close');
  t.after(() => child.kill('SIGKILL') && closed);
  await new Promise((resolve, reject) => {
    child.on('error', reject).on('exit', (code) => reject(new Error(`redis-server exited with ${code}`)));
    child.stdout.on('data', (text) => /ready to accept/i.test(text) && resolve());
  });
  const url = `redis://127.0.0.1:${port}`;
  const client = new Redis(url, { retryStrategy: () => null }).on('error', () => {});
  t.after(() => client.disconnect());
  return { url, child, closed, client };
}

const appOn = (t, url, timeout = 10_000) => boot(t, { resources: { redis: { url }, cache: { timeout } } });

test('in Redis', async (t) => {
  const { url, client } = await startRedis(t);
  const [one, other] = [await appOn(t, url), await appOn(t, url)];
  await cacheSuite(t, one.services.cache);

  await t.test("another app's clear voids a computation", async () => {
    const running = await computing(one.services.cache, 'far', { tags: 't' });
    await other.services.cache.clearTags('t');
    await running.finish('stale');
    assert.equal(await other.services.cache.get('far'), undefined);
  });

  await t.test('every key has the prefix and expires, and a tag lives as long as its entries', async () => {
    await client.flushall();
    await one.services.cache.set('long', 1, { ttl: 86_400, tags: 't' });
    await one.services.cache.set('short', 1, { ttl: 0.05, tags: 't' });
    await eventually(async () => (await other.services.cache.get('short')) === undefined);
    await eventually(async () => (await client.keys('*')).length === 4);
    for (const key of await client.keys('*')) {
      assert.match(key, /^forecourt:cache:/);
      assert.ok((await client.ttl(key)) > 86_000, key);
    }
  });
  assert.deepEqual(one.logged, []);
});

test('while Redis hangs values are computed, and a clear takes effect afterwards', async (t) => {
  const { url, child } = await startRedis(t);
  const [app, other] = [await appOn(t, url, 300), await appOn(t, url)];
  const { cache } = app.services;
  await other.services.cache.set('a', 'old', { tags: 't' });
  await eventually(async () => (await cache.get('a')) === 'old');
  child.kill('SIGSTOP');
  let runs = 0;
  const compute = () => new Promise((resolve) => setTimeout(resolve, 50, `new ${++runs}`));
  const values = await Promise.all(Array.from({ length: 100 }, () => cache.remember('a', { tags: 't' }, compute)));
  assert.deepEqual(new Set(values), new Set(['new 1']));
  // The connection goes, so that the clear is not merely waiting in its socket.
  await app.services.redisConnection.close();
  await assert.rejects(app.services.redisConnection.run((client) => client.ping()));
  assert.equal(await cache.clearTags('t'), false);
  assert.deepEqual(
    app.logged.slice(-2).map(({ err }) => err.code),
    ['CACHE_UNAVAILABLE', 'CACHE_NOT_CLEARED'],
  );
  child.kill('SIGCONT');
  await eventually(async () => (await other.services.cache.get('a')) === undefined);
  await eventually(async () => (await cache.set('b', 1), (await cache.get('b')) === 1));
});

const files = {
  'application/controllers/IndexController.js': `import { cachePage, Controller } from 'forecourt';
export default class extends Controller {
  static annotations = { indexAction: [cachePage({ tags: 'boats' })] };
  indexAction() {
    this.response.body = crypto.randomUUID();
  }
  async valueAction() {
    this.response.body = await this.exchange.services.cache.remember('a', { tags: 'boats' }, () => crypto.randomUUID());
  }
  fragmentAction() {
    return { id: crypto.randomUUID() };
  }
  async clearAction() {
    this.response.body = String(await this.exchange.services.cache.clearTags('boats'));
  }
}`,
  'application/views/scripts/index/fragment.liquid': "{% cache 'a', tags: 'boats' %}{{ id }}{% endcache %}",
};

test('two processes share values, fragments and pages, and a tag cleared on one is gone on the other', async (t) => {
  const redis = await startRedis(t);
  const cwd = site(t, files, `resources.redis.url = "${redis.url}"\nresources.cache.timeout = 10000`);
  const [one, other] = await Promise.all([1, 2].map(() => start(t, cwd, []).listening()));
  const get = (url) => page(url, { headers: { host: 'site.test' } });
  const all = (origin) => Promise.all(['/', '/index/value', '/index/fragment'].map((path) => get(origin + path)));
  const before = await all(one);
  assert.deepEqual(await all(other), before);
  assert.equal(await get(`${other}/index/clear`), 'true');
  const after = await all(one);
  assert.equal(new Set([...before, ...after]).size, 6);
  assert.deepEqual(await all(other), after);

  redis.child.kill('SIGKILL');
  await redis.closed;
  for (const body of await all(one)) assert.match(body, /^[\da-f-]{36}$/);
  assert.equal(await get(`${one}/index/clear`), 'false');
});

test('several workers do not start with tagged pages in memory', async (t) => {
  const server = start(t, site(t, files), ['--workers', '2']);
  assert.notEqual(await server.closed, 0);
  assert.match(server.err, /Cached pages with tags/);
});
