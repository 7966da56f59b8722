import assert from 'node:assert/strict';
import { test } from 'node:test';
import { FileStore, MemoryStore } from 'forecourt/plugins/session';
import { bootAction, gate, serve, socketTo, tempFolder, until } from '../../support/app.js';
import { bootSessionSite, browserOf } from '../../support/session-site.js';

/** A store whose call number `at` fails, counted from `arm()`: before it takes effect, after that, or for good. */
function faulty(inner, mode) {
  let [calls, at] = [0, Infinity];
  const wrap =
    (method) =>
    async (...args) => {
      const fails = mode === 'from then on' ? ++calls >= at : ++calls === at;
      const result = fails && mode !== 'after' ? undefined : await inner[method](...args);
      if (fails) throw new Error('down');
      return result;
    };
  return {
    store: { read: wrap('read'), swap: wrap('swap'), close: () => inner.close?.() },
    arm: (number) => void ([calls, at] = [0, number]),
    hasFailed: () => calls >= at,
  };
}

const crossSite = { method: 'POST', headers: { 'sec-fetch-site': 'cross-site' }, sends: () => false };

for (const mode of ['before', 'after', 'from then on']) {
  test(`a change of id that fails at any step leaves the visitor a session (${mode})`, async (t) => {
    for (const inner of [new MemoryStore(), new FileStore(tempFolder(t))]) {
      const { store, arm, hasFailed } = faulty(inner, mode);
      const app = await bootSessionSite(t, { store });
      const [guest, ann, bo] = [{}, { user: 'ann' }, { user: 'bo' }].map((it) => ({ ...it, cart: 'full' }));
      for (const { start, pending, change, outcomes } of [
        { start: 'login=ann', change: 'regenerate=1', outcomes: [ann] },
        { start: '', change: 'login=ann&remember=1', outcomes: [guest, ann] },
        { start: 'login=ann', change: 'login=bo', outcomes: [ann, { user: 'bo' }] },
        { start: '', pending: 'login=bo', change: '', outcomes: [bo] },
      ]) {
        for (let step = 1, failed = true; failed; step++) {
          const browser = browserOf((request) => app.inject(request));
          await browser.send(`/?set=cart:full&${start}`);
          if (pending) await browser.send(`/index/back?${pending}`, crossSite);
          arm(step);
          const { status } = await browser.send(`/?${change}`);
          failed = hasFailed();
          arm(Infinity);
          const seen = JSON.stringify(await browser.see());
          const allowed = (status === 200 ? outcomes.slice(-1) : outcomes).map((it) => JSON.stringify(it));
          assert.ok([200, 503].includes(status) && allowed.includes(seen), `${change} at ${step}: ${status} ${seen}`);
        }
      }
      await app.close({ linger: 0 });
    }
  });
}

async function bootSlow(t, finish = (_controller): unknown => undefined) {
  const [loaded, resume] = [gate(), gate()];
  const state = { isOver: false };
  async function action() {
    const { session } = this.exchange;
    const { key, call, slow } = this.request.query;
    if (key) await session.set(key, 1);
    if (call) await session[call]();
    if (!slow) return this.json(await session.keys());
    loaded.open();
    await resume.opened;
    await finish(this);
    this.response.body = '';
    setImmediate(() => (state.isOver = true));
  }
  const app = await bootAction(t, action, { resources: { session: { store: 'memory' } } });
  const cookieOf = ({ headers }) => headers['set-cookie']?.[0].split(';')[0];
  const cookie = cookieOf(await app.get('/?key=a'));
  return { app, cookie, cookieOf, loaded, resume, state };
}

test('a write that overlaps a change of id moves with it, and a logout that overlaps it holds', async (t) => {
  for (const [query, expected] of [
    ['key=b', '["a","b"]'],
    ['call=destroy', '[]'],
  ]) {
    const { app, cookie, cookieOf, loaded, resume } = await bootSlow(t);
    const slow = app.get('/?call=regenerate&slow=1', { cookie });
    await loaded.opened;
    await app.get(`/?${query}`, { cookie });
    resume.open();
    assert.equal((await app.get('/', { cookie: cookieOf(await slow) ?? cookie })).body, expected);
    assert.equal((await app.get('/', { cookie })).body, '[]');
  }
});

test('the id stays if the new cookie cannot reach the visitor', async (t) => {
  for (const how of ['client leaves', 'headers sent']) {
    const { app, cookie, loaded, resume, state } = await bootSlow(t, ({ exchange }) =>
      how === 'headers sent' ? exchange.ctx.res.flushHeaders() : exchange.closed(),
    );
    const socket = socketTo(await serve(t, app)).on('error', () => undefined);
    socket.write(`GET /?call=regenerate&slow=1 HTTP/1.1\r\nHost: a\r\nCookie: ${cookie}\r\n\r\n`);
    await loaded.opened;
    if (how === 'client leaves') socket.destroy();
    resume.open();
    await until(() => state.isOver);
    socket.destroy();
    assert.equal((await app.get('/', { cookie })).body, '["a"]', how);
    assert.equal(/SESSION_CLOSED/.test(JSON.stringify(app.logged)), how === 'headers sent');
  }
});
