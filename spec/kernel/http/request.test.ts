import assert from 'node:assert/strict';
import { test } from 'node:test';
import { bootAction, form, raw, serve } from '../../support/app.js';

test('getParam gives text or nothing, and the structured values are kept apart', async (t) => {
  const app = await bootAction(t, function () {
    const { request } = this;
    request.setParam('n', 7);
    const texts = ['list', 'map', 'twice', 'n', 'constructor', 'toString', 'a'].map((name) => this.getParam(name));
    this.json({ texts, route: request.routeParams, query: request.query, body: request.body, params: request.params });
  });
  const { body } = await app.inject(form('/index/index/twice/1/twice/2?list[]=1&a=query', 'map[k]=v&a=body&list=text'));
  const route = { module: 'default', controller: 'index', action: 'index', twice: ['1', '2'] };
  assert.deepEqual(JSON.parse(body), {
    texts: [null, null, null, '7', null, null, 'query'],
    route,
    query: { list: ['1'], a: 'query' },
    body: { map: { k: 'v' }, a: 'body', list: 'text' },
    params: { ...route, n: 7, list: ['1'], a: 'query', map: { k: 'v' } },
  });
});

test('names are canonical however they are set', async (t) => {
  const app = await bootAction(t, function () {
    const routed = this.getParam('action');
    Object.assign(this.request, { module: 'ADMIN', controller: 'Office_Night.Shift', action: 'Deep..Clean-' });
    this.json([routed, this.request.module, this.request.controller, this.request.action]);
  });
  assert.deepEqual(JSON.parse((await app.get('/index/INDEX.')).body), [
    'index',
    'admin',
    'office_night-shift',
    'deep-clean',
  ]);
});

test('an absolute URL in the request line is read for its path, even with a bad escape', async (t) => {
  const app = await bootAction(t, function () {
    this.json(this.getParam('a'));
  });
  const answer = await raw(
    await serve(t, app),
    'GET http://a%zz@site.test/index?a=1 HTTP/1.1\r\nHost: a\r\nConnection: close\r\n\r\n',
  );
  assert.match(answer, /^HTTP\/1.1 200 .*"1"$/s);
});

test('inject sends a body with Expect', async (t) => {
  const app = await bootAction(t, function () {
    this.json(this.request.body);
  });
  const body = new URLSearchParams({ a: '1' });
  assert.equal(
    (await app.inject({ url: '/', method: 'POST', headers: { Expect: '100-continue' }, body })).body,
    '{"a":"1"}',
  );
});
