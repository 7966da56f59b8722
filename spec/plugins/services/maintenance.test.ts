import assert from 'node:assert/strict';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { asValue } from 'forecourt';
import { maintenance } from 'forecourt/plugins/maintenance';
import { MemoryStore } from 'forecourt/plugins/session';
import Koa from 'koa';
import { boot, coded, controller, form, gate, plugin, project, serve, tempFolder, until } from '../../support/app.js';
import { auth, logIn } from '../../support/role-login.js';

function fail() {
  throw new Error('the database is down');
}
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
