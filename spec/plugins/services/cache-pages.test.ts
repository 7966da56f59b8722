import assert from 'node:assert/strict';
import { Readable } from 'node:stream';
import { test } from 'node:test';
import fc from 'fast-check';
import { allowGuests, authorize, cachePage, contexts, ForbiddenError, rateLimit } from 'forecourt';
import { bootWithLogin } from '../../support/access.js';
import { controller, gate, plugin, serve } from '../../support/app.js';
import { warningsOf } from '../../support/ini.js';

const isHit = ({ headers }) => headers['cache-status'] === 'Forecourt; hit';

/** A site whose `page` controller is cached. Each action's script prints `text`, and `n`, which counts its runs. */
function site(t, actions, { annotations, views, ...options } = {}) {
  let count = 0;
  const methods = Object.entries(actions).map(([name, action]) => [
    /^(init|preDispatch)$/.test(name) ? name : `${name}Action`,
    async function () {
      const text = await action.call(this, this.exchange);
      if (name !== 'preDispatch') this.view.assign({ text, n: ++count });
    },
  ]);
  const page = controller(Object.fromEntries(methods), { controller: [cachePage({ tags: 'boats' })], ...annotations });
  const scripts = Object.keys(actions).map((name) => [`page/${name}`, '{{ text }}#{{ n }}']);
  return bootWithLogin(t, { controllers: { page }, views: { ...Object.fromEntries(scripts), ...views }, ...options });
}

test("the site's own scripts and stylesheets go without a nonce in a cached page, if the policy allows them", async (t) => {
  const outcomeOf = async (csp, script) => {
    const layout = `{% head_link '/a.css' %}{% head_script '${script}' %}{% head_link %}{% head_script %}`;
    const app = await site(t, { index() {} }, { layouts: { layout }, resources: { securityHeaders: { csp } } });
    const { body } = await app.get('/page');
    return [body.match(/nonce=/g)?.length ?? 0, isHit(await app.get('/page'))];
  };
  assert.deepEqual(await outcomeOf(true, '/a.js'), [0, true]);
  assert.deepEqual(await outcomeOf(true, '//cdn.test/a.js'), [1, false]);
  assert.deepEqual(await outcomeOf({ 'script-src': 'self strict-dynamic' }, '/a.js'), [1, false]);
});

test("a hit has the page's body and headers, and its own request's", async (t) => {
  const early = plugin('early', { preDispatch: ({ response }) => response.setHeader('X-Early', 'a') });
  const late = plugin('late', { send: ({ response }) => response.wantsPage && response.write('!') });
  const app = await site(
    t,
    {
      index({ response }) {
        response.setHeader('Link', ['</a>', '</b>']);
        response.removeHeader('X-Early');
        this.view.addFilter((page) => page.toUpperCase());
      },
      json() {
        this.helpers.json({ a: 1 });
      },
      bytes: ({ response }) => void (response.body = new Uint8Array([65, 66])),
    },
    { layouts: { layout: 'top {{ content }}' }, plugins: [early, late] },
  );
  for (const [name, body] of Object.entries({ index: 'TOP #1!', json: '{"a":1}', bytes: 'AB' })) {
    const [miss, hit] = [await app.get(`/page/${name}`), await app.get(`/page/${name}`)];
    assert.deepEqual([miss.body, hit.body, isHit(miss), isHit(hit)], [body, body, false, true]);
    assert.notEqual(hit.headers['x-request-id'], miss.headers['x-request-id']);
    const shared = ({ headers }) => ({ ...headers, 'x-request-id': '', 'cache-status': '', date: '' });
    assert.deepEqual(shared(hit), shared(miss));
  }
  const send = async (method, url = '/page/index') => isHit(await app.inject({ url, method }));
  assert.deepEqual([await send('HEAD'), await send('POST'), await send('GET')], [true, false, true]);
  await app.services.cache.clearTags('boats');
  assert.deepEqual([await send('HEAD'), await send('POST'), await send('GET')], [false, false, false]);
});

test('guards and preDispatch run before a hit, and all whom they let through share it', async (t) => {
  function preDispatch({ request }) {
    if (request.headers['x-blocked']) throw new ForbiddenError();
  }
  const app = await site(
    t,
    { index() {}, preDispatch },
    {
      annotations: { indexAction: [authorize('admin', 'editor'), rateLimit({ limit: 3, by: 'identity' })] },
      resources: {
        acl: {
          roles: { guest: null, user: null, admin: null, editor: null },
          resources: { default: null },
          allow: { all: {} },
        },
      },
    },
  );
  const [ada, bo, cy, guest] = await Promise.all(['ada', 'bo', 'cy', undefined].map(app.as));
  assert.equal((await ada.get('/page')).body, '#1');
  const hit = await cy.get('/page');
  assert.deepEqual([hit.body, hit.headers['cache-control']], ['#1', 'private, no-cache']);
  const statuses = [await bo.get('/page'), await guest.get('/page'), await ada.get('/page', { 'x-blocked': '1' })];
  statuses.push(await ada.get('/page'), await ada.get('/page'));
  assert.deepEqual(
    statuses.map(({ status }) => status),
    [403, 302, 403, 200, 429],
  );
});

test('pages that are not for everybody are not stored, and development says why', async (t) => {
  const cases = {
    session: [({ session }) => session.get('a'), 'session'],
    identity: [({ auth }) => auth.roles(), 'session'],
    held: [({ heldSession }) => heldSession.get('a'), 'session'],
    layout: [({ layout }) => void (layout.name = 'greeting'), 'session'],
    embeds: [({ view }) => view.helpers.action('identity'), 'session'],
    guarded: [({ view }) => view.helpers.action('secret'), 'session'],
    limited: [({ view }) => view.helpers.action('scarce'), '@rateLimit'],
    plugin: [() => {}, 'session'],
    cookie: [({ response }) => response.setCookie('a', 'b'), 'set a cookie'],
    header: [({ response }) => response.setHeader('Set-Cookie', 'a=b'), 'set a cookie'],
    nonce: [({ cspNonce }) => cspNonce, 'CSP nonce'],
    policy: [({ response }) => response.setHeader('Content-Security-Policy', "script-src 'nonce-a'"), 'CSP nonce'],
    id: [({ requestId }) => requestId, "request's id"],
    status: [({ response }) => void (response.status = 404), '404'],
    fails: [() => assert.fail(), 'failed'],
    forwards: [({ request }) => request.forward({ action: 'plain' }), 'more than one action'],
    private: [({ response }) => response.setHeader('Cache-Control', 'private'), 'private'],
    star: [({ ctx }) => ctx.vary('*'), 'Vary'],
    stream: [({ response }) => void (response.body = Readable.from(['a'])), 'stream'],
    koa: [({ ctx }) => void (ctx.body = 'a'), 'Koa'],
    param: [() => {}, 'params'],
  };
  const own = plugin('own', {
    async guard(exchange) {
      exchange.heldSession = exchange.session.namespace('held');
      if (exchange.request.action === 'plugin') exchange.view.assign('user', await exchange.auth.identity());
      if (exchange.request.action === 'param') exchange.request.setParam('a', () => {});
    },
  });
  const actions = Object.entries(cases).map(([name, [action]]) => [name, action]);
  const app = await site(
    t,
    { ...Object.fromEntries(actions), plain() {}, secret() {}, scarce() {} },
    {
      env: 'development',
      plugins: [own],
      layouts: { greeting: "{% identity 'name' %}" },
      annotations: { secretAction: [authorize()], scarceAction: [allowGuests(), rateLimit({ limit: 9 })] },
      // The guard reads the identity before each page does.
      resources: { securityHeaders: { csp: true }, auth: { protect: { default: true } } },
    },
  );
  const ada = await app.as('ada');
  const [miss, hit] = [await ada.get('/page/plain'), await ada.get('/page/plain')];
  assert.deepEqual([isHit(hit), hit.body], [true, miss.body]);
  for (const [name, [, reason]] of Object.entries(cases)) {
    await ada.get(`/page/${name}`);
    assert.equal(isHit(await ada.get(`/page/${name}`)), false, name);
    assert.match(warningsOf(app).join('\n'), new RegExp(`page/${name} was not cached, because .*${reason}`));
  }
  assert.equal(isHit(await ada.get('/page/plain', { authorization: 'Basic YTpi' })), false);
});

test('a page goes when a fragment in it is cleared, or its tag while it renders', async (t) => {
  const [started, cleared] = [gate(), gate()];
  const app = await site(
    t,
    { index() {}, slow: () => (started.open(), cleared.opened) },
    { views: { 'page/index': "{% cache 'a', tags: 'crew' %}{{ n }}{% endcache %}" } },
  );
  const pages = await Promise.all(Array.from({ length: 20 }, () => app.get('/page')));
  assert.deepEqual([pages.filter(isHit).length, new Set(pages.map(({ body }) => body))], [19, new Set(['1'])]);
  await app.services.cache.clearTags('crew');
  assert.equal((await app.get('/page')).body, '2');

  const slow = app.get('/page/slow');
  await started.opened;
  await app.services.cache.clearTags('boats');
  cleared.open();
  assert.deepEqual([(await slow).body, (await app.get('/page/slow')).body], ['#3', '#4']);
});

test('it works with etag and compression', async (t) => {
  const app = await site(t, { index: () => 'boat '.repeat(500) }, { resources: { etag: {}, compression: {} } });
  const url = `${await serve(t, app)}/page`;
  const bodies = new Set();
  const seen = [];
  let etag;
  for (const encoding of ['gzip', 'identity', 'br']) {
    const response = await fetch(url, { headers: { 'accept-encoding': encoding } });
    bodies.add(await response.text());
    etag ??= response.headers.get('etag');
    seen.push([response.headers.get('content-encoding'), response.headers.has('cache-status')]);
  }
  assert.deepEqual(seen, [
    ['gzip', false],
    [null, true],
    ['br', true],
  ]);
  assert.equal(bodies.size, 1);
  const revalidate = () => fetch(url, { headers: { 'if-none-match': etag } });
  assert.equal((await revalidate()).status, 304);
});

test("nobody ever gets another's page, whatever the users, locales, hosts and overlaps", async (t) => {
  const nameOf = async ({ auth }) => (await auth.identity())?.name ?? 'guest';
  const about = ({ ctx, locale, request }) => `${ctx.host} ${locale.name} ${request.queryString}`;
  const actions = {
    open: about,
    members: about,
    mine: nameOf,
    sometimes: (exchange) => (exchange.request.getParam('q') ? nameOf(exchange) : 'open'),
    embeds: ({ view }) => view.helpers.action('members'),
    theme: ({ request }) => request.getCookie('theme'),
    early() {},
    device: ({ ctx }) => (ctx.vary('X-Device'), ctx.get('X-Device')),
    formats: about,
    fragments() {},
  };
  const views = {
    ...Object.fromEntries(Object.keys(actions).map((name) => [`page/${name}`, '{{ text }}{{ skin }}'])),
    'page/fragments': "{% cache 'a' %}{% locale %}{% endcache %}{% cache 'b' %}{% identity 'name' %}{% endcache %}",
  };
  const skin = plugin('skin', {
    preDispatch({ request, view }) {
      if (request.action === 'early') view.assign('skin', request.getCookie('theme'));
    },
  });
  const [cached, plain] = await Promise.all(
    [true, false].map(async (caching) => {
      const app = await site(t, actions, {
        views,
        plugins: [skin],
        annotations: { membersAction: [authorize()], formatsAction: [contexts('json', { expose: ['text'] })] },
        resources: { cache: { caching }, locale: { locales: 'en, de' } },
      });
      const visitors = await Promise.all([undefined, 'ada', 'bo'].map(app.as));
      return Object.assign(app, { cookies: visitors.map(({ jar }) => [...jar].map((it) => it.join('=')).join('; ')) });
    }),
  );
  const send = (app, action, { user, host, language, cookie, query, device, accept }) =>
    app.get(`/page/${action}${query}`, {
      host,
      accept,
      'accept-language': language,
      'x-device': device,
      cookie: `${app.cookies[user]}; ${cookie}`,
    });
  const visit = fc.record({
    user: fc.nat(2),
    host: fc.constantFrom('a.test', 'b.test'),
    language: fc.constantFrom('en', 'de'),
    cookie: fc.constantFrom('', 'locale=de', 'theme=dark'),
    query: fc.constantFrom('', '?q=1'),
    device: fc.constantFrom('phone', 'desk'),
    accept: fc.constantFrom('text/html', 'application/json'),
  });
  let hits = 0;
  const visible = ({ status, body, headers }) => [status, body, headers['content-type']];
  const property = fc.asyncProperty(fc.array(visit, { minLength: 6, maxLength: 6 }), async (visits) => {
    for (const action of Object.keys(actions)) {
      const [got, expected] = await Promise.all(
        [cached, plain].map((app) => Promise.all(visits.map((it) => send(app, action, it)))),
      );
      assert.deepEqual(got.map(visible), expected.map(visible), action);
      hits += got.filter(isHit).length;
    }
  });
  await fc.assert(property, { seed: 19, numRuns: 4 });
  assert.ok(hits > 40, `Only ${hits} hits.`);

  // A locale's cookie and header are in Vary for other caches, but do not split this one.
  const first = await cached.get('/page/open?new', { 'accept-language': 'de', cookie: 'a=1' });
  const second = await cached.get('/page/open?new', { 'accept-language': 'de-AT, de', cookie: 'a=2' });
  assert.deepEqual(
    [isHit(second), first.headers.vary, second.headers.vary],
    [true, ...Array(2).fill('Cookie, Accept-Language')],
  );
});
