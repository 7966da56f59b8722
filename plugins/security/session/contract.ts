import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { describe, it, type TestContext } from 'node:test';
import type { SessionStore, StoreEntry } from './store.js';

const entry = (text: string, life = 60_000): StoreEntry => ({ text, expires: Date.now() + life });
const newKey = (): string => randomBytes(32).toString('hex');

/** Declares the node:test suite that every session store must pass. Each test creates a store, and closes it. */
export function sessionStoreContract(
  name: string,
  create: (t: TestContext) => SessionStore | Promise<SessionStore>,
): void {
  function rule(title: string, check: (store: SessionStore, key: string) => Promise<void>): void {
    void it(title, async (t) => {
      const store = await create(t);
      try {
        await check(store, newKey());
      } finally {
        await store.close?.();
      }
    });
  }

  void describe(`${name} as a session store`, () => {
    rule('gives back any text exactly, under its own key only', async (store) => {
      for (const text of ['', '12\n"é😀"\r\n ', 'x'.repeat(200_000)]) {
        const key = newKey();
        assert.equal(await store.read(key), undefined);
        assert.equal(await store.swap(key, undefined, entry(text)), true);
        assert.equal(await store.swap(key, undefined, entry('other')), false);
        assert.equal(await store.read(key), text);
      }
    });

    rule('replaces and removes only what was expected', async (store, key) => {
      await store.swap(key, undefined, entry('a'));
      assert.equal(await store.swap(key, 'A', entry('c')), false);
      assert.equal(await store.swap(key, 'a', entry('b')), true);
      assert.equal(await store.swap(key, 'a', undefined), false);
      assert.equal(await store.read(key), 'b');
      assert.equal(await store.swap(key, 'b', undefined), true);
      assert.equal(await store.swap(key, 'b', entry('back')), false);
      assert.equal(await store.read(key), undefined);
    });

    rule('treats an expired entry as absent', async (store, key) => {
      await store.swap(key, undefined, entry('a'));
      assert.equal(await store.swap(key, 'a', entry('b', -1000)), true);
      assert.equal(await store.read(key), undefined);
      assert.equal(await store.swap(key, 'b', entry('c')), false);
      assert.equal(await store.swap(key, undefined, entry('d')), true);
    });

    rule('lets exactly one of several overlapping swaps win', async (store, key) => {
      for (const expected of [undefined, 'start']) {
        const texts = [...'abcdefgh'];
        const won = await Promise.all(texts.map((text) => store.swap(key, expected, entry(text))));
        const stored = await store.read(key);
        assert.deepEqual(
          texts.filter((_, at) => won[at]),
          [stored],
        );
        await store.swap(key, stored, entry('start'));
      }
    });
  });
}
