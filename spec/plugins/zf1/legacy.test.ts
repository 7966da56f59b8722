import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { test } from 'node:test';
import { bodyParser } from '@koa/bodyparser';
import { authorize, NotFoundError } from 'forecourt';
import Koa from 'koa';
import mount from 'koa-mount';
import {
  boot,
  coded,
  controller,
  form,
  gate,
  plugin,
  project,
  raw,
  serve,
  socketTo,
  until,
} from '../../support/app.js';

const notes = controller(
  {
    listAction() {
      this.response.body = 'ours';
    },
    goneAction() {
      throw new NotFoundError();
    },
    onwardAction() {
      this.forward({ controller: this.getParam('to'), action: 'old' });
    },
    async meAction() {
      this.json((await this.exchange.auth.identity()) ?? null);
    },
    secretAction() {},
  },
  { secretAction: [authorize('admin')] },
);
const home = controller({
  indexAction() {
    this.response.body = 'home';
  },
});

async function echo(req, res) {
  req.body = await buffer(req);
  res.end('php');
}

/** An app in front of a stand-in for PHP. `seen` holds the requests that reached that. */
async function halves(t, answer = echo, { resources = {}, controllers = {}, ...options } = {}) {
  const seen = [];
  const php = createServer((req, res) => seen.push(req) && answer(req, res));
  await once(php.listen(0, '127.0.0.1'), 'listening');
  const stop = () => php.close().closeAllConnections();
  t.after(stop);
  const url = `http://127.0.0.1:${php.address().port}`;
  const app = await boot(t, {
    controllers: { index: home, notes, ...controllers },
    views: { 'notes/secret': "Hello {% identity 'name' %}" },
    resources: { session: { store: 'memory' }, ...resources, legacy: { url, ...resources.legacy } },
    ...options,
  });
  const errors = () => app.logged.filter(({ level }) => level >= 50).map(({ err }) => err.code);
  return { app, seen, url, stop, errors };
}

const bodies = (app, ...urls) => Promise.all(urls.map(async (url) => (await app.get(url)).body));
const ownErrorPage = controller({
  errorAction() {
    this.response.status = this.exchange.error.status;
    this.response.body = `page for ${this.exchange.error.exception.code}`;
  },
});
const routes = {
  list: { route: 'list', methods: 'GET', defaults: { controller: 'notes', action: 'list' } },
  plain: { route: 'plain/:controller/:action' },
};

for (const [name, resources, controllers, failurePage] of [
  ['the default error page', {}, {}, /<h1>Bad Gateway/],
  ['an own error controller', {}, { error: ownErrorPage }, /^page for LEGACY_UNAVAILABLE$/],
  ['no error handler', { errorHandler: { enabled: false } }, {}, /^Bad Gateway$/],
  ['useDefaultControllerAlways', { dispatcher: { useDefaultControllerAlways: true } }, {}, /Bad Gateway/],
  ['throwExceptions', { errorHandler: { throwExceptions: true } }],
]) {
  test(`what has no action is PHP's, with ${name}`, async (t) => {
    const { app, seen, stop, errors } = await halves(t, echo, {
      resources: { ...resources, router: { routes } },
      controllers,
    });
    app.services.router.remove('default');
    const phps = ['/no/route/here', '/plain/old/index', '/plain/notes/old', '/plain/error/other'];
    assert.deepEqual(await bodies(app, '/list', ...phps), ['ours', 'php', 'php', 'php', 'php']);
    const posted = await app.inject(form('/list', 'a=1'));
    assert.deepEqual([posted.status, posted.body, posted.headers.allow], [200, 'php', undefined]);
    assert.deepEqual(errors(), []);

    for (const action of ['gone', 'secret']) assert.ok((await app.get(`/plain/notes/${action}`)).status > 400);
    for (const to of ['notes', 'old']) assert.equal((await app.get(`/plain/notes/onward?to=${to}`)).status, 500);
    assert.deepEqual([seen.length, errors()], [5, ['LEGACY_FORWARD', 'LEGACY_FORWARD']]);

    stop();
    for (const url of phps) {
      const { status, body } = await app.get(url);
      assert.equal(status, failurePage ? 502 : 500);
      if (failurePage) assert.match(body, failurePage);
    }
    assert.deepEqual(errors().slice(2), Array(4).fill('LEGACY_UNAVAILABLE'));
  });
}

test("a plugin's refusal is never passed on", async (t) => {
  const routeShutdown = ({ request }) => {
    if (request.controller === 'hidden') throw new NotFoundError();
    if (request.action === 'list') request.forward({ controller: 'auth', action: 'login' });
  };
  const { app, seen, errors } = await halves(t, echo, { plugins: [plugin('check', { routeShutdown })] });
  assert.deepEqual([(await app.get('/hidden')).status, (await app.get('/notes/list')).status], [404, 500]);
  assert.deepEqual([seen.length, errors()], [0, ['LEGACY_FORWARD']]);
});

test('canonical, fallback, csrf and maintenance keep to their own URLs', async (t) => {
  const resources = {
    canonical: true,
    fallback: { modules: { mobile: 'default' }, catchAll: { controller: 'notes', action: 'list', param: 'name' } },
    maintenance: true,
  };
  const options = { resources, controllers: { news: controller({}) }, modules: { mobile: {} } };
  const { app, seen } = await halves(t, echo, options);
  assert.deepEqual(await bodies(app, '/alice', '/mobile/notes/list', '/news'), ['ours', 'ours', 'php']);
  await app.get('/index.php/notes//old/');
  assert.equal(seen.at(-1).url, '/index.php/notes//old/');
  assert.equal((await app.inject(form('/notes/old', 'a=1', 'POST', { 'sec-fetch-site': 'cross-site' }))).body, 'php');
  await app.services.maintenance.down();
  assert.deepEqual([(await app.get('/notes/old')).status, seen.length], [503, 3]);
});

test("while the site is down, an allowed address reaches PHP, and PHP's login page stays shut", async (t) => {
  const down = (maintenance) => halves(t, echo, { resources: { maintenance: { active: true, ...maintenance } } });
  assert.equal((await (await down({ allowedAddresses: 'loopback' })).app.get('/old')).body, 'php');
  const { app, seen, errors } = await down({ allowedRoles: 'admin' });
  assert.deepEqual([(await app.get('/auth/login')).status, seen.length, errors()], [503, 0, []]);
});

test('the target and headers go on as sent, but for those that only a proxy may set', async (t) => {
  const { app, seen } = await halves(t, echo, { resources: { router: { baseUrl: '/shop' } } });
  const origin = await serve(t, app);
  const dropped = ['X_Forwarded_For', 'X-Forwarded-Port', 'Forwarded', 'Client-IP', 'X-Rewrite-Url', 'TE', 'X-Hop'];
  const headers = [
    'Host: shop.test',
    'Connection: close, X-Hop, Content-Length',
    'X-Forwarded-For: 203.0.113.9',
    'X-Twice: 1',
    'X-Twice: 2',
    'Content-Length: 2',
    ...dropped.map((name) => `${name}: 1`),
  ].join('\r\n');
  const targets = ['/shop/a/../b%2f%zz//"c"?x[]=1&&y=%ff', '//other.test/x', 'http://other.test/x?y'];
  for (const target of targets) await raw(origin, `DELETE ${target} HTTP/1.1\r\n${headers}\r\n\r\nhi`);
  assert.deepEqual(
    seen.map(({ method, url, body }) => [method, url, String(body)]),
    [targets[0], targets[1], '/x?y'].map((url) => ['DELETE', url, 'hi']),
  );
  assert.deepEqual(
    { ...seen[0].headersDistinct },
    {
      host: ['shop.test'],
      'x-forwarded-for': ['127.0.0.1'],
      'x-forwarded-proto': ['http'],
      'x-forwarded-host': ['shop.test'],
      'x-twice': ['1', '2'],
      'cdn-loop': ['forecourt'],
      'content-length': ['2'],
      connection: ['keep-alive'],
    },
  );
});

test("a trusted proxy's word is passed on, and the Host can be PHP's own", async (t) => {
  const resources = { proxy: { trusted: 'loopback' }, legacy: { preserveHost: 'off' } };
  const { app, seen, url } = await halves(t, echo, { resources });
  await app.get('/old', { host: 'shop.test', 'x-forwarded-for': 'x, 203.0.113.9', 'x-forwarded-proto': 'https' });
  const { host, 'x-forwarded-for': ip, 'x-forwarded-proto': scheme, 'x-forwarded-host': site } = seen[0].headers;
  assert.deepEqual([host, ip, scheme, site], [new URL(url).host, '203.0.113.9', 'https', 'shop.test']);
});

test("PHP's answer arrives as it was, and a later send hook leaves it alone", async (t) => {
  const disposition = 'attachment; filename="caf\xc3\xa9"';
  const answer = (req, res) => {
    const head = `HTTP/1.1 ${req.url.slice(5)} Fine\r\nSet-Cookie: a=1\r\nSet-Cookie: b=2\r\nLocation: /x\r\n`;
    const body = req.method === 'HEAD' || /[23]04/.test(req.url) ? '' : 'php';
    const rest = `Content-Length: 3\r\nContent-Disposition: ${disposition}\r\nConnection: close, X-Hop\r\nX-Hop: 1`;
    res.socket.end(`${head}${rest}\r\n\r\n${body}`, 'latin1');
  };
  const hooks = {
    routeShutdown: ({ session }) => session.namespace('visit').set('seen', true),
    send: ({ response }) => response.setHeader('X-Late', '1'),
  };
  const { app, errors } = await halves(t, answer, { plugins: [plugin('late', hooks)] });
  for (const line of ['GET 302 php', 'GET 404 php', 'GET 500 php', 'HEAD 200 ', 'GET 204 ', 'GET 304 ']) {
    const [method, code] = line.split(' ');
    const { status, body, headers } = await app.inject({ method, url: `/old/${code}` });
    assert.equal(`${method} ${status} ${body}`, line);
    assert.deepEqual(Object.entries(headers).slice(0, -2), [
      ['x-request-id', headers['x-request-id']],
      ['set-cookie', ['a=1', 'b=2']],
      ['location', '/x'],
      ['content-disposition', disposition],
      ['content-length', '3'],
    ]);
  }
  assert.deepEqual(errors(), []);
});

test('what the input plugin has peeked at, or would refuse, arrives whole', async (t) => {
  const { app, seen } = await halves(t, echo, { resources: { input: { maxBodySize: 1000, maxFields: 3 } } });
  const long = `a=${'x'.repeat(300_000)}`;
  for (const sent of [
    form('/old', 'a=1'),
    form('/old?a&b&c&d&e', 'a=1&b=2&c=3&d=4'),
    form('/old', long),
    form('/old', long, 'PUT', { 'transfer-encoding': 'chunked' }),
    form('/old', 'a=1', 'GET', { 'transfer-encoding': 'chunked' }),
    form('/old', '', 'POST', { 'transfer-encoding': 'chunked' }),
    form('/old', '{', 'POST', { 'content-type': 'application/json' }),
  ]) {
    assert.equal((await app.inject(sent)).body, 'php');
    assert.deepEqual([seen.at(-1).url, String(seen.at(-1).body)], [sent.url, sent.body]);
  }
});

test('in Koa, later middleware is asked first, and a body that it parsed is not lost', async (t) => {
  const resources = { dispatcher: { useDefaultControllerAlways: true } };
  const { app, seen, errors } = await halves(t, echo, { resources });
  const shop = new Koa().use(app.middleware()).use(bodyParser());
  shop.use((ctx) => ctx.path === '/health' && (ctx.body = 'koa'));
  const koa = new Koa().use((ctx, next) => (ctx.cookies.set('host', '1'), next())).use(mount('/shop', shop));
  const origin = await serve(t, koa);
  assert.equal(await (await fetch(`${origin}/shop/health`)).text(), 'koa');
  const { headers } = await fetch(`${origin}/shop/old?x`, form('', 'a=%e9'));
  assert.match(headers.get('set-cookie'), /^host=1/);
  assert.deepEqual([seen.length, seen[0].url, String(seen[0].body)], [1, '/shop/old?x', 'a=%e9']);

  const drained = await serve(t, new Koa().use((ctx, next) => buffer(ctx.req).then(next)).use(app.middleware()));
  assert.equal((await fetch(`${drained}/old`, form('', 'a=1'))).status, 500);
  assert.deepEqual([seen.length, errors()], [1, ['BODY_CONSUMED']]);
});

test('bodies stream both ways, and a visitor who leaves ends the request to PHP', async (t) => {
  const { app, seen, errors } = await halves(t, (req, res) => req.pipe(res));
  const outgoing = request(`${await serve(t, app)}/old`, { method: 'POST' }).on('error', () => {});
  outgoing.write('first');
  const [incoming] = await once(outgoing, 'response');
  assert.equal(String(await once(incoming, 'data')), 'first');
  outgoing.destroy();
  await until(() => seen[0].destroyed);
  assert.deepEqual(errors(), []);
});

test('a visitor who does not read holds PHP back, until the timeout frees it', async (t) => {
  const chunk = Buffer.alloc(2 ** 20);
  let megabytes = 0;
  const flood = (_, res) => res.on('drain', () => ++megabytes < 200 && res.write(chunk)).write(chunk);
  const { app, seen, errors } = await halves(t, flood, { resources: { legacy: { timeout: 150 } } });
  const socket = socketTo(await serve(t, app)).on('error', () => {});
  socket.write('GET /old HTTP/1.1\r\nHost: a\r\n\r\n');
  await until(() => seen[0]?.socket.destroyed);
  socket.destroy();
  assert.ok(megabytes < 100, `${megabytes} MB were taken`);
  assert.deepEqual(errors(), []);
});

test('silence is a 504, and an answer that breaks off breaks the connection', async (t) => {
  const answer = (req, res) => req.url === '/old/dies' && res.write('half', () => res.destroy());
  const slow = await halves(t, answer, { resources: { legacy: { timeout: '30' }, requestDeadline: { timeout: 5 } } });
  assert.equal((await slow.app.get('/old')).status, 504);
  assert.equal((await slow.app.inject(form('/old', 'a=1'))).status, 504);
  assert.deepEqual(slow.errors(), ['LEGACY_TIMEOUT', 'LEGACY_TIMEOUT']);
  const { app, errors } = await halves(t, answer);
  await assert.rejects(app.get('/old/dies'), { code: 'ECONNRESET' });
  assert.deepEqual(errors(), ['LEGACY_UNAVAILABLE']);
});

test('an answer that comes before the whole body leaves the connection usable', async (t) => {
  const { app } = await halves(t, (_, res) => res.writeHead(413).end());
  const post = `POST /old HTTP/1.1\r\nHost: a\r\nContent-Length: 3000000\r\n\r\n${'x'.repeat(3_000_000)}`;
  const answers = await raw(await serve(t, app), `${post}GET / HTTP/1.1\r\nHost: a\r\nConnection: close\r\n\r\n`);
  assert.match(answers, /^HTTP\/1.1 413.*HTTP\/1.1 200.*home$/s);
});

test('a GET is repeated after a stale connection, and a POST never is', async (t) => {
  const used = new Set();
  const { app, seen } = await halves(t, ({ socket, url }, res) => {
    if (used.has(socket) || url === '/old/dies') return socket.destroy();
    used.add(socket);
    res.end('php');
  });
  const statuses = [];
  for (const line of ['GET /old', 'POST /old', 'GET /old', 'GET /old', 'POST /old/dies']) {
    const [method, url] = line.split(' ');
    statuses.push((await app.inject({ method, url })).status);
  }
  assert.deepEqual(statuses, [200, 200, 200, 200, 502]);
  assert.equal(seen.map(({ method }) => method).join(), 'GET,POST,GET,GET,GET,POST');
});

const shared = (legacy = {}, more = {}) => ({ resources: { legacy: { identityUrl: '/who', ...legacy }, ...more } });
const as = (name) => ({ cookie: `id=${name}`, accept: 'text/html' });
function who({ headers }, res) {
  const name = headers.cookie.slice(3);
  if (name === 'stranger') res.statusCode = 401;
  res.end(JSON.stringify(name === 'guest' ? null : { name, role: name }));
}

test("the guards and views see PHP's login, which is asked for only when needed", async (t) => {
  const { app, seen } = await halves(t, who, shared());
  await app.get('/notes/list', as('admin'));
  assert.equal((await app.get('/notes/me')).body, 'null');
  assert.equal(seen.length, 0);
  const page = await app.get('/notes/secret', as('admin'));
  assert.deepEqual([page.body, page.headers['cache-control']], ['Hello admin', 'private, no-cache']);
  assert.equal((await app.get('/notes/secret', as('member'))).status, 403);
  for (const name of ['guest', 'stranger'])
    assert.equal((await app.get('/notes/secret', as(name))).headers.location, '/auth/login?return=%2Fnotes%2Fsecret');

  const acl = { roles: { admin: '', member: '' }, resources: { default: '' }, allow: [{ role: 'admin' }] };
  const guarded = (await halves(t, who, shared({}, { acl }))).app;
  assert.equal((await guarded.get('/notes/list', as('admin'))).status, 200);
  assert.equal((await guarded.get('/notes/list', as('member'))).status, 403);
  assert.equal((await guarded.get('/notes/old', as('member'))).status, 200);
});

test('answers are shared and kept, within bounds, until PHP has had a request', async (t) => {
  const { app, seen } = await halves(t, who, shared({ identityCacheSize: 2, identityTtl: 60_000 }));
  const asks = async (...names) => {
    await Promise.all(names.map((name) => app.get('/notes/me', as(name))));
    return seen.splice(0).filter(({ url }) => url === '/who').length;
  };
  assert.deepEqual([await asks('a', 'a', 'a'), await asks('a', 'b')], [1, 1]);
  await app.get('/old', as('b'));
  assert.deepEqual([await asks('a'), await asks('b'), await asks('c'), await asks('a')], [0, 1, 1, 1]);

  const brief = await halves(t, who, shared({ identityTtl: 1 }));
  await brief.app.get('/notes/me', as('a'));
  const answeredAt = Date.now();
  await until(() => Date.now() > answeredAt + 1);
  await brief.app.get('/notes/me', as('a'));
  assert.equal(brief.seen.length, 2);
});

test('an answer from before a logout is not kept', async (t) => {
  const { open, opened } = gate();
  let user = '{"name":"ann"}';
  const answer = async (req, res) => {
    const atFirst = user;
    if (req.url === '/who') await opened;
    else user = 'null';
    res.end(atFirst);
  };
  const { app, seen } = await halves(t, answer, shared());
  const early = app.get('/notes/me', as('a'));
  await until(() => seen.length === 1);
  await app.get('/auth/logout', as('a'));
  open();
  assert.deepEqual([(await early).body, (await app.get('/notes/me', as('a'))).body], ['{"name":"ann"}', 'null']);
});

test('an identity that PHP cannot give is a 503, and is asked for again', async (t) => {
  const answers = [
    (res) => res.writeHead(302, { location: '/login' }).end('null'),
    (res) => res.writeHead(500).end('{}'),
    ...['<html>', '[]', '"ann"', '', '{', `{"a":"${'x'.repeat(70_000)}"}`].map((text) => (res) => res.end(text)),
  ];
  const { app, seen, errors } = await halves(t, (_, res) => answers[seen.length - 1](res), shared());
  for (let left = answers.length; left > 0; left--) assert.equal((await app.get('/notes/me', as('a'))).status, 503);
  assert.deepEqual([seen.length, errors()], [8, Array(8).fill('LEGACY_IDENTITY')]);
  const slow = await halves(t, (_, res) => res.write('{'), shared({ identityTimeout: 20 }));
  assert.equal((await slow.app.get('/notes/me', as('a'))).status, 503);
});

test('a layout that needs the identity does not turn a 502 into another error', async (t) => {
  const layouts = { layout: "{% identity 'name' %}{{ content }}" };
  const { app, stop } = await halves(t, who, { ...shared(), layouts });
  stop();
  assert.equal((await app.get('/old', as('a'))).status, 502);
});

test("an identity in the session wins, and logout() leaves PHP's", async (t) => {
  const account = controller({
    async indexAction() {
      const { auth } = this.exchange;
      await auth.loginAs({ name: 'own' });
      const first = await auth.identity();
      await auth.logout();
      this.json([first.name, (await auth.identity()).name]);
    },
  });
  const { app } = await halves(t, who, { ...shared(), controllers: { account } });
  assert.equal((await app.get('/account', as('ann'))).body, '["own","ann"]');
});

test('a bad address stops the boot', async (t) => {
  const url = 'http://127.0.0.1:8080';
  for (const legacy of [{ timeout: 1 }, { url: `${url}/site` }, { url, identityUrl: `${url}/who` }])
    await assert.rejects(boot(t, { resources: { legacy } }), coded('PLUGIN_OPTIONS', 'legacy.'));
});

test("the config's rate limits count what is passed to PHP", async (t) => {
  const rules = { site: { limit: 3 }, notes: { controller: 'notes', limit: 1 } };
  const { app, seen } = await halves(t, echo, { resources: { rateLimiter: { rules } } });
  const statuses = [];
  for (const url of ['/notes/old', '/notes/old', '/about', '/about']) statuses.push((await app.get(url)).status);
  assert.deepEqual([statuses, seen.length], [[200, 429, 200, 429], 2]);
});

test('an address that leads back to Forecourt ends in a 508', async (t) => {
  const site = await halves(t, async (req, res) => {
    res.writeHead((await site.app.inject({ url: req.url, headers: req.headers })).status).end();
  });
  assert.deepEqual([(await site.app.get('/about')).status, site.seen.length, site.errors()], [508, 3, ['LEGACY_LOOP']]);
});

test("a session name that PHP uses too is a warning, and PHP's save handler can be overridden", async (t) => {
  const shared =
    '[production]\nbootstrap.class = Bootstrap\nresources.session.name = SHOP\nresources.session.saveHandler.class = Db';
  const local = 'resources.legacy.url = "http://127.0.0.1:1"\nresources.session.saveHandler = off\n';
  const warnings = async (own) => {
    const files = { 'application/configs/application.ini': shared, 'application/configs/local.ini': local + own };
    return (await boot(t, { root: project(t, files) })).logged
      .filter(({ level }) => level === 40)
      .map(({ msg }) => msg);
  };
  assert.match(String(await warnings('')), /application\.ini:3: PHP's session has this name too/);
  assert.deepEqual(await warnings('resources.session.name = own'), []);
});

test('five cookies of 3.5 KB from PHP are relayed', async (t) => {
  const cookies = [1, 2, 3, 4, 5].map((at) => `part${at}=${'x'.repeat(3500)}`);
  const { app } = await halves(t, (_, res) => res.setHeader('Set-Cookie', cookies).end('php'));
  const response = await raw(await serve(t, app), 'GET /old HTTP/1.1\r\nHost: a\r\nConnection: close\r\n\r\n');
  assert.match(response, /^HTTP\/1.1 200 /);
  assert.deepEqual(response.match(/(?<=^set-cookie: ).*/gim), cookies);
});

test('a transfer coding other than chunked is a 502, and its bytes are not sent', async (t) => {
  const { app, errors } = await halves(t, (req, res) =>
    res.setHeader('Transfer-Encoding', decodeURIComponent(req.url.slice(5))).end('coded'),
  );
  for (const coding of ['gzip, chunked', 'Deflate,chunked', 'gzip']) {
    const { status, body } = await app.get(`/old?${encodeURIComponent(coding)}`);
    assert.deepEqual([status, body.includes('coded')], [502, false]);
  }
  assert.deepEqual(errors(), Array(3).fill('LEGACY_UNAVAILABLE'));
  assert.equal((await app.get('/old?chunked')).body, 'coded');
});
