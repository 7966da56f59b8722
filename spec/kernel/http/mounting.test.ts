import assert from 'node:assert/strict';
import { text } from 'node:stream/consumers';
import { test } from 'node:test';
import { bodyParser } from '@koa/bodyparser';
import Koa from 'koa';
import mount from 'koa-mount';
import { NotFoundError } from 'forecourt';
import { boot, controller, form, plugin, raw, serve } from '../../support/app.js';

const controllers = {
  index: controller({
    indexAction() {
      this.json(this.request.baseUrl);
    },
  }),
  wishes: controller({
    showAction() {
      this.json({ title: this.getParam('title'), user: this.exchange.ctx.state.user });
    },
    goneAction() {
      throw new NotFoundError();
    },
    failAction() {
      throw new Error('broken');
    },
    leaveAction() {
      this.redirect('/wishes/show');
    },
    hopAction() {
      this.helpers.redirector({ action: 'show' });
    },
  }),
};

/** A Koa app with Forecourt between other middleware. */
async function host(t, { before = [], after = [], place = (middleware) => middleware, ...options }) {
  const app = await boot(t, { controllers, ...options });
  const koa = new Koa();
  for (const middleware of [...before, place(app.middleware()), ...after]) koa.use(middleware);
  const origin = await serve(t, koa);
  const ask = async ({ url, ...init }) => {
    const answer = await fetch(origin + url, { redirect: 'manual', duplex: 'half', ...init });
    return { status: answer.status, headers: answer.headers, body: await answer.text() };
  };
  return { app, origin, ask, get: (url) => ask({ url }) };
}

const catching = async (ctx, next) => {
  await next().catch((error) => Object.assign(ctx, { status: 502, body: `caught ${error.message}` }));
};
const answersAll = (ctx) => (ctx.body = 'host');
const stamp = plugin('stamp', {
  routeStartup({ response }) {
    response.setHeader('X-Stamp', 'ours');
    response.setCookie('ours', '1');
  },
  send: ({ response }) => response.setHeader('X-Sent', 'yes'),
});
const cookieNames = (headers) => headers.getSetCookie().map((cookie) => cookie.split('=')[0]);
const setsCookie = (name) => (ctx, next) => ctx.cookies.set(name, '1') && next();

test('middleware before it passes state and headers in, and can change what comes out', async (t) => {
  const around = async (ctx, next) => {
    ctx.state.user = 'ada';
    await next();
    ctx.body = `${ctx.status} ${ctx.type} ${ctx.body}`;
  };
  const { get } = await host(t, { before: [setsCookie('theirs'), around], after: [answersAll], plugins: [stamp] });
  const { body, headers } = await get('/wishes/show');
  assert.equal(body, '200 application/json {"user":"ada"}');
  assert.deepEqual(cookieNames(headers), ['theirs', 'ours']);
});

for (const [lack, url, resources] of [
  ['controller', '/api/things'],
  ['action', '/wishes/other'],
  ['route', '/wishes/show', { router: { removeDefaultRoutes: true } }],
  ['error of its own', '/error/error'],
]) {
  test(`a request with no ${lack} goes to next(), and that response is left untouched`, async (t) => {
    const { app, get } = await host(t, {
      before: [setsCookie('theirs')],
      after: [answersAll],
      plugins: [stamp],
      resources,
    });
    const { status, body, headers } = await get(url);
    assert.deepEqual([status, body, headers.get('x-stamp'), headers.get('x-sent')], [200, 'host', null, null]);
    assert.deepEqual([cookieNames(headers), app.logged], [['theirs'], []]);
  });
}

test('an answer with no body, or one written by hand, counts', async (t) => {
  const byStatus = await host(t, { after: [(ctx) => (ctx.status = 204)] });
  assert.equal((await byStatus.get('/api')).status, 204);
  const byHand = await host(t, { after: [(ctx) => ctx.res.end('raw')] });
  assert.equal((await byHand.get('/api')).body, 'raw');
});

test('when nothing after it answers, the lifecycle goes on to the 404 page', async (t) => {
  const { get } = await host(t, { before: [setsCookie('before')], after: [setsCookie('after')], plugins: [stamp] });
  const { status, body, headers } = await get('/api/things');
  assert.deepEqual([status, headers.get('x-stamp'), headers.get('x-sent')], [404, 'ours', 'yes']);
  assert.match(body, /<h1>Not Found/);
  assert.deepEqual(cookieNames(headers), ['before', 'after', 'ours']);
});

test("errors after it travel up Koa's chain, and are not its own", async (t) => {
  const { app, get } = await host(t, { before: [catching], after: [() => assert.fail('theirs')] });
  assert.equal((await get('/api')).body, 'caught theirs');
  assert.equal(app.logged.length, 0);
  assert.equal((await get('/wishes/fail')).status, 500);
});

test('with throwExceptions its own errors travel up too', async (t) => {
  const { get } = await host(t, { before: [catching], resources: { errorHandler: { throwExceptions: true } } });
  assert.equal((await get('/wishes/fail')).body, 'caught broken');
});

test('a not-found error from an action, a failed check and an early answer never fall through', async (t) => {
  const early = plugin('early', {
    routeStartup({ request, response }) {
      if (request.path === '/closed') throw new Error('no store');
      if (request.path === '/moved') response.redirect('/');
    },
  });
  const { get } = await host(t, { after: [answersAll], plugins: [early] });
  const statuses = await Promise.all(['/wishes/gone', '/closed', '/moved'].map(async (url) => (await get(url)).status));
  assert.deepEqual(statuses, [404, 500, 302]);
});

const chunked = (...parts) => ReadableStream.from(parts.map((part) => Buffer.from(part)));
const long = `title=${'x'.repeat(300_000)}`;

test('middleware after it can still read a body that it has read', async (t) => {
  const parsed = await host(t, { after: [bodyParser({ formLimit: '1mb' }), (ctx) => (ctx.body = ctx.request.body)] });
  assert.equal((await parsed.ask(form('/api', 'title=pan'))).body, '{"title":"pan"}');
  assert.equal((await parsed.ask(form('/api', chunked('title=', 'pan')))).body, '{"title":"pan"}');
  const empty = 'POST /api HTTP/1.1\r\nHost: a\r\nConnection: close\r\nTransfer-Encoding: chunked\r\n';
  assert.match(
    await raw(parsed.origin, `${empty}Content-Type: application/x-www-form-urlencoded\r\n\r\n0\r\n\r\n`),
    /\{\}$/,
  );

  const unparsed = await host(t, { after: [async (ctx) => (ctx.body = await text(ctx.req))] });
  assert.equal((await unparsed.ask(form('/api', long))).body, long);
});

test('a body that is too large is an error only if it keeps the request', async (t) => {
  const after = [async (ctx) => (ctx.body = await text(ctx.req))];
  const { ask } = await host(t, { after, resources: { input: { maxBodySize: 100 } } });
  for (const body of [() => long, () => chunked(long.slice(0, 200), long.slice(200))]) {
    assert.equal((await ask(form('/api', body()))).body, long);
    assert.equal((await ask(form('/wishes/show', body()))).status, 413);
  }
});

test('a body that middleware before it has parsed is used as it is', async (t) => {
  const { ask } = await host(t, { before: [bodyParser()] });
  assert.equal((await ask(form('/wishes/show', 'title=pan'))).body, '{"title":"pan"}');
  const json = form('/wishes/show', '{"title":"pot"}', 'POST', { 'content-type': 'application/json' });
  assert.equal((await ask(json)).body, '{"title":"pot"}');
});

for (const [how, base, place] of [
  ['koa-mount', '/shop', (it) => mount('/shop', it)],
  ['a prefix with a final slash', '/shop', (it) => mount('/shop/', it)],
  ['nested mounts', '/en/shop', (it) => mount('/en', new Koa().use(mount('/shop', it)))],
]) {
  test(`the base URL is found under ${how}`, async (t) => {
    const { get } = await host(t, { place, after: [(ctx) => (ctx.body = ctx.path)] });
    assert.equal((await get(`${base}/`)).body, `"${base}"`);
    assert.equal((await get(`${base}/index/index?a=/`)).body, `"${base}"`);
    assert.equal((await get(`${base}/wishes/leave`)).headers.get('location'), `${base}/wishes/show`);
    assert.equal((await get(`${base}/wishes/hop`)).headers.get('location'), `${base}/wishes/show`);
    assert.equal((await get(`${base}/api`)).body, `${base}/api`);
  });
}

test('the prefix alone is the home page, and a mount that let the request through is no base', async (t) => {
  const mounted = await host(t, { place: (it) => mount('/shop', it) });
  assert.equal((await mounted.get('/shop')).body, '"/shop"');
  const passedBy = await host(t, { before: [mount('/index', (_, next) => next())] });
  assert.equal((await passedBy.get('/index/index')).body, '""');
});

test('two apps in one process keep apart', async (t) => {
  const other = await boot(t, {
    controllers: {
      other: controller({
        indexAction() {
          this.json('second');
        },
      }),
    },
  });
  const { app, get } = await host(t, { after: [other.middleware()] });
  assert.equal((await get('/other')).body, '"second"');
  assert.equal((await app.get('/other')).status, 404);
});

test('the host is asked first for a path outside the base URL', async (t) => {
  const home = (ctx, next) => (ctx.path === '/' ? (ctx.body = 'host') : next());
  const { get } = await host(t, { after: [home], resources: { router: { baseUrl: '/shop' } } });
  assert.deepEqual([(await get('/')).body, (await get('/shop')).body], ['host', '"/shop"']);
  // As behind a proxy that takes the prefix off.
  assert.equal((await get('/index')).body, '"/shop"');
});

test("the host's request id is kept, and the log has the whole path", async (t) => {
  const identify = (ctx, next) => (ctx.set('X-Request-Id', 'host-1'), next());
  const { app, get } = await host(t, { before: [identify], place: (it) => mount('/shop', it) });
  assert.equal((await get('/shop/wishes/fail')).headers.get('x-request-id'), 'host-1');
  assert.deepEqual(
    app.logged.map(({ requestId, path }) => [requestId, path]),
    [['host-1', '/shop/wishes/fail']],
  );
});
