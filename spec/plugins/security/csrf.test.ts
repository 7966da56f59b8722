import assert from 'node:assert/strict';
import { test } from 'node:test';
import { allowCrossOrigin, csrf } from 'forecourt/plugins/csrf';
import Koa from 'koa';
import { boot, bootKernel, controller, sayNames, serve } from '../../support/app.js';

const cross = { 'sec-fetch-site': 'cross-site' };

test('only unsafe requests from other origins are refused, unless the action opts out', async (t) => {
  function hookAction() {
    this.forward({ action: 'index' });
  }
  const index = controller({ indexAction: sayNames, hookAction }, { hookAction: [allowCrossOrigin()] });
  const plugins = [csrf({ trustedOrigins: 'https://pay.test' })];
  const origin = await serve(t, await boot(t, { controllers: { index }, plugins }));
  for (const [status, headers, path = '/', method = 'POST'] of [
    [200, {}],
    [200, { origin }],
    [200, { ...cross, origin: 'https://pay.test' }],
    [200, cross, '/index/hook'],
    [200, cross, '/', 'GET'],
    [403, cross],
    [403, { 'sec-fetch-site': 'same-site' }],
    [403, { origin: 'null' }],
    [403, { origin: 'https://other.test' }],
  ]) {
    assert.equal((await fetch(origin + path, { method, headers })).status, status, JSON.stringify(headers));
  }
});

test('without a dispatcher it boots, and still refuses', async (t) => {
  const app = await bootKernel(t, [csrf()]);
  assert.equal((await app.inject({ url: '/', method: 'POST', headers: cross })).status, 403);
});

test('mounted, an override is still checked, and the routes of the host are left alone', async (t) => {
  const app = await boot(t, { controllers: { index: controller({ indexAction: sayNames }) }, plugins: [csrf()] });
  const koa = new Koa()
    .use((ctx, next) => {
      ctx.method = 'GET';
      return next();
    })
    .use(app.middleware())
    .use((ctx) => (ctx.body = 'host'));
  const origin = await serve(t, koa);
  assert.equal((await fetch(origin, { method: 'POST', headers: cross })).status, 403);
  assert.equal(await (await fetch(`${origin}/api`, { method: 'POST', headers: cross })).text(), 'host');
});

test('an embedded action runs in the page of a webhook, and is left out of a refusal', async (t) => {
  const nothing = () => {};
  const app = await boot(t, {
    controllers: {
      index: controller({ indexAction: sayNames, hookAction: nothing }, { hookAction: [allowCrossOrigin()] }),
      error: controller({ errorAction: nothing }),
    },
    views: { 'index/hook': "[{% action 'index' %}]", 'error/error': "no[{% action 'index', 'index' %}]" },
    plugins: [csrf()],
  });
  const post = (url) => app.inject({ url, method: 'POST', headers: cross });
  assert.equal((await post('/index/hook')).body, '[default/index/index]');
  assert.equal((await post('/')).body, 'no[]');
});
