import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { test } from 'node:test';
import { asFunction, asValue, authorize, defineAnnotation, definePlugin } from 'forecourt';
import { auth } from 'forecourt/plugins/auth';
import { csrf } from 'forecourt/plugins/csrf';
import { session } from 'forecourt/plugins/session';
import { createPluginHarness, createTestApp, createTestClient } from 'forecourt/testing';
import { bootAction, coded, controller, gate, project, serve } from '../../support/app.js';

async function start(t, actions, { annotations, ...options } = {}) {
  const app = await createTestApp({ controllers: { index: controller(actions, annotations) }, ...options });
  t.after(() => app.close({ linger: 0 }));
  return app;
}

function echoAction() {
  const { method, body = null, query, headers } = this.request;
  this.json({ method, body, query, cookie: headers.cookie ?? '', secure: this.exchange.ctx.secure });
}

test('a result tells how the page came about', async (t) => {
  const actions = {
    indexAction() {
      this.forward({ action: 'show', params: { extra: 'x' } });
    },
    showAction() {
      this.exchange.services.log.info('shown');
      return { title: 'Kite' };
    },
    sideAction() {},
    failAction() {
      throw new Error('broken');
    },
  };
  const app = await start(t, actions, {
    views: {
      'index/show.liquid': "{{ title }} {% action 'side' %}",
      'index/side.liquid': 'side',
      'error/error.liquid': 'Error {{ status }}',
    },
    layouts: { 'layout.liquid': '[{{ content }}]' },
  });
  const page = await app.client().get('/?a[b]=1');
  assert.equal(page.body, '[Kite side]');
  assert.deepEqual([page.route, page.action, page.template], ['default', 'default/index/show', 'index/show.liquid']);
  assert.deepEqual(page.passes, ['default/index/index', 'default/index/show']);
  assert.deepEqual(page.templates, ['index/show.liquid', 'index/side.liquid', 'layout.liquid']);
  assert.deepEqual([page.params.a, page.params.extra, page.variables], [{ b: '1' }, 'x', { title: 'Kite' }]);
  const pass = 'preDispatch dispatch guard postGuard postDispatch';
  assert.equal(
    page.events.join(' '),
    `routeStartup route routeShutdown dispatchLoopStartup ${pass} ${pass} dispatchLoopShutdown send`,
  );
  assert.deepEqual([page.logged.map(({ msg }) => msg), page.errors], [['shown'], []]);

  const failed = await app.client().get('/index/fail');
  assert.deepEqual([failed.status, failed.action, failed.template], [500, 'default/error/error', 'error/error.liquid']);
  assert.deepEqual([failed.errors.map(String), failed.logged[0].msg], [['Error: broken'], 'broken']);
  assert.throws(() => failed.json(), coded('TEST_NOT_JSON', '500'));
  assert.equal((await app.client().get(`/?a${'[b]'.repeat(99)}=1`)).status, 400);
});

test('overlapping requests keep their own results', async (t) => {
  const { open, opened } = gate();
  async function indexAction() {
    const n = this.getParam('n');
    if (n === '2') open();
    await opened;
    this.exchange.services.job(n);
    return { n };
  }
  const job = asFunction(({ log }) => log.info.bind(log)).singleton();
  const config = { resources: { log: { access: true } } };
  const app = await start(
    t,
    { indexAction },
    { views: { 'index/index.liquid': '{{ n }}' }, services: { job }, config },
  );
  const client = app.client();
  const pages = await Promise.all([0, 1, 2].map((n) => client.get('/', { query: { n } })));
  assert.deepEqual(
    pages.map((it) => [it.body, it.variables.n, it.templates.length, ...it.logged.map(({ msg }) => msg)]),
    ['0', '1', '2'].map((n) => [n, n, 1, n, 'request']),
  );
});

test('forms, JSON, files and bytes', async (t) => {
  const bytes = Buffer.from([0, 255, 128]);
  async function uploadAction() {
    const file = this.exchange.uploads.get('photos');
    this.response.setHeader('X-Got', `${file.name} ${file.type} ${this.request.body.user.name}`);
    this.response.body = Buffer.from(await file.arrayBuffer());
  }
  const config = { resources: { input: { maxFileSize: 1000 } } };
  const client = (await start(t, { echoAction, uploadAction }, { config })).client();
  const form = { a: 'é&', tags: ['x', 2], rows: [{ p: 1, q: true }], none: null };
  const posted = (await client.post('/index/echo?z=1', { form, query: { y: [2] } })).json();
  assert.deepEqual(posted.body, { a: 'é&', tags: ['x', '2'], rows: [{ p: '1', q: '1' }] });
  assert.deepEqual(posted.query, { z: '1', y: ['2'] });
  assert.deepEqual((await client.put('/index/echo', { json: { n: 1 } })).json().body, { n: 1 });

  const upload = (content) => ({
    photos: [new File([content], 'a.png', { type: 'image/png' })],
    user: { name: 'Ada' },
  });
  const page = await client.post('/index/upload', { form: upload(bytes) });
  assert.deepEqual([page.bytes, page.headers['x-got']], [bytes, 'a.png image/png Ada']);
  assert.equal((await client.post('/index/upload', { form: upload(Buffer.alloc(2e6)) })).status, 413);

  for (const bad of [{ from: {} }, { form: { at: new Date() } }, { form: {}, json: 1 }, { body: {} }, { form: 'a' }])
    await assert.rejects(client.post('/', bad), coded('ARGUMENT_INVALID'));
  await assert.rejects(client.get('index'), coded('ARGUMENT_INVALID', 'Begin it with /'));
});

test('cookies are kept as a browser keeps them', async (t) => {
  function setAction() {
    this.response.setHeader('Set-Cookie', this.request.query.c);
    this.json({});
  }
  const app = await start(t, { setAction, echoAction });
  const client = app.client({ origin: 'https://example.test' });
  const set = (...c) => client.get('/index/set', { query: { c } });
  await set('a=1; Path=/', 'b=2; Path=/other', 'c=3', 's=4; Path=/; Secure', 'm=5; Path=/; Max-Age=60');
  await set('f=6; Domain=other.test', 'old=7; Expires=Thu, 01 Jan 1998 00:00:00 GMT');
  const { cookie, secure } = (await client.get('/index/echo')).json();
  assert.deepEqual([cookie, secure], ['c=3; a=1; s=4; m=5', true]);
  assert.deepEqual(client.cookies('http://example.test/other'), { a: '1', b: '2', m: '5' });
  await set('a=; Path=/; Max-Age=0');
  client.setCookie('own=8');
  t.mock.timers.enable({ apis: ['Date'], now: Date.now() });
  t.mock.timers.tick(40_000);
  assert.deepEqual(client.cookies(), { s: '4', m: '5', own: '8' });
  t.mock.timers.tick(40_000);
  assert.deepEqual(client.cookies(), { s: '4', own: '8' });
  assert.deepEqual(app.client().cookies(), {});
  assert.throws(() => app.client().setCookie('s=1; Secure'), coded('ARGUMENT_INVALID'));
});

test('redirects are followed as a browser follows them', async (t) => {
  function goAction() {
    this.response.setCookie('via', 'go');
    this.redirect(this.getParam('to', '/index/echo'), {
      status: Number(this.getParam('status', '302')),
      external: true,
    });
  }
  function loopAction() {
    this.redirect('/index/loop');
  }
  const client = (await start(t, { goAction, echoAction, loopAction })).client();
  for (const status of [301, 302, 303, 307, 308]) {
    const page = await client.post(`/index/go?status=${status}`, { form: { a: 1 } });
    const { method, body, cookie } = page.json();
    assert.deepEqual([method, body, cookie], status > 303 ? ['POST', { a: '1' }, 'via=go'] : ['GET', null, 'via=go']);
    assert.deepEqual(
      page.redirects.map((it) => [it.status, it.action]),
      [[status, 'default/index/go']],
    );
  }
  assert.equal((await client.delete('/index/go')).method, 'DELETE');
  assert.equal((await client.delete('/index/go?status=303')).method, 'GET');
  assert.equal((await client.get('/index/go?to=https://localhost/index/echo')).json().secure, true);
  assert.equal((await client.get('/index/go?to=http://other.test/')).status, 302);
  assert.equal((await client.get('/index/go', { followRedirects: false })).status, 302);
  await assert.rejects(client.get('/index/loop'), coded('TEST_REDIRECT_LOOP', '/index/loop'));
});

test('an identity reaches annotations, the ACL and views, and no other visitor', async (t) => {
  const actions = {
    indexAction() {},
    async leaveAction() {
      await this.exchange.auth.logout();
      this.json({});
    },
  };
  const acl = {
    roles: { guest: '', member: '', admin: '' },
    resources: { default: '' },
    allow: { all: { role: 'admin' } },
  };
  const views = { 'index/index.liquid': "{% identity 'name' %}" };
  for (const how of [{ annotations: { indexAction: [authorize('admin')] } }, { config: { resources: { acl } } }]) {
    const app = await start(t, actions, { views, ...how });
    const admin = app.client({ identity: { name: 'Ada', role: 'admin' } });
    const member = app.client({ identity: { name: 'Bob', role: 'member' } });
    const guest = app.client({ followRedirects: false });
    const pages = await Promise.all([admin, member, guest, admin].map((client) => client.get('/')));
    assert.deepEqual([pages[0].body, ...pages.map(({ status }) => status)], ['Ada', 200, 403, 302, 200]);
    assert.equal((await fetch(await serve(t, app))).status, 401);
    await admin.get('/index/leave');
    assert.equal((await admin.get('/', { followRedirects: false })).status, 302);
    await assert.rejects(app.client({ identity: 'Ada' }).get('/'), coded('ARGUMENT_INVALID', 'identity'));
  }
  const app = await start(t, actions, { views, config: { resources: { session: { cookie_secure: true } } } });
  await assert.rejects(app.client({ identity: { name: 'Ada' } }).get('/'), coded('ARGUMENT_INVALID', 'origin'));
  assert.equal((await app.client({ identity: { name: 'Ada' }, origin: 'https://localhost' }).get('/')).body, 'Ada');
});

test('an override reaches controllers and singletons, and ends with its test', async (t) => {
  const services = { word: asValue('real'), speaker: asFunction(({ word }) => ({ word })).singleton() };
  function indexAction() {
    this.json([this.exchange.services.word, this.exchange.services.speaker.word]);
  }
  const app = await start(t, { indexAction }, { services });
  const ask = async (app) => (await app.client().get('/')).json();
  assert.deepEqual(await app.override({ word: asValue('fake') }, ask), ['fake', 'fake']);
  let inner;
  await assert.rejects(
    app.override({ word: asValue('fake') }, (it) => ((inner = it), assert.fail('mine'))),
    /mine/,
  );
  await assert.rejects(ask(inner), coded('TEST_APP_CLOSED'));
  assert.deepEqual(await ask(app), ['real', 'real']);
  await assert.rejects(app.override({ speakr: asValue(1) }, ask), coded('ARGUMENT_INVALID', '"speaker"'));
});

test("a project's data folder is left alone, and its config needs a testing section", async (t) => {
  const production = `[production]
resources.db.adapter = pdo_sqlite
resources.db.params.dbname = APPLICATION_PATH "/../data/site.sqlite"
resources.log.stream.writerName = Stream
resources.log.stream.writerParams.stream = APPLICATION_PATH "/../data/site.log"
resources.session.store = files
resources.maintenance = on
`;
  const rootWith = (ini) => project(t, { 'application/configs/application.ini': ini, 'data/site.sqlite': '' });
  await assert.rejects(
    createTestApp({ root: rootWith(production) }),
    coded('CONFIG_SECTION_MISSING', '[testing : production]'),
  );
  const root = rootWith(`${production}[testing : production]\n`);
  const app = await start(t, { echoAction }, { root });
  await app.client({ identity: { id: 1 } }).get('/index/echo');
  await app.services.db.schema.createTable('t').addColumn('id', 'integer').execute();
  app.services.log.info('kept');
  const { dbname } = app.plugins.get('db').given.params;
  assert.deepEqual([app.env, app.logged.at(-1).msg, existsSync(dbname)], ['testing', 'kept', true]);
  assert.ok(!app.plugins.get('maintenance').given.file.startsWith(join(root, '..')));
  await app.close();
  assert.deepEqual(readdirSync(join(root, '../data')), ['site.sqlite']);
  assert.deepEqual([readFileSync(join(root, '../data/site.sqlite'), 'utf8'), existsSync(dbname)], ['', false]);

  const lines = [];
  const resources = { session: { store: 'files' }, log: { destination: { write: (line) => lines.push(line) } } };
  const own = await start(t, { echoAction }, { root, config: { resources } });
  await own.client({ identity: { id: 1 } }).get('/index/echo');
  own.services.log.info('both');
  assert.deepEqual([JSON.parse(lines.at(-1)).msg, own.logged.at(-1).msg], ['both', 'both']);
  assert.deepEqual(readdirSync(join(root, '../data')), ['sessions', 'site.sqlite']);
});

test('a client for an app that the test booted, and an answer that breaks off', async (t) => {
  const app = await bootAction(t, function () {
    this.exchange.services.log.info(this.exchange.ctx.ip);
    if (!this.getParam('torn')) return this.json({});
    this.response.body = Readable.from(
      (async function* () {
        yield 'half';
        await new Promise((resolve) => setTimeout(resolve, 20));
        throw new Error('torn');
      })(),
    );
  });
  const client = createTestClient(app, { ip: '192.0.2.1' });
  assert.deepEqual([(await client.get('/')).logged[0].msg, app.logged.at(-1).msg], ['192.0.2.1', '192.0.2.1']);
  await assert.rejects(client.get('/?torn=1'), coded('TEST_ANSWER_BROKEN'));
});

test('the harness raises single events, and sends whole requests', async (t) => {
  const metered = defineAnnotation('metered', (cost) => cost, { mustBeEnforced: true });
  const quota = definePlugin({
    name: 'quota',
    enforces: ['metered'],
    hooks: ({ spent }, { limit }) => ({
      guard({ target, response, services }) {
        spent.push(`${target.controller}.${target.method} ${services.till}`);
        if (metered.of(target) < 0) throw new Error('negative');
        if (metered.of(target) <= limit) return;
        response.redirect('/pay');
        response.halt();
      },
      send: ({ response }) => response.setHeader('X-Quota', String(limit)),
    }),
  });
  const [spent, disposed] = [[], []];
  const till = asFunction(() => 'till')
    .scoped()
    .disposer((it) => disposed.push(it));
  const harness = await createPluginHarness(quota({ limit: 2 }), {
    services: { spent: asValue(spent), till },
    names: { controller: 'wishes', action: 'add-one' },
    annotations: [metered(1)],
    action: ({ response }) => (response.body = 'done'),
  });
  t.after(() => harness.close());
  assert.equal((await harness.raise('guard')).response.status, 200);
  assert.deepEqual(spent, ['wishes.addOneAction till']);
  const refused = await harness.raise('guard', harness.exchange({ annotations: [metered(3)] }));
  assert.deepEqual([refused.response.status, refused.response.getHeader('X-Quota')], [302, undefined]);
  assert.equal((await harness.raise('send', refused)).response.getHeader('X-Quota'), '2');
  await assert.rejects(harness.raise('guard', harness.exchange({ annotations: [metered(-1)] })), /negative/);
  await assert.rejects(harness.raise('gaurd'), coded('ARGUMENT_INVALID', '"guard"'));

  const page = await harness.client().get('/');
  assert.deepEqual([page.body, page.action, page.headers['x-quota']], ['done', 'default/wishes/add-one', '2']);
  await assert.rejects(harness.client({ identity: {} }).get('/'), coded('PLUGIN_MISSING'));
  await harness.close();
  assert.equal(disposed.length, 4);
});

test('built-in plugins run in the harness', async (t) => {
  const forgery = await createPluginHarness(csrf());
  const login = await createPluginHarness(auth(), {
    plugins: [session({ store: 'memory' })],
    annotations: [authorize('admin')],
  });
  t.after(() => Promise.all([forgery.close(), login.close()]));
  const foreign = forgery.exchange({ method: 'POST', headers: { Origin: 'http://other.test' } });
  await assert.rejects(forgery.raise('guard', foreign), { status: 403 });
  await assert.rejects(login.raise('guard'), coded('LOGIN_REQUIRED'));
  assert.equal((await login.client({ identity: { role: 'admin' } }).get('/')).status, 200);
  assert.equal((await login.client({ identity: { role: 'member' } }).get('/')).errors[0].code, 'ACCESS_DENIED');
});

test('the harness says that it lacks a standard service', async () => {
  const needy = { name: 'needy', hooks: () => ({ boot: ({ viewHelpers }) => viewHelpers }) };
  await assert.rejects(createPluginHarness(needy), coded('SERVICE_UNRESOLVED', "'viewHelpers'", 'no standard plugins'));
});
