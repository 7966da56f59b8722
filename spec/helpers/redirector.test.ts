import assert from 'node:assert/strict';
import { test } from 'node:test';
import { boot, controller, plugin } from '../support/app.js';

async function redirectBy(t, go, headers = {}) {
  const trace = [];
  const users = controller({
    editAction() {
      go(this.helpers.redirector);
      trace.push('action went on');
    },
  });
  const app = await boot(t, {
    resources: { router: { baseUrl: '/shop' } },
    modules: { admin: { controllers: { users }, views: { 'users/edit': 'page' } } },
    layouts: { layout: 'layout' },
  });
  app.on('dispatchLoopShutdown', () => trace.push('lifecycle went on'));
  const {
    status,
    body,
    headers: { location },
  } = await app.get('/shop/admin/users/edit/id/7', { host: 'site.test', ...headers });
  assert.equal(body, '');
  return [status, location, ...trace];
}

test('to a URL, with a status', async (t) => {
  assert.deepEqual(await redirectBy(t, (it) => it.gotoUrl('/done', { status: 301 })), [301, '/shop/done']);
});

for (const [destination, location] of [
  [{ action: 'list' }, '/shop/admin/users/list'],
  [{ action: 'show', params: { q: 'a/b c' } }, '/shop/admin/users/show/q/a%2Fb+c'],
  [{ controller: 'roles' }, '/shop/admin/roles'],
  [{ module: 'default' }, '/shop/'],
  [{ module: 'default', controller: 'wishes', action: 'index' }, '/shop/wishes'],
]) {
  test(`to the action ${JSON.stringify(destination)}`, async (t) => {
    assert.deepEqual(await redirectBy(t, (it) => it(destination)), [302, location]);
  });
}

for (const [referer, location] of [
  ['http://site.test/shop/wishes?page=2', '/shop/wishes?page=2'],
  ['http://site.test//other.test/', '/other.test/'],
  ['https://other.test/page', '/shop/home'],
  ['http://[', '/shop/home'],
  [undefined, '/shop/home'],
]) {
  test(`back from ${referer}`, async (t) => {
    assert.deepEqual(await redirectBy(t, (it) => it.back('/home'), referer ? { referer } : {}), [302, location]);
  });
}

test('with exit: false the code and the lifecycle go on, but no page is rendered', async (t) => {
  const answer = await redirectBy(t, (it) => it.gotoAction({ action: 'list' }, { exit: false, status: 303 }));
  assert.deepEqual(answer, [303, '/shop/admin/users/list', 'action went on', 'lifecycle went on']);
});

test('from a plugin', async (t) => {
  const login = plugin('login', {
    preDispatch: ({ helpers }) => helpers.redirector({ controller: 'auth', action: 'login' }),
  });
  const app = await boot(t, { plugins: [login] });
  assert.deepEqual([(await app.get('/wishes')).headers.location, app.logged], ['/auth/login', []]);
});
