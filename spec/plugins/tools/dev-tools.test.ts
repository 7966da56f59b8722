import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { test } from 'node:test';
import { decodeHTML } from 'entities';
import { promisify } from 'node:util';
import { ForecourtError, NotFoundError } from 'forecourt';
import { devTools } from 'forecourt/plugins/devTools';
import Koa from 'koa';
import mount from 'koa-mount';
import { boot, coded, controller, form, gate, plugin, project, projectRoot, serve } from '../../support/app.js';

const browser = { accept: 'text/html', host: 'localhost' };
const textOf = (html) =>
  html
    .replace(/<style>[^]*?<\/style>|<[^>]*>/g, '')
    .replace(/&#?\w+;/g, (entity) => decodeHTML(entity))
    .replace(/\s+/g, ' ');

function has(html, ...parts) {
  for (const part of parts) assert.ok(textOf(html).includes(part), `"${part}" is not in: ${textOf(html)}`);
}

const wishes = controller({
  indexAction() {},
  oldAction() {
    this.forward({ action: 'index' });
  },
  loopAction() {
    this.forward({ action: 'loop' });
  },
  leaveAction() {
    this.redirect('/wishes');
  },
  breakAction() {
    throw new Error('<b>outer</b>', { cause: new TypeError('inner') });
  },
  goneAction() {
    throw new NotFoundError('No such wish');
  },
  refuseAction() {
    this.exchange.ctx.throw(403);
  },
  quoteAction() {
    const { headers, body } = this.request;
    throw new Error(`Refused ${headers.cookie} ${headers.authorization} ${body.password}`);
  },
});
const views = {
  'wishes/index': '{% for n in (1..3) %}{% render "row", n: n %}{% endfor %}{% include "foot" %}',
  row: '{{ n }}',
  foot: '{% layout "frame" %}!',
  frame: '[{{ content }}]',
};

async function develop(t, options = {}) {
  const app = await boot(t, {
    env: 'development',
    controllers: { wishes },
    views,
    ...options,
  });
  const open = (url, headers = {}) => app.get(url, { ...browser, ...headers });
  const timelineOf = async (url) => {
    const [, link] = /timeline;desc="(.*?)"/.exec((await open(url)).headers['server-timing']);
    return (await open(link)).body;
  };
  return Object.assign(app, { open, timelineOf });
}

test('outside development there are no pages and no header, whatever the config says', async (t) => {
  for (const env of ['production', 'testing']) {
    const app = await develop(t, { env, resources: { devTools: { enabled: true } } });
    assert.equal(app.plugins.has('devTools'), false);
    assert.equal((await app.open('/_forecourt/')).status, 404);
    const { headers, body } = await app.open('/wishes/break');
    assert.equal(headers['server-timing'], undefined);
    assert.doesNotMatch(body, /outer|_forecourt/);
    assert.match(app.logged[0].msg, /"devTools" stays off/);
  }
  await assert.rejects(boot(t, { plugins: [devTools()] }), coded('DEVELOPMENT_ONLY', '"production"'));
  const off = await develop(t, { resources: { devTools: { enabled: 'false' } } });
  assert.equal((await off.open('/_forecourt/')).status, 404);
});

test('its code is loaded in development, and not before', async () => {
  const script = `
    import { Session } from 'node:inspector';
    const session = new Session();
    const ids = [];
    session.connect();
    session.on('Debugger.scriptParsed', ({ params }) => params.url.includes('/dist/') && ids.push(params.scriptId));
    session.post('Debugger.enable');
    const { createApp } = await import('forecourt');
    for (const env of ['production', 'development']) {
      const app = await createApp({ env, config: { resources: { devTools: { keep: 5 } } } });
      await app.close();
      let isLoaded = false;
      for (const scriptId of ids)
        session.post('Debugger.getScriptSource', { scriptId }, (_, it) => (isLoaded ||= it.scriptSource.includes('Server-Timing')));
      console.log(env, isLoaded);
    }`;
  const run = promisify(execFile)(process.execPath, ['--input-type=module', '-e', script], { cwd: projectRoot });
  assert.equal((await run).stdout, 'production false\ndevelopment true\n');
});

test('the timeline has passes, plugins and templates, and says who changed the target', async (t) => {
  const rewriter = plugin('rewriter', { routeShutdown: async ({ request }) => request.rewrite({ action: 'old' }) });
  const adminOnly = plugin('adminOnly', { preDispatch() {} }, { modules: ['admin'] });
  for (const compile of [true, false]) {
    const app = await develop(t, { plugins: [rewriter, adminOnly], resources: { view: { compile } } });
    assert.equal((await app.open('/wishes')).body, '123[!]');
    has(
      await app.timelineOf('/wishes'),
      'router matched the route "default": default/wishes/index',
      'rewriter changed the target to default/wishes/old',
      'TestController.oldAction forwarded to default/wishes/index',
      'pass 2 default/wishes/index',
      'adminOnly skipped: only for admin, and this is "default"',
      'wishes/index.liquid script',
      'row.liquid × 3 partial',
      'foot.liquid partial',
      'frame.liquid layout',
    );
  }
});

test('what an ended response or a refusing guard leaves out is shown as skipped', async (t) => {
  const bouncer = plugin('bouncer', {
    preDispatch: ({ request, response }) => request.action === 'old' && response.redirect('/login'),
    guard: ({ ctx }) => ctx.throw(403),
  });
  const app = await develop(t, { plugins: [bouncer, plugin('late', { preDispatch() {}, guard() {} })] });
  const ended = 'skipped: the response had ended';
  has(await app.timelineOf('/wishes/old'), 'bouncer redirected to /login', `late ${ended}`, `dispatch ${ended}`);
  has(await app.timelineOf('/wishes'), 'bouncer failed: Forbidden', 'late skipped: an earlier listener had refused');
});

test('Server-Timing has the timeline in brief, and stays short and plain', async (t) => {
  const app = await develop(t);
  const header = (await app.open('/wishes/old')).headers['server-timing'];
  for (const part of [
    /^total;dur=[\d.]+, pass1;/,
    /forward;desc="TestController.oldAction/,
    /template;dur/,
    /plugin;dur/,
  ])
    assert.match(header, part);
  for (const url of ['/wishes/loop', `/${'%E5%87%A7%22%0A'.repeat(200)}`])
    assert.match((await app.open(url)).headers['server-timing'], /^[ -~]{100,1200}$/);
});

test('only the latest requests are kept, and options turn the parts off', async (t) => {
  const app = await develop(t, { resources: { devTools: { keep: '2', serverTiming: 'off', errorPage: 'off' } } });
  for (const n of [1, 2, 3]) assert.equal((await app.open(`/wishes?n=${n}`)).headers['server-timing'], undefined);
  assert.deepEqual((await app.open('/_forecourt')).body.match(/n=\d/g), ['n=3', 'n=2']);
  assert.equal((await app.open('/_forecourt/requests/1')).status, 404);
  assert.doesNotMatch((await app.open('/wishes/break')).body, /_forecourt/);
});

test("the error page has the source line, the causes, the trail, and a link to the application's page", async (t) => {
  const app = await develop(t, { views: { 'error/error': 'Our own page' } });
  const { status, body } = await app.open('/wishes/break');
  assert.equal(status, 500);
  has(body, '<b>outer</b>', 'Caused by TypeError inner', 'errorHandler forwarded to default/error/error');
  assert.match(body, /<mark><i>\d+<\/i> +throw new Error\(&#39;&lt;b/);
  assert.ok(!body.includes('<b>outer'));
  assert.equal((await app.open(/href="([^"]*\/page)"/.exec(body)[1])).body, 'Our own page');

  assert.equal((await app.open('/wishes/refuse')).body, 'Our own page');
  assert.equal((await app.open('/wishes/break', { accept: '*/*' })).body, 'Our own page');
  assert.doesNotMatch((await app.open('/wishes/break', { accept: 'application/json' })).body, /_forecourt/);
  const quiet = await develop(t, { resources: { errorHandler: { displayExceptions: false } } });
  assert.doesNotMatch((await quiet.open('/wishes/break')).body, /outer/);
});

test('it shows the Liquid line of a broken partial or layout, and where a template was looked for', async (t) => {
  const controllers = { index: controller({ indexAction() {}, lostAction() {} }) };
  const files = { 'application/views/scripts/index/index.liquid': '{% render "part" %}' };
  const root = project(t, { ...files, 'application/views/scripts/part.liquid': 'one\n{{ 2 | nope }}\nthree' });
  const app = await develop(t, { root, controllers });
  assert.match((await app.open('/')).body, /part\.liquid:2:[^]*<mark><i>2<\/i>\{\{ 2 \| nope \}\}/);
  has((await app.open('/index/lost')).body, `Where index/lost.liquid was looked for`, `${root}/views/scripts`);

  const layout = { 'application/layouts/scripts/layout.liquid': '<main>\n{% endif %}' };
  const { status, body } = await (await develop(t, { root: project(t, layout) })).open('/wishes');
  assert.equal(status, 500);
  assert.match(body, /layout\.liquid:2:[^]*<mark><i>2<\/i>\{% endif %\}/);
});

test('an action that outruns its deadline is named in the timeline', async (t) => {
  const { open, opened } = gate();
  const slow = controller({ indexAction: () => opened });
  const app = await develop(t, { controllers: { slow }, resources: { requestDeadline: { timeout: 20 } } });
  assert.equal((await app.open('/slow')).status, 503);
  open();
  has(
    (await app.open('/_forecourt/requests/1')).body,
    '503 GET /slow',
    'TestController.indexAction failed: DEADLINE_EXCEEDED',
  );
});

test('the 404 page says what was looked for, and links to the near miss', async (t) => {
  const routes = { it: { route: 'present/:id', defaults: { controller: 'wishes', action: 'index' } } };
  const app = await develop(t, { resources: { router: { routes } } });
  const { status, body } = await app.open('/wishs/leav/id/7');
  assert.equal(status, 404);
  has(body, 'default matched', 'controllers/WishsController.ts not found', 'leavAction()');
  assert.match(body, /Did you mean <a href="\/wishes\/leave\/id\/7">/);
  has((await app.open('/wishes/deep-clean')).body, 'WishesController.ts found', 'deepCleanAction() not found');
  has((await app.open('/presnt/7')).body, 'Did you mean /present/7?');
  has((await app.open('/wishes/gone')).body, 'No such wish', 'goneAction() found');
  const bare = await develop(t, { resources: { router: { routes, removeDefaultRoutes: true } } });
  has((await bare.open('/presnt/7')).body, 'none matched', 'Did you mean /present/7?');
});

test('no page shows a cookie, a credential or a password', async (t) => {
  const app = await develop(t);
  const [cookie, bearer, password, token] = [1, 2, 3, 4].map((n) => `hush-hush-${n}`);
  const headers = { ...browser, cookie: `sid=${cookie}`, authorization: `Bearer ${bearer}` };
  const failed = await app.inject(form(`/wishes/quote?token=${token}`, `password=${password}`, 'POST', headers));
  has(failed.body, 'Refused *** *** ***');
  for (const { body, headers } of [failed, await app.open('/_forecourt/'), await app.open('/_forecourt/requests/1')]) {
    has(body, '/wishes/quote?token=***');
    assert.doesNotMatch(body + JSON.stringify(headers), /hush-hush-\d/);
  }
});

test('other clients and hosts see neither source nor timeline, unless they are allowed', async (t) => {
  const strict = await develop(t);
  const allowed = { allowedAddresses: '192.0.2.0/24', allowedHosts: 'shop.test' };
  const lenient = await develop(t, { resources: { devTools: allowed } });
  for (const headers of [
    { host: 'shop.test:3000' },
    { 'x-forwarded-host': 'shop.test' },
    { 'x-forwarded-for': '192.0.2.1' },
    { forwarded: 'for=192.0.2.1' },
    { forwarded: 'for=127.0.0.1;host=shop.test' },
    { forwarded: 'host="[::1]:3000", Host="shop.test:3000";proto=https' },
  ]) {
    assert.equal((await strict.open('/_forecourt/', headers)).status, 403);
    assert.doesNotMatch((await strict.open('/wishes/break', headers)).body, /<mark>/);
    assert.equal((await lenient.open('/_forecourt/', headers)).status, 200);
    assert.match((await lenient.open('/wishes/break', headers)).body, /<mark>/);
  }
});

test('the pages work under koa-mount, a login, an ACL, maintenance and the legacy plugin', async (t) => {
  const php = await serve(
    t,
    new Koa().use((ctx) => (ctx.body = 'PHP')),
  );
  const walls = [
    [{ auth: { protect: ['default'] } }, /^(30|40)/],
    [{ acl: { roles: { guest: '' } } }, /^(30|40)/],
    [{ maintenance: { active: true } }, /503/],
    [{ legacy: { url: php } }, /200/],
  ];
  for (const [resources, expected] of walls) {
    const app = await develop(t, { resources });
    const origin = await serve(t, new Koa().use(mount('/shop', app.middleware())));
    const get = (path) => fetch(origin + path, { headers: { accept: 'text/html' }, redirect: 'manual' });
    const walled = await get(resources.legacy ? '/shop/unported' : '/shop/wishes');
    assert.match(String(walled.status), expected);
    assert.doesNotMatch(await walled.text(), /_forecourt/);
    assert.match(await (await get('/shop/_forecourt/')).text(), /href="\/shop\/_forecourt\/requests\/1"/);
  }
});

test('a plugin can wrap the request listeners of others, until it leaves', async (t) => {
  const heard = [];
  const wrapListeners = (listeners) => {
    const it = listeners.find(({ plugin }) => plugin.name === 'inner');
    const { listener } = it;
    it.listener = (exchange) => (heard.push(`before ${it.event}`), listener(exchange));
  };
  const inner = plugin('inner', { send: () => heard.push('inner') });
  const app = await boot(t, { plugins: [inner, plugin('outer', { wrapListeners })] });
  await app.get('/');
  await app.plugins.unregister('outer');
  await app.get('/');
  assert.deepEqual(heard, ['before send', 'inner', 'inner']);
});

test('an embedded action is inside its template, and a request for other middleware is listed', async (t) => {
  const views = { 'wishes/index': '{% action "part", "box" %}', 'box/part': 'boxed' };
  const app = await develop(t, { views, controllers: { wishes, box: controller({ partAction() {} }) } });
  assert.equal((await app.open('/wishes')).body, 'boxed');
  has(await app.timelineOf('/wishes'), 'embedded default/box/part', 'box/part.liquid');

  const host = new Koa().use(app.middleware()).use((ctx) => (ctx.status = 202));
  assert.equal((await fetch(`${await serve(t, host)}/elsewhere`)).status, 202);
  has((await app.open('/_forecourt/')).body, '202 GET /elsewhere');
});

test("the error page lists the boot's warnings, whatever the log's level, and no later one", async (t) => {
  const noisy = plugin('noisy', { boot: ({ log }) => log.warn('<b>Low</b> on %s', 'rope') });
  const app = await develop(t, { plugins: [noisy], resources: { input: { bodyLimt: 1 } } });
  await app.get('/wishes');
  app.services.log.warn('Later');
  const { body } = await app.get('/wishes/break', browser);
  has(body, 'Warnings at boot', '<b>Low</b> on rope', '"input" has no option "bodyLimt"');
  assert.doesNotMatch(body, /Later/);
  const silent = await develop(t, { resources: { log: { level: 'silent' }, input: { bodyLimt: 1 } } });
  has((await silent.get('/wishes/break', browser)).body, 'no option "bodyLimt"');
});

test('the error page shows the near match that an error offers, wherever its message has it', async (t) => {
  const [missing, folders, hint] = ['There is no "a.liquid".', 'Looked in /one, /two.', 'Did you mean "b.liquid"?'];
  for (const message of [`${missing} ${hint} ${folders}`, `${missing} ${folders} ${hint} Create it.`]) {
    const error = new ForecourtError('TEMPLATE_NOT_FOUND', message);
    for (const thrown of [error, new Error('Wrapped', { cause: error })]) {
      const app = await develop(t, {
        controllers: { index: controller({ indexAction: () => Promise.reject(thrown) }) },
      });
      has((await app.get('/', browser)).body, hint, 'Where a.liquid was looked for/one/two');
    }
  }
});
