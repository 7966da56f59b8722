import assert from 'node:assert/strict';
import { test } from 'node:test';
import { definePlugin } from 'forecourt';
import { suggest } from 'forecourt/kernel';
import Koa from 'koa';
import { boot, bootAction, bootKernel, coded, controller, plugin, raw, serve } from '../support/app.js';

const answering = (t, dispatch, ...others) => bootKernel(t, [plugin('answer', { dispatch }), ...others]);

test("with no input plugin the query is Koa's, and a param can be unset", async (t) => {
  const app = await answering(t, ({ request, response }) => {
    for (const value of ['set', null]) request.setParam('a', value);
    response.setHeader('X-Said', request.getParam('a'));
    response.body = response.headers['x-said'];
  });
  assert.equal((await app.get('/?a=1')).body, '1');
});

test('a whole URL with no path is the home page, and a redirect may leave the scheme out', async (t) => {
  const app = await answering(t, ({ request, response }) => response.redirect(`//a.test${request.path}`));
  const answer = await raw(
    await serve(t, app),
    'GET http://a.test HTTP/1.1\r\nHost: a.test\r\nConnection: close\r\n\r\n',
  );
  assert.match(answer, /^Location: \/\/a\.test\/\r$/m);
});

test("a schema's path may be made of objects", async (t) => {
  const options = {
    '~standard': { version: 1, vendor: 'own', validate: () => ({ issues: [{ message: 'no', path: [{ key: 'a' }] }] }) },
  };
  await assert.rejects(bootKernel(t, [definePlugin({ name: 'p', options })()]), coded('PLUGIN_OPTIONS', 'p.a: no'));
});

test("a plugin's cookie outlasts an offer to a host that sets none", async (t) => {
  const app = await boot(t, {
    plugins: [plugin('early', { routeStartup: ({ response }) => response.setCookie('a', '1') })],
  });
  const { status, headers } = await fetch(await serve(t, new Koa().use(app.middleware())));
  assert.deepEqual([status, headers.getSetCookie().map((it) => it.split(';')[0])], [404, ['a=1']]);
});

test('an embedded action shares what was put on the exchange, declared or not', async (t) => {
  const index = controller({
    indexAction() {
      Object.assign(this.exchange, { loose: 1, tally: 1 });
      return { counts: () => `${this.exchange.loose} ${this.exchange.tally}` };
    },
    partAction() {
      this.exchange.loose++;
      this.exchange.tally++;
      this.response.body = '';
    },
  });
  const plugins = [plugin('tally', {}, { exchange: { tally: () => 0 } })];
  const app = await boot(t, {
    controllers: { index },
    plugins,
    views: { 'index/index': "{% action 'part' %}{{ counts }}" },
  });
  assert.equal((await app.get('/')).body, '2 2');
});

test('a failure in handing the answer to Koa is a 500, and the server lives on', async (t) => {
  const app = await answering(t, ({ ctx, request }) => {
    const fail = () => assert.fail('broken');
    if (request.path === '/koa')
      return void Object.defineProperty(ctx.response, 'status', { get: () => 200, set: fail });
    if (request.path === '/late') return Promise.resolve().then(() => (ctx.response.set = fail));
    const { end } = ctx.res;
    ctx.res.end = () => ((ctx.res.end = end), fail());
    ctx.body = 'text';
  });
  app.koa.context.onerror = function (error) {
    if (error) this.res.writeHead(500, { 'Content-Length': 6 }).end(error.message);
  };
  for (const url of ['/koa', '/late', '/'])
    assert.deepEqual([(await app.get(url)).status, (await app.get(url)).body], [500, 'broken'], url);
});

test('middleware that is put before Forecourt in its own Koa app runs', async (t) => {
  const app = await bootAction(t, function () {
    this.json(this.exchange.ctx.state.from);
  });
  app.koa.middleware.unshift((ctx, next) => ((ctx.state.from = 'mine'), next()));
  assert.equal((await app.get('/')).body, '"mine"');
});

test('a suggestion lists twenty known names at most, and says when there are none', () => {
  const names = Array.from({ length: 21 }, (_, at) => `n${at}`);
  assert.match(suggest('other', names), /^Known: n0, .*, n19, …$/);
  assert.match(suggest('other', names.slice(1)), /^Known: n1, .*, n20\.$/);
  assert.equal(suggest('other', []), 'Known: none.');
});

test('raising an event that nobody hears leaves nothing to wait for', async (t) => {
  const dispatch = (exchange) => exchange.response.write(String(exchange.raise('check')));
  const app = await bootKernel(t, [plugin('raiser', { dispatch }, { events: { check: 'request' } })]);
  assert.equal((await app.get('/')).body, 'undefined');
});
