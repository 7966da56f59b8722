import assert from 'node:assert/strict';
import { test } from 'node:test';
import { boot, coded, controller, plugin } from '../../support/app.js';

const where = controller({
  indexAction() {
    this.json([this.request.baseUrl, this.request.path]);
  },
  leaveAction() {
    this.redirect('/there', { prependBase: this.getParam('bare') === undefined });
  },
});
const controllers = { index: where, shopping: where };

test('the base URL is taken off at a segment boundary, and put on redirects', async (t) => {
  const app = await boot(t, { controllers, resources: { router: { baseUrl: 'shop/' } } });
  assert.equal((await app.get('/shop')).body, '["/shop","/"]');
  assert.equal((await app.get('/shop/index')).body, '["/shop","/index"]');
  assert.equal((await app.get('/shopping')).body, '["/shop","/shopping"]');
  assert.equal((await app.get('/shop/index/leave')).headers.location, '/shop/there');
  assert.equal((await app.get('/shop/index/leave?bare')).headers.location, '/there');
});

test('a base URL must be a path', async (t) => {
  await assert.rejects(
    boot(t, { resources: { router: { baseUrl: 'https://site.test' } } }),
    coded('PLUGIN_OPTIONS', 'router.baseUrl'),
  );
});

test('a plugin can change the path before it is routed', async (t) => {
  const alias = plugin('alias', { routeStartup: ({ request }) => (request.path = '/shopping') });
  assert.equal((await (await boot(t, { controllers, plugins: [alias] })).get('/buy')).body, '["","/shopping"]');
});

test('a redirect to a built URL has the base URL once, and one to a path that only looks so has it too', async (t) => {
  const shop = controller({
    builtAction() {
      this.redirect(`${this.url('default', { action: 'list' })}#top`);
    },
    basedAction() {
      this.redirect(this.view.helpers.baseUrl('about'));
    },
    plainAction() {
      this.redirect('/shop/list');
    },
  });
  const app = await boot(t, { controllers: { shop }, resources: { router: { baseUrl: '/shop' } } });
  assert.equal((await app.get('/shop/shop/built')).headers.location, '/shop/shop/list#top');
  assert.equal((await app.get('/shop/shop/based')).headers.location, '/shop/about');
  assert.equal((await app.get('/shop/shop/plain')).headers.location, '/shop/shop/list');
});
