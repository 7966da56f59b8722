import assert from 'node:assert/strict';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import fc from 'fast-check';
import { ajax, allowCrossOrigin, allowGuests, asValue, authorize, methods } from 'forecourt';
import { maintenance } from 'forecourt/plugins/maintenance';
import { MemoryStore } from 'forecourt/plugins/session';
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
  sayNames,
  serve,
  tempFolder,
  until,
} from '../../support/app.js';
import { visitorOf } from '../../support/visitor.js';

function fail() {
  throw new Error('the database is down');
}
function sayAll() {
  this.json({ ...this.request.params, ...this.request.names });
}
const auth = controller({
  async loginAction() {
    const role = this.getParam('role');
    if (this.getParam('then')) return this.forward({ controller: 'wishes', action: 'show' });
    if (role) await this.exchange.auth.loginAs({ role });
    this.response.body = 'login';
  },
});
const logIn = async (app, role) => ({
  cookie: (await app.get(`/auth/login?role=${role}`)).headers['set-cookie'][0].split(';')[0],
});
const inKoa = (t, middleware) =>
  serve(
    t,
    new Koa().use(middleware).use((ctx) => {
      if (/health/i.test(ctx.path)) ctx.body = 'koa';
    }),
  );

describe('maintenance', () => {
  const site = async (t, options, { resources = {}, ...more } = {}) => {
    const ran = [];
    const wishes = controller({
      showAction() {
        ran.push('show');
        this.response.body = 'wish';
      },
    });
    const down = controller({
      indexAction() {},
      brokenAction: fail,
      leaveAction() {
        this.forward({ controller: 'wishes', action: 'show' });
      },
    });
    const parts = { controllers: { wishes, down, auth }, views: { 'down/index': 'own page' } };
    return Object.assign(await boot(t, { ...parts, ...more, resources: { ...resources, maintenance: options } }), {
      ran,
    });
  };
  const assertDown = ({ status, headers, body }, page = /Back soon/, retryAfter = '300') => {
    assert.deepEqual([status, headers['retry-after'], headers['cache-control']], [503, retryAfter, 'no-store']);
    assert.equal(headers.location, undefined);
    assert.match(body, page);
  };

  test('another app follows the file, and static files are still served', async (t) => {
    const root = project(t, { 'public/a.css': 'css' });
    const server = await site(t, { pollInterval: '5' }, { root });
    const script = await boot(t, { root, steps: [], plugins: [maintenance()] });
    assert.equal((await server.get('/wishes/show')).body, 'wish');
    await script.services.maintenance.down({ retryAfter: 60, message: '<b>Soon' });
    assert.deepEqual(readdirSync(join(root, '../data')), ['maintenance.json']);
    await until(() => server.services.maintenance.current.active);
    for (const url of ['/wishes/show', '/nothing', '/auth/login'])
      assertDown(await server.get(url), /&lt;b&gt;Soon/, '60');
    assert.equal((await server.get('/a.css')).body, 'css');
    const json = await server.get('/wishes/show', { accept: 'application/json' });
    assert.equal(json.headers['content-type'], 'application/problem+json');
    assert.deepEqual(JSON.parse(json.body), {
      type: 'about:blank',
      title: 'Service Unavailable',
      status: 503,
      detail: '<b>Soon',
    });

    writeFileSync(join(root, '../data/maintenance.json'), '{ broken');
    assert.equal((await server.services.maintenance.status()).active, true);
    await server.services.maintenance.status();
    assert.equal(server.logged.filter((line) => JSON.stringify(line).includes('MAINTENANCE_STORE')).length, 1);
    await script.services.maintenance.up();
    await until(() => !server.services.maintenance.current.active);
  });

  test('the config wins over up(), and bad input is refused', async (t) => {
    const app = await site(t, { active: 'on', page: join(tempFolder(t, { 'p.html': 'file' }), 'p.html') });
    const { active, byConfig } = await app.services.maintenance.up();
    assert.deepEqual([active, byConfig], [true, true]);
    assertDown(await app.get('/'), /^file$/);
    await assert.rejects(app.services.maintenance.down({ retryAfter: -1 }), coded('ARGUMENT_INVALID', 'retryAfter'));
    await assert.rejects(site(t, { allowedAddresses: '10.0.0.0/33' }), coded('PLUGIN_OPTIONS', 'allowedAddresses'));
    await assert.rejects(site(t, { page: 'missing.html' }), coded('PLUGIN_OPTIONS', 'no such file'));
  });

  test('a store that fails at boot is logged, and a slow read cannot undo down()', async (t) => {
    const store = { read: async () => fail(), write: async () => {} };
    const app = await site(t, { active: false }, { services: { maintenanceStore: asValue(store) } });
    assert.match(JSON.stringify(app.logged), /MAINTENANCE_STORE/);
    const slow = gate();
    store.read = () => slow.opened;
    const reading = app.services.maintenance.status();
    await app.services.maintenance.down();
    slow.open();
    assert.equal((await reading).active, true);
  });

  test('addresses get through, and Koa keeps its URLs', async (t) => {
    const app = await site(
      t,
      { active: true, allowedAddresses: '10.1.0.0/16' },
      { resources: { proxy: { trusted: 'loopback' } } },
    );
    const origin = await inKoa(t, app.middleware());
    const from = async (address, path) =>
      (await fetch(origin + path, { headers: { 'x-forwarded-for': address } })).status;
    assert.equal(await from('10.1.2.3', '/wishes/show'), 200);
    assert.equal(await from('10.1.2.3, 10.2.0.1', '/wishes/show'), 503);
    assert.equal(await from('10.2.0.1', '/health'), 200);
  });

  test('roles get through by way of the login action, unless sessions are down', async (t) => {
    const store = new MemoryStore(10);
    const app = await site(t, { active: true, allowedRoles: 'admin' }, { resources: { session: { store } } });
    const [admin, member] = [await logIn(app, 'admin'), await logIn(app, 'member')];
    assertDown(await app.get('/wishes/show', member));
    assertDown(await app.get('/auth/login?then=1'));
    assert.deepEqual(app.ran, []);
    assert.equal((await app.get('/wishes/show', admin)).body, 'wish');
    for (const method of Object.getOwnPropertyNames(MemoryStore.prototype))
      if (method !== 'close') store[method] = async () => fail();
    assertDown(await app.get('/wishes/show', admin));
  });

  test('the action answers unguarded, and nothing runs after it', async (t) => {
    const stacker = plugin('stacker', {
      dispatchLoopStartup: ({ actionStack }) => actionStack.push({ controller: 'wishes', action: 'show' }),
    });
    const more = {
      plugins: [stacker],
      layouts: { layout: '[{{ content }}]' },
      resources: { auth: { protect: 'default' }, canonical: true },
    };
    const app = await site(t, { active: true, action: { controller: 'down' } }, more);
    assertDown(await app.inject(form('/wishes/show', 'a=1')), /^\[own page\]$/);
    for (const url of ['/nothing', '/Wishes/show/']) assertDown(await app.get(url), /^\[own page\]$/);
    assert.deepEqual(app.ran, []);
  });

  test('the page stands in whatever goes wrong', async (t) => {
    const hooked = (hooks) => ({ plugins: [plugin('other', hooks)] });
    const cases = [
      ['broken'],
      ['leave'],
      ['index', { layouts: { layout: '{% render "missing" %}' } }],
      ['index', hooked({ preDispatch: fail })],
      ['index', hooked({ send: fail })],
      ['index', hooked({ routeStartup: ({ response }) => response.redirect('/elsewhere') })],
      ['index', hooked({ preDispatch: ({ request }) => request.rewrite({ controller: 'wishes', action: 'show' }) })],
      [undefined, hooked({ routeStartup: fail, send: fail })],
    ];
    for (const [action, more] of cases) {
      const app = await site(t, { active: true, ...(action && { action: { controller: 'down', action } }) }, more);
      assertDown(await app.get('/wishes/show'));
      assert.deepEqual(app.ran, []);
    }
    await assert.rejects(site(t, { action: { controller: 'down', action: 'misspelt' } }), coded('PLUGIN_OPTIONS'));
  });
});

describe('fallback', () => {
  const site = (t, resources = {}, plugins = []) =>
    boot(t, {
      plugins,
      controllers: {
        auth,
        wishes: controller(
          {
            listAction() {},
            showAction() {},
            ownAction: fail,
            namesAction: sayNames,
            openAction: sayNames,
            secretAction: sayNames,
          },
          { secretAction: [authorize()], openAction: [allowGuests(), allowCrossOrigin()] },
        ),
        about: controller({ indexAction: sayNames }),
        locked: controller({ indexAction: sayNames }),
        profile: controller({ showAction: sayAll }),
      },
      views: { 'wishes/list': 'list', 'wishes/show': 'show', 'wishes/own': 'own' },
      layouts: { layout: 'D({{ content }})' },
      modules: {
        mobile: {
          controllers: {
            locked: controller({}, { controller: [authorize()] }),
            wishes: controller({
              init() {
                if (this.request.action === 'early') this.forward({ action: 'names' });
              },
              earlyAction() {},
              ownAction() {},
              hopAction() {
                this.forward({ controller: 'about', action: 'index' });
              },
            }),
          },
          views: { 'wishes/show': 'small show' },
          layouts: { layout: 'M({{ content }})' },
        },
        watch: { views: { 'wishes/list': 'tiny list' } },
      },
      resources: {
        fallback: {
          modules: { mobile: 'default', watch: 'Mobile' },
          catchAll: { controller: 'profile', action: 'show', param: 'user' },
        },
        ...resources,
      },
    });
  const statuses = (app, urls, headers?) => Promise.all(urls.map(async (url) => (await app.get(url, headers)).status));

  test('actions, scripts and layouts come from the nearest module that has them', async (t) => {
    const app = await site(t);
    const pages = {
      '/mobile/about': 'default/about/index',
      '/mobile/wishes/hop': 'default/about/index',
      '/mobile/wishes/early': 'default/wishes/names',
      '/mobile/wishes/list': 'M(list)',
      '/mobile/wishes/show': 'M(small show)',
      '/mobile/wishes/own': 'M(own)',
      '/watch/wishes/own': 'M(own)',
      '/watch/wishes/list': 'M(tiny list)',
      '/wishes/show': 'D(show)',
    };
    for (const [url, body] of Object.entries(pages)) assert.equal((await app.get(url)).body, body, url);
    assert.deepEqual(await statuses(app, ['/mobile/nothing', '/mobile/wishes/nothing']), [404, 404]);
  });

  test("borrowing lifts neither module's protection", async (t) => {
    assert.deepEqual(
      await statuses(await site(t), ['/mobile/wishes/secret', '/mobile/locked', '/locked']),
      [401, 401, 200],
    );
    const urls = ['/about', '/mobile/about', '/watch/about', '/mobile/wishes/open'];
    assert.deepEqual(await statuses(await site(t, { auth: { protect: 'default' } }), urls), [401, 401, 401, 200]);
    const app = await site(t, { auth: { protect: { mobile: 'staff' } } });
    assert.deepEqual(await statuses(app, urls), [200, 401, 401, 401]);
    assert.deepEqual(await statuses(app, urls, await logIn(app, 'staff')), [200, 200, 200, 200]);

    for (const module of ['mobile', 'default']) {
      const refuse = ({ response }) => void (response.status = 403);
      const guarded = await site(t, {}, [plugin('own', { guard: refuse }, { modules: [module] })]);
      const { status, body } = await guarded.get('/mobile/about');
      assert.deepEqual([status, body], [403, '']);
    }
  });

  test('a borrowed action keeps its rule for other origins', async (t) => {
    const app = await site(t);
    const post = async (url) => (await app.inject(form(url, '', 'POST', { 'sec-fetch-site': 'cross-site' }))).status;
    assert.deepEqual([await post('/mobile/wishes/open'), await post('/mobile/about')], [200, 403]);
  });

  test('a borrowed action keeps its @ajax and @methods', async (t) => {
    const parts = controller({ indexAction: sayNames }, { controller: [ajax(), methods('GET')] });
    const resources = { ajaxGuard: true, fallback: { modules: { mobile: 'default' } } };
    const app = await boot(t, { controllers: { parts }, modules: { mobile: {} }, resources });
    assert.equal((await app.get('/mobile/parts', { 'x-requested-with': 'XMLHttpRequest' })).status, 200);
    assert.equal((await app.inject(form('/mobile/parts', 'a=1'))).status, 405);
  });

  test('a borrowed action gets its upload', async (t) => {
    const parts = controller({
      async indexAction() {
        this.json(await this.exchange.uploads.get('file')?.text());
      },
    });
    const resources = { fallback: { modules: { mobile: 'default' } } };
    const app = await boot(t, { controllers: { parts }, modules: { mobile: {} }, resources });
    assert.equal((await visitorOf(app).upload('/mobile/parts', { file: new File(['hello'], 'a') })).body, '"hello"');
  });

  test('a borrowed URL is not offered to Koa', async (t) => {
    const app = await site(t);
    const origin = await serve(
      t,
      new Koa().use(app.middleware()).use((ctx) => void (ctx.body = 'koa')),
    );
    assert.equal(await (await fetch(`${origin}/watch/about`)).text(), 'default/about/index');
    assert.equal(await (await fetch(`${origin}/watch/nothing`)).text(), 'koa');
  });

  test('catchAll takes one segment that names nothing', async (t) => {
    const app = await site(t);
    assert.deepEqual(JSON.parse((await app.get('/Zo%C3%AB.B/?user=x&action=y&controller=z')).body), {
      module: 'default',
      controller: 'profile',
      action: 'show',
      user: 'Zoë.B',
    });
    const others = ['/alice/more', '/wishes', '/WISHES', '/%77ishes', '/wishes/alice', '/mobile', '/mobile/alice', '/'];
    assert.deepEqual(
      await statuses(app, others),
      others.map(() => 404),
    );
  });

  test('mistakes stop the boot', async (t) => {
    const refused = (fallback, part) => assert.rejects(site(t, { fallback }), coded('PLUGIN_OPTIONS', part));
    await refused({ modules: { mobile: 'watch', watch: 'mobile' } }, 'mobile → watch → mobile');
    await refused({ modules: { mobil: 'default' } }, 'Did you mean "mobile"');
    await refused({ catchAll: { controller: 'nobody', param: 'user' } }, 'default/nobody/index');
    await refused({ catchAll: { controller: 'about', param: 'action' } }, 'param');
  });
});

describe('canonical', () => {
  const actions = controller({ indexAction: sayAll, showAction: sayAll });
  const site = (t, canonical, { router = {}, ...resources } = {}, plugins = []) =>
    boot(t, {
      plugins,
      controllers: { index: actions, wishes: actions, 'car-wash': actions, any: controller({ actionMissing: sayAll }) },
      modules: { admin: { controllers: { index: actions, wishes: actions } } },
      resources: {
        canonical,
        staticFiles: { root: tempFolder(t, { 'docs/index.html': 'docs', 'car-wash/index.html': 'static' }) },
        router: {
          routes: {
            wish: { route: 'wish/:id', defaults: { controller: 'wishes', action: 'show' } },
            local: { route: 'in/:town/:controller/:action', defaults: { action: 'index' } },
            taken: { route: 'admin/wishes', defaults: { controller: 'wishes', action: 'show' } },
          },
          ...router,
        },
        ...resources,
      },
    });
  const assertLeads = async (app, table) => {
    for (const [url, expected] of Object.entries(table)) {
      const { status, headers } = await app.get(url);
      assert.equal(status === 301 ? headers.location : status, expected, url);
    }
  };

  test('other spellings redirect in one hop', async (t) => {
    await assertLeads(await site(t, true), {
      '/index.php': '/',
      '/index.php/Wishes//SHOW/Id/AbC/?b=%2f+&a': '/wishes/show/Id/AbC?b=%2f+&a',
      '/car.wash': '/car-wash',
      '//ADMIN/': '/admin',
      '/wish//AbC/': '/wish/AbC',
      '/in/Rome/Wishes/Show': '/in/Rome/wishes/show',
      '/Wishes/show/a//b/1': '/wishes/show/a//b/1',
      '/wishes/index': 200,
      '/Admin/Wishes': 200,
      '/docs/': 200,
      '/Nothing/': 404,
      '//evil.test/': 404,
    });
  });

  test('the options choose the style', async (t) => {
    await assertLeads(await site(t, { trailingSlash: 'add', dropDefaultNames: 'on' }), {
      '/default/Wishes/index': '/wishes/',
      '/index/index': '/',
      '/admin/wishes/index': '/admin/wishes/index/',
      '/wishes/index/page/2/': 200,
      '/wish/a.xml': 200,
      '/car-wash': 200,
    });
    await assertLeads(await site(t, { trailingSlash: 'keep' }), {
      '/wishes/': 200,
      '/wishes': 200,
      '/Wishes/': '/wishes/',
    });
    await assertLeads(await site(t, true, { router: { baseUrl: '/Shop' } }), {
      '/Shop/index.php/Wishes/': '/Shop/wishes',
      '/Shop': 200,
    });
  });

  test('a POST is routed and never redirected, and nor is a path that a plugin changed', async (t) => {
    const strip = ({ request }) => void (request.path = request.path.replace(/^\/en/, ''));
    const app = await site(t, true, {}, [plugin('language', { routeStartup: strip })]);
    const { body } = await app.inject(form('/index.php/Wishes/show/', 'a=1'));
    assert.deepEqual(JSON.parse(body), { a: '1', module: 'default', controller: 'wishes', action: 'show' });
    await assertLeads(app, { '/en/Wishes/': 200 });
  });

  test('under koa-mount the prefix and the bytes of the query stay', async (t) => {
    const origin = await inKoa(t, mount('/shop', (await site(t, true)).middleware()));
    const send = (line) => raw(origin, `${line} HTTP/1.1\r\nHost: a\r\nConnection: close\r\n\r\n`);
    for (const method of ['GET', 'HEAD']) {
      const answer = await send(`${method} /shop/index.php/Wishes/?q="<\\>%zz'&&`);
      assert.equal(/^Location: (.*)/m.exec(answer)?.[1], `/shop/wishes?q="<\\>%zz'&&`);
    }
    assert.match(await send('GET /shop/Health/'), /koa$/);
    assert.match(await send('GET /shop'), /^HTTP\/1.1 200/);
  });

  test('a redirect stays on the site, and ends at once at the same action and params', async (t) => {
    const words =
      'index.php index INDEX wishes Wishes SHOW show car.wash Admin admin default any wish in Alice evil.test \\evil.test %2F .. a+B';
    const segment = fc.constantFrom('', '', ...words.split(' '));
    const urls = fc.array(segment, { maxLength: 5, size: 'max' }).map((segments) => `/${segments.join('/')}?q=A`);
    const fallback = {
      modules: { admin: 'default' },
      catchAll: { controller: 'wishes', action: 'show', param: 'user' },
    };
    let redirects = 0;
    for (const trailingSlash of ['remove', 'add', 'keep']) {
      const app = await site(t, { trailingSlash, dropDefaultNames: trailingSlash !== 'keep' }, { fallback });
      const property = fc.asyncProperty(urls, async (url) => {
        const { status, headers } = await app.get(url);
        if (status !== 301) return assert.ok(status === 200 || status === 404);
        redirects++;
        const next = new URL(headers.location, 'http://site.test');
        assert.equal(next.origin, 'http://site.test');
        // A POST is never redirected, and so shows what the first URL means.
        const [meant, reached] = [
          await app.inject({ url, method: 'POST' }),
          await app.get(next.pathname + next.search),
        ];
        assert.equal(reached.status, 200);
        assert.deepEqual(JSON.parse(reached.body), JSON.parse(meant.body));
      });
      await fc.assert(property, { seed: 7, numRuns: 200 });
    }
    assert.ok(redirects > 60, `only ${redirects} redirects`);
  });
});
