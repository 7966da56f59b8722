import assert from 'node:assert/strict';
import { test } from 'node:test';
import { allowCrossOrigin, csrf } from 'forecourt/plugins/csrf';
import { boot, bootKernel, controller, sayNames, serve } from '../support/app.js';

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
