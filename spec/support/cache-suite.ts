import assert from 'node:assert/strict';
import { columnTextOf, withColumnText } from 'forecourt/views';
import { coded, gate } from './app.js';

/** Starts a computation that runs until `finish` is called. */
export async function computing(cache, key, options) {
  const [started, finished] = [gate(), gate()];
  const result = cache.remember(key, options, () => (started.open(), finished.opened));
  await started.opened;
  return { finish: (value) => (finished.open(value), result) };
}

/** What the cache does in any store. */
export async function cacheSuite(t, cache) {
  await t.test('values come back as equal copies', async () => {
    const rich = { at: new Date(5), big: 2n ** 70n, none: undefined, list: [null, NaN, -0, 'ü\ud800😀'] };
    const values = [undefined, null, false, 0, '', rich, new Map([[1, new Set([2])]]), Buffer.from([0, 255])];
    for (const [at, value] of values.entries()) {
      assert.deepEqual(await cache.remember(`copy ${at}`, {}, () => value), value);
      assert.deepEqual(await cache.remember(`copy ${at}`, {}, assert.fail), value);
    }
    rich.list.length = 0;
    (await cache.get('copy 5')).list.length = 0;
    assert.equal((await cache.get('copy 5')).list.length, 4);
    const buffers = await Promise.all([1, 2].map(() => cache.remember('bytes', {}, () => Buffer.from([1]))));
    buffers[0][0] = 9;
    assert.deepEqual([buffers[1][0], (await cache.get('bytes'))[0]], [1, 1]);

    await cache.set('row', { day: withColumnText(new Date(0), '1970-01-01') });
    assert.equal(columnTextOf((await cache.get('row')).day), '1970-01-01');
  });

  await t.test('a value that would come back changed is refused, and the old one stays', async () => {
    await cache.set('boat', 'old');
    await assert.rejects(
      cache.set('boat', { crew: [new URL('http://a.test')] }),
      coded('CACHE_VALUE', 'URL at crew.0'),
    );
    const deep = Array.from({ length: 300 }).reduce((inner) => [inner], []);
    for (const value of [() => {}, Symbol(), deep])
      await assert.rejects(cache.set('boat', value), coded('CACHE_VALUE'));
    assert.equal(await cache.get('boat'), 'old');
  });

  await t.test('a hundred overlapping misses compute once, and a failure rejects them all', async () => {
    let runs = 0;
    const hundred = (compute) =>
      Promise.allSettled(Array.from({ length: 100 }, () => cache.remember('many', {}, () => (runs++, compute()))));
    const failure = new Error('no');
    assert.ok((await hundred(() => Promise.reject(failure))).every(({ reason }) => reason === failure));
    assert.equal(runs, 1);
    const results = await hundred(async () => ({ a: 1 }));
    assert.equal(runs, 2);
    assert.equal(new Set(results.map(({ value }) => value)).size, 100);
  });

  await t.test('a clear removes what it names, and nothing else', async () => {
    const all = () => Promise.all(['a', 'b', 'c', 'd'].map((key) => cache.get(key)));
    await cache.set('a', 1, { tags: ['x', 'y'] });
    await cache.set('b', 2, { tags: 'z' });
    await Promise.all([cache.set('c', 3), cache.set('d', 0), cache.set('d', 4)]);
    assert.deepEqual([await cache.clearTags('y', ['other']), await cache.clearTags()], [true, true]);
    await cache.set('e', 5, { tags: 'y' });
    assert.deepEqual(await all(), [undefined, 2, 3, 4]);
    await cache.delete('c');
    assert.deepEqual(await all(), [undefined, 2, undefined, 4]);
    await cache.clear();
    assert.deepEqual(await all(), [undefined, undefined, undefined, undefined]);
  });

  await t.test('a clear during a computation leaves nothing stale, and later callers do not join it', async () => {
    for (const clear of [() => cache.clearTags('t'), () => cache.delete('race'), () => cache.clear()]) {
      const first = await computing(cache, 'race', { tags: 't' });
      await clear();
      assert.equal(await first.finish('stale'), 'stale');
      assert.equal(await cache.get('race'), undefined);

      const second = await computing(cache, 'race', { tags: 't' });
      await clear();
      assert.equal(await cache.remember('race', { tags: 't' }, () => 'fresh'), 'fresh');
      await second.finish('stale');
      assert.equal(await cache.get('race'), 'fresh');
      await cache.delete('race');
    }
    const slow = await computing(cache, 'race', {});
    await cache.set('race', 'set');
    await slow.finish('stale');
    assert.equal(await cache.get('race'), 'set');
  });
}
