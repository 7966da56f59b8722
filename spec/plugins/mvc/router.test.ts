import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setTimeout } from 'node:timers/promises';
import { asValue, defineRoute } from 'forecourt';
import Koa from 'koa';
import { boot, coded, controller, gate, plugin, serve, until } from '../../support/app.js';
import { withRouter } from '../../support/routing.js';

function report() {
  this.json([this.exchange.route.name, this.request.action, this.getParam('id')].join(' ').trim());
}
const to = (action) => ({ controller: 'wishes', action });
const site = (t, router, actions = {}, options = {}) =>
  boot(t, {
    controllers: { wishes: controller({ actionMissing: report, ...actions }) },
    resources: { router },
    ...options,
  });
const said = async (app, url, more = {}) => {
  const { status, body } = await app.inject({ url, ...more });
  return status === 200 ? JSON.parse(body) : status;
};

test('routes lead to actions, by short and by ZF1 type names, and plugins see the name', async (t) => {
  const app = await site(t, {
    routes: {
      wish: { route: 'wish/:id', defaults: to('show'), reqs: { id: '\\d+' } },
      about: { type: 'static', route: 'about', defaults: to('About.Us') },
      old: {
        type: 'Zend_Controller_Router_Route_Regex',
        route: 'w(\\d+)\\.html',
        map: { 1: 'id' },
        defaults: to('show'),
      },
      bare: { route: 'bare', defaults: { controller: 'wishes' } },
    },
  });
  const names = [];
  app.on('routeShutdown', ({ route }) => names.push(route.name));
  const answers = [];
  for (const url of ['/wish/7', '/about', '/W7.html', '/bare?action=remove', '/wishes/list', '/wish/x'])
    answers.push(await said(app, url));
  assert.deepEqual(answers, ['wish show 7', 'about about-us', 'old show 7', 'bare index', 'default list', 404]);
  assert.deepEqual(names, ['wish', 'about', 'old', 'bare', 'default', 'default']);
});

test('with removeDefaultRoutes, an unmatched URL is a no-route 404', async (t) => {
  const app = await site(t, { removeDefaultRoutes: true });
  let type;
  app.on('send', ({ error }) => (type = error.type));
  assert.deepEqual([await said(app, '/wishes'), type], [404, 'EXCEPTION_NO_ROUTE']);
});

const byMethod = {
  read: { route: 'wishes/:id', defaults: to('show'), methods: 'get' },
  write: { route: 'wishes/:id', defaults: to('save'), methods: ['PUT', 'PATCH'] },
  api: { type: 'static', route: 'api', methods: 'POST', chains: { add: { route: 'add', defaults: to('add') } } },
  again: { route: 'v2', chains: ['api-add'] },
};

test('a route serves the methods that it lists, HEAD with GET, and otherwise a 405 says which', async (t) => {
  const app = await site(t, { routes: byMethod });
  assert.deepEqual(
    [await said(app, '/wishes/7'), await said(app, '/wishes/7', { method: 'PUT' })],
    ['read show 7', 'write save 7'],
  );
  assert.equal((await app.inject({ method: 'HEAD', url: '/wishes/7' })).status, 200);
  for (const [url, allow] of [
    ['/wishes/7', 'GET, HEAD, PATCH, PUT'],
    ['/api/add', 'POST'],
    ['/v2/api/add', 'POST'],
  ]) {
    const { status, headers } = await app.inject({ method: 'DELETE', url });
    assert.deepEqual([status, headers.allow], [405, allow]);
  }
});

test('as a guest, it offers a method that it does not serve to the host first', async (t) => {
  const app = await site(t, { routes: byMethod });
  const origin = await serve(
    t,
    new Koa().use(app.middleware()).use((ctx) => ctx.method === 'POST' && (ctx.body = 'host')),
  );
  const [posted, deleted] = await Promise.all(
    ['POST', 'DELETE'].map((method) => fetch(`${origin}/wishes/7`, { method })),
  );
  assert.deepEqual([await posted.text(), posted.headers.get('allow')], ['host', null]);
  assert.deepEqual([deleted.status, deleted.headers.get('allow')], [405, 'GET, HEAD, PATCH, PUT']);
});

const fromDatabase = {
  async match({ segments, exchange }) {
    await setTimeout(1);
    const id = exchange.services.pages[segments.join('/')];
    if (id === 'broken') throw new Error('no database');
    return id && { params: { ...to('page'), id }, remember: { path: segments.join('/') } };
  },
  assemble: ({ params, current, missing }) => params.path ?? current.path ?? missing('path'),
};

test('a custom route can be async, be a part of a chain, come from a type, and fail', async (t) => {
  const routes = {
    page: fromDatabase,
    en: { type: 'static', route: 'en', chains: { page: { type: 'My_Route', table: 'pages' } } },
  };
  const types = { My_Route: ({ table }) => table === 'pages' && fromDatabase };
  const services = { pages: asValue({ 'help/faq': '5', down: 'broken' }) };
  const app = await site(t, { routes, types }, {}, { services });
  app.on('send', ({ response, route, url }) => route && response.setHeader('Link', url()));
  for (const [url, answer] of [
    ['/help/faq', 'page page 5'],
    ['/en/help/faq', 'en-page page 5'],
    ['/wishes/list', 'default list'],
  ]) {
    assert.deepEqual([await said(app, url), (await app.get(url)).headers.link], [answer, url]);
  }
  assert.equal(await said(app, '/down'), 500);
  assert.throws(() => app.services.router.url('page'), coded('ROUTE_PARAM_MISSING', '"page"', '"path"'));
});

test('routes can be added and removed while serving, even while a request is being routed', async (t) => {
  const { open, opened } = gate();
  let waiting = 0;
  const slow = { match: ({ segments }) => (segments[0] === 'old' && ++waiting ? opened : undefined) };
  const app = await site(t, { routes: { old: { route: 'old', defaults: to('old') }, slow } });
  const { router } = app.services;
  const running = said(app, '/old');
  await until(() => waiting > 0);
  router.remove('old');
  router.add('new', { route: 'new/:id', defaults: to('new') });
  open();
  assert.deepEqual([await running, await said(app, '/old'), await said(app, '/new/1')], ['old old', 404, 'new new 1']);
  assert.deepEqual([router.names, router.has('old')], [['new', 'slow', 'default'], false]);
});

test('controllers build URLs and redirect to named routes', async (t) => {
  const wish = defineRoute('wish', 'wish/:id/:tab', { defaults: { ...to('link'), tab: 'info' } });
  const club = {
    name: 'club',
    type: 'hostname',
    route: '*.site.test',
    scheme: 'https',
    chains: { home: { route: 'home' } },
  };
  const app = await site(
    t,
    { baseUrl: '/shop', routes: [wish, club] },
    {
      linkAction() {
        this.json([
          this.url(wish, { id: 8 }),
          this.url(null, { tab: null }),
          this.url('wish', {}, { query: { q: 'a b', t: [1, 2], f: { k: true }, no: null } }),
        ]);
      },
      leaveAction() {
        this.helpers.redirector.gotoRoute(this.getParam('route'), { id: 9, subdomain: 'a.b' }, { status: 303 });
      },
    },
  );
  assert.deepEqual(await said(app, '/shop/wish/7/photos'), [
    '/shop/wish/8/photos',
    '/shop/wish/7',
    '/shop/wish/7/photos?q=a+b&t%5B%5D=1&t%5B%5D=2&f%5Bk%5D=1',
  ]);
  for (const [route, location] of [
    ['wish', '/shop/wish/9'],
    ['club-home', 'https://a.b.site.test/shop/home'],
  ]) {
    const { status, headers } = await app.get(`/shop/wishes/leave?route=${route}`);
    assert.deepEqual([status, headers.location], [303, location]);
  }
  assert.equal(app.services.router.url(wish, { id: 1 }), '/shop/wish/1');
});

test('a wildcard takes one or more subdomains', async (t) => {
  const app = await site(
    t,
    { routes: { any: { type: 'hostname', route: '*.site.test', defaults: to('host') } } },
    {
      hostAction() {
        this.json(this.getParam('subdomain'));
      },
    },
  );
  const at = (host) => said(app, '/', { headers: { host } });
  assert.deepEqual([await at('a.site.test'), await at('A.b.site.test:8080'), await at('site.test')], ['a', 'a.b', 404]);
});

test('what a route remembers, and the global params that a plugin sets, belong to one request', async (t) => {
  const { open, opened } = gate();
  let arrived = 0;
  const routes = {
    wish: { route: ':skin/wish/:id', defaults: to('link') },
    lang: { route: ':lang', reqs: { lang: 'l\\d+' }, defaults: { lang: 'en' }, chains: { help: { route: 'help' } } },
  };
  const skin = plugin('skin', {
    routeShutdown: ({ globalParams, request }) => (globalParams.skin = `s${request.getParam('id')}`),
  });
  const app = await site(
    t,
    { routes },
    {
      async linkAction() {
        if (++arrived === 50) open();
        await opened;
        this.json(`${this.url('wish')} ${this.url('lang-help')}`);
      },
    },
    { plugins: [skin] },
  );
  const ids = Array.from({ length: 50 }, (_, id) => id);
  const answers = await Promise.all(ids.map((id) => said(app, `/l${id}/wish/${id}`)));
  assert.deepEqual(
    answers,
    ids.map((id) => `/s${id}/wish/${id} /l${id}/help`),
  );
});

test('mistakes in building a URL name the route and the parameter', () => {
  const routes = {
    wish: { route: 'wish/:id', chains: { tab: { route: ':tab' } } },
    post: { type: 'regex', route: '(\\d+)-(\\w+)', map: { id: 1, slug: 2 }, reverse: '%d-%s' },
    oneWay: { match: () => undefined },
  };
  return withRouter({ routes }, ({ url }) => {
    assert.throws(
      () => url('wish-tab', { id: 1 }),
      coded('ROUTE_PARAM_MISSING', '"wish-tab" needs the parameter "tab"'),
    );
    assert.throws(() => url('post', { slug: 'a' }), coded('ROUTE_PARAM_MISSING', '"post" needs the parameter "id"'));
    assert.throws(() => url('wish-tab', { id: {}, tab: 1 }), coded('ROUTE_PARAM_INVALID', '"wish-tab"'));
    assert.throws(() => url('oneWay'), coded('ROUTE_NOT_REVERSIBLE', '"oneWay"'));
    assert.throws(() => url('psot'), coded('ROUTE_NOT_FOUND', '"psot"'));
    assert.throws(() => url({ page: 2 }), coded('ROUTE_NOT_FOUND', 'url(null, params)'));
  });
});

test('mistakes in a route stop the boot and name it, and a stray key is a warning', async (t) => {
  for (const [config, ...parts] of [
    [{ type: 'statc' }, 'Did you mean "static"?'],
    [{ route: 'a', methods: 'FETCH' }, 'it.methods'],
    [{ route: 'a', defaults: 'index' }, 'it.defaults'],
    [{ type: 'regex', route: 'a(' }, 'never closed'],
    [{ type: 'rest', api: 5 }, '"api"'],
    ['wish/:id', 'malformed'],
    [{ path: 'a' }, '"path" but no "route"'],
  ]) {
    await assert.rejects(site(t, { routes: { it: config } }), coded('ROUTE_INVALID', '"it"', ...parts));
  }
  const app = await site(t, { routes: { it: { route: 'a', method: 'POST' } } });
  assert.match(app.logged[0].msg, /"it" has the unknown key "method".*Did you mean "methods"/);
});

test('a route that ZF1 accepts, but that cannot be what was meant, boots with a warning', async (t) => {
  for (const [config, warning] of [
    [{ route: 'a', controller: 'b' }, /"controller".*Put it in "defaults"/],
    [{ route: 'a/:year', reqs: { years: '\\d+' } }, /requirement for "years".*Did you mean "year"/],
    [{ route: 'a/:id?' }, /variable named "id\?"/],
    [{ route: 'a/:id.html' }, /variable named "id.html"/],
    [{ type: 'regex', route: '/a/(\\d+)' }, /starts with a slash/],
    [{ type: 'regex', route: '/?a' }, /^$/],
    [{ type: 'hostname', route: '*.:site.test', reqs: { subdomain: 'a', site: 'b' } }, /^$/],
  ]) {
    const app = await site(t, { routes: { it: config } });
    assert.match(app.logged[0]?.msg ?? '', warning);
  }
});

test('a static route written with escapes or a plus, as ZF1 needed, keeps its URL', () =>
  withRouter({ routes: { it: { type: 'static', route: '%C3%BCber/c++' } } }, async ({ match, url }) => {
    for (const path of ['/%C3%BCber/c++', '/%c3%bcber/c%2B%2B']) assert.equal((await match(path))?.name, 'it');
    assert.equal(url('it'), '/%C3%BCber/c++');
  }));

test('a HEAD request cannot be turned into another method', async (t) => {
  const app = await site(t, { routes: { rest: { type: 'rest' } } });
  app.on('send', ({ request, response }) => response.setHeader('X-Action', request.action));
  assert.equal((await app.inject({ method: 'HEAD', url: '/wishes/7?_method=DELETE' })).headers['x-action'], 'head');
});

test("a regex route's map is read as ZF1 read it: the first name for a group wins, and other entries are idle", () => {
  const map = { id: '1', alias: '1', first: 'page' };
  return withRouter(
    { routes: { it: { type: 'regex', route: 'n(\\d+)', map, defaults: { page: '1' } } } },
    async ({ match }) => {
      assert.deepEqual((await match('/n7')).params, { id: '7', page: '1' });
    },
  );
});

test('a leftover entry with nothing in it does not take the home page', async (t) => {
  const app = await site(t, { routes: { home: { route: '', defaults: to('home') }, leftover: { defaults: '' } } });
  assert.equal(await said(app, '/'), 'home home');
  assert.match(app.logged[0].msg, /"leftover" is empty/);
});
