import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setImmediate } from 'node:timers/promises';
import { allowGuests, asValue, authorize } from 'forecourt';
import { auth } from 'forecourt/plugins/auth';
import { MemoryStore } from 'forecourt/plugins/session';
import { bootWithLogin } from '../../support/access.js';
import { coded, controller, form, gate, plugin, sayNames } from '../../support/app.js';
import { bootIni, warningsOf } from '../../support/ini.js';

const actions = { indexAction: sayNames, openAction: sayNames, editAction: sayNames, anyAction: sayNames };
const secret = controller(actions, { controller: [authorize()] });

test('annotations and protected modules add up, and @allowGuests() lifts what is further out', async (t) => {
  const staff = controller(actions, {
    controller: [authorize('editor', 'admin')],
    openAction: [allowGuests()],
    editAction: [authorize('admin')],
    anyAction: [authorize()],
  });
  const index = controller(actions, { openAction: [allowGuests()] });
  const app = await bootWithLogin(t, {
    controllers: { secret, staff },
    modules: { admin: { controllers: { index } }, club: { controllers: { index } }, shop: { controllers: { index } } },
    resources: { auth: { protect: { Admin: 'admin', club: 'on', shop: '' } } },
  });
  const expected = {
    '/secret': '302 200 200 200',
    '/staff': '302 403 200 200',
    '/staff/any': '302 403 200 200',
    '/staff/edit': '302 403 403 200',
    '/staff/open': '200 200 200 200',
    '/admin': '302 403 403 200',
    '/admin/index/open': '200 200 200 200',
    '/club': '302 200 200 200',
    '/shop': '200 200 200 200',
  };
  assert.deepEqual(await app.statuses(...Object.keys(expected)), expected);
});

test('a guest is sent to log in and comes back, and an API client gets a 401', async (t) => {
  const app = await bootWithLogin(t, {
    controllers: { secret },
    resources: { router: { baseUrl: '/site' }, auth: { protect: 'default' } },
  });
  const guest = await app.as();
  const { location } = await guest.get('/site/secret/edit?a=1&b=%2F');
  assert.match(location, /^\/site\/auth\/login\?return=/);
  assert.deepEqual([(await guest.get(location)).body, guest.jar.size], ['login form', 0]);
  assert.equal((await guest.post('/site/secret')).location, '/site/auth/login');
  for (const headers of [{ accept: 'application/json' }, { accept: '*/*' }, { 'x-requested-with': 'XMLHttpRequest' }])
    assert.equal((await guest.get('/site/secret', headers)).status, 401);
  assert.equal((await guest.post(location, { name: 'bo', password: 'right' })).location, '/site/secret/edit?a=1&b=%2F');
});

test('requireIdentity() returns the user, and ends the action for a guest', async (t) => {
  const index = controller({
    async indexAction() {
      this.json((await this.exchange.auth.requireIdentity()).role);
    },
  });
  // An application of 0.1.0 may have a service of this name, which is none of auth's business.
  const app = await bootWithLogin(t, { controllers: { index }, services: { identityRefresher: asValue('own') } });
  assert.deepEqual(await app.statuses('/'), { '/': '302 200 200 200' });
  assert.equal((await (await app.as('ada')).get('/')).body, '"admin"');
});

test('the way back never leaves the site', async (t) => {
  const app = await bootWithLogin(t);
  for (const back of ['//other.test', '/\\other.test', 'https://other.test', '/\t/other.test', 'javascript:1', '']) {
    const { location } = await (await app.as()).post('/auth/login', { name: 'bo', password: 'right', return: back });
    assert.equal(location, '/home');
  }
});

test("login gives a new id and keeps a guest's data but not another user's, and logout ends it all", async (t) => {
  const cart = controller({
    async fillAction() {
      await this.exchange.session.set('cart', 'full');
      this.response.body = '';
    },
    async indexAction() {
      return { cart: await this.exchange.session.get('cart') };
    },
  });
  const app = await bootWithLogin(t, {
    controllers: { cart },
    views: { 'cart/index': "{% identity 'name' %}:{{ cart }}" },
  });
  const heard = [];
  for (const event of ['auth:login', 'auth:logout', 'auth:failed'])
    app.on(event, ({ identity, name = identity.name }) => heard.push(`${event} ${name}`));
  const visitor = await app.as();
  const seenWith = async ([pair]) => (await app.get('/cart', { cookie: pair.join('=') })).body;

  await visitor.get('/cart/fill');
  const asGuest = [...visitor.jar];
  await visitor.post('/auth/login', { name: 'bo', password: 'wrong' });
  assert.equal(await seenWith(asGuest), ':full');
  await visitor.post('/auth/login', { name: 'bo', password: 'right' });
  const asBo = [...visitor.jar];
  assert.deepEqual([await seenWith(asGuest), await seenWith(asBo)], [':', 'bo:full']);
  await visitor.post('/auth/login', { name: 'ada', password: 'right' });
  const asAda = [...visitor.jar];
  assert.deepEqual([await seenWith(asBo), await seenWith(asAda)], [':', 'ada:']);
  await visitor.post('/auth/logout');
  assert.equal(await seenWith(asAda), ':');
  assert.equal(heard.join(), 'auth:failed bo,auth:login bo,auth:logout bo,auth:login ada,auth:logout ada');
});

test('failed logins are throttled, in parallel and in any spelling, and good ones are not', async (t) => {
  const guest = await (await bootWithLogin(t, { resources: { auth: { maxAttempts: '3' } } })).as();
  const attempt = (name, password) => guest.post('/auth/login', { name, password });
  const guesses = await Promise.all(['bo', 'BO', 'bö', 'bo ', 'Bo'].map((name) => attempt(name, 'wrong')));
  assert.deepEqual(guesses.map(({ status }) => status).sort(), [200, 200, 200, 429, 429]);
  const locked = await attempt('bo', 'right');
  assert.deepEqual([locked.status, Number(locked.headers['retry-after']) > 0], [429, true]);
  for (let round = 0; round < 5; round++) assert.equal((await attempt('ada', 'right')).status, 302);
});

test('an adapter that fails lets nobody in, and uses up no attempts', async (t) => {
  const authenticate = () => Promise.reject(Object.assign(new Error('down'), { status: 503 }));
  const app = await bootWithLogin(t, {
    services: { authAdapter: asValue({ authenticate }) },
    resources: { auth: { maxAttempts: 1 } },
  });
  const guest = await app.as();
  for (let round = 0; round < 3; round++)
    assert.equal((await guest.post('/auth/login', { name: 'bo', password: 'right' })).status, 503);
  assert.equal(guest.jar.size, 0);
});

test('with the session store down, a protected action answers 503, and the others still work', async (t) => {
  const store = new MemoryStore();
  const app = await bootWithLogin(t, {
    controllers: { secret, open: controller(actions) },
    resources: { session: { store } },
  });
  const user = await app.as('bo');
  const outage = t.mock.method(store, 'read', () => Promise.reject(new Error('down')));
  assert.deepEqual([(await user.get('/secret')).status, (await user.get('/open')).status], [503, 200]);
  outage.mock.restore();
  assert.equal((await user.get('/secret')).status, 200);
});

test('an outage is a 503 even when the layout of the error page needs the store too', async (t) => {
  const store = new MemoryStore();
  const controllers = { secret, page: controller({ indexAction() {} }) };
  for (const layout of ["{% identity 'name' %}", "{% action 'index', 'secret', 'default' %}"]) {
    const options = {
      controllers,
      layouts: { layout },
      views: { 'page/index': '' },
      resources: { session: { store } },
    };
    const user = await (await bootWithLogin(t, options)).as('bo');
    const outage = t.mock.method(store, 'read', () => Promise.reject(new Error('down')));
    assert.deepEqual([(await user.get('/secret')).status, (await user.get('/page')).status], [503, 503]);
    outage.mock.restore();
  }
});

test('protection that nothing would enforce stops the boot, or the action if it comes later', async (t) => {
  const controllers = { secret };
  await assert.rejects(
    bootWithLogin(t, { controllers, resources: { auth: false, acl: false } }),
    coded('ANNOTATION_UNENFORCED', '@authorize()'),
  );
  const plugins = [plugin('auth')];
  await assert.rejects(bootWithLogin(t, { controllers, plugins }), coded('ANNOTATION_UNENFORCED', '@authorize()'));
  await assert.rejects(
    bootWithLogin(t, { plugins, resources: { auth: { protect: 'default' } } }),
    coded('PLUGIN_MISSING', 'auth.protect'),
  );
  await assert.rejects(
    bootWithLogin(t, { controllers, plugins: [auth({}, { modules: ['admin'] })] }),
    coded('ANNOTATION_UNENFORCED', '"default"'),
  );
  await assert.rejects(
    bootWithLogin(t, { resources: { auth: { protect: 'admn' } } }),
    coded('PLUGIN_OPTIONS', '"admn"'),
  );
  assert.throws(() => authorize(['admin']), coded('ANNOTATION_INVALID'));

  const app = await bootWithLogin(t, { controllers });
  for (const name of ['acl', 'auth']) await app.plugins.unregister(name);
  assert.equal((await app.get('/secret')).status, 500);
});

test('@authorize() beats @allowGuests() in the same place, in either order', async (t) => {
  for (const pair of [
    [allowGuests(), authorize('admin')],
    [authorize('admin'), allowGuests()],
  ]) {
    const controllers = {
      one: controller(actions, { indexAction: pair }),
      all: controller(actions, { controller: pair }),
    };
    const app = await bootWithLogin(t, { controllers });
    assert.deepEqual(Object.values(await app.statuses('/one', '/all')), ['302 403 403 200', '302 403 403 200']);
  }
});

test('only failed logins count, for their window, and an IPv6 network is one address', async (t) => {
  const authenticate = async ({ identity, credential }) => (
    await setImmediate(), credential === 'right' ? { identity } : undefined
  );
  const app = await bootWithLogin(t, {
    services: { authAdapter: asValue({ authenticate }) },
    resources: { auth: { maxAttempts: 1 } },
  });
  app.koa.proxy = true;
  const attempt = async (name, password, from = '192.0.2.1') =>
    (await app.inject(form('/auth/login', `name=${name}&password=${password}`, 'POST', { 'x-forwarded-for': from })))
      .status;
  const twelve = (...args) => Promise.all(Array.from({ length: 12 }, () => attempt(...args)));
  assert.deepEqual(await twelve('ada', 'right'), Array(12).fill(302));
  assert.deepEqual((await twelve('bo', 'wrong')).sort(), [200, ...Array(11).fill(429)]);
  assert.equal(await attempt('ada', 'right'), 302);

  const statuses = [];
  for (const from of ['2001:db8::1', '2001:DB8:0:0:9::2', '2001:db8:0:1::1', '::ffff:192.0.2.1', '::ffff:192.0.2.2'])
    statuses.push(await attempt('bo', 'wrong', from));
  assert.deepEqual(statuses, [200, 429, 200, 429, 200]);
  const later = Date.now() + 900_000;
  t.mock.method(Date, 'now', () => later);
  assert.equal(await attempt('bo', 'right'), 302);
});

async function bootShop(t, session = {}) {
  const [loaded, resume] = [gate(), gate()];
  const shop = controller({
    async indexAction() {
      const { auth, session } = this.exchange;
      const { fill, slow, name } = this.request.query;
      if (fill) await session.set('cart', 'full');
      if (slow) await auth.identity().then(() => (loaded.open(), resume.opened));
      if (name) await auth.loginAs({ name });
      this.response.body = `${(await auth.identity())?.name ?? ''}:${(await session.get('cart')) ?? ''}`;
    },
  });
  const app = await bootWithLogin(t, {
    controllers: { shop },
    resources: { session: { store: 'memory', ...session } },
  });
  const cookieOf = async (query, cookie = '') =>
    (await app.get(`/shop?${query}`, { cookie })).headers['set-cookie'][0].split(';')[0];
  return { loaded, resume, cookieOf, seen: async (cookie) => (await app.get('/shop', { cookie })).body };
}

test("a login sent twice keeps the guest's data, which the old id gives to nobody else", async (t) => {
  const { loaded, resume, cookieOf, seen } = await bootShop(t);
  const guest = await cookieOf('fill=1');
  const overlapping = cookieOf('slow=1&name=bo', guest);
  await loaded.opened;
  const first = await cookieOf('name=bo', guest);
  resume.open();
  const cookies = [first, await overlapping, await cookieOf('name=bo', guest), await cookieOf('name=cy', guest), guest];
  assert.deepEqual(await Promise.all(cookies.map(seen)), ['bo:full', 'bo:full', 'bo:full', 'cy:', ':']);
});

test('a login restarts the absolute lifetime', async (t) => {
  let now = Date.now();
  t.mock.method(Date, 'now', () => now);
  const { cookieOf, seen } = await bootShop(t, { absolute_lifetime: 100 });
  const guest = await cookieOf('fill=1');
  now += 90_000;
  const user = await cookieOf('name=bo', guest);
  now += 90_000;
  assert.equal(await seen(user), 'bo:full');
  now += 11_000;
  assert.equal(await seen(user), ':');
});

test('empty protection and a missing login action are warnings', async (t) => {
  const signIn = { login: { action: 'signin' } };
  for (const [auth, controllers, expected] of [
    [{ protect: { default: '' } }, {}, /^auth\.protect\.default is empty/],
    [{ protect: '' }, {}, /^auth\.protect has an empty name/],
    [{ ...signIn, protect: 'default' }, {}, /default\/auth\/signin/],
    [signIn, { secret }, /default\/auth\/signin/],
    [{ ...signIn, protect: { default: '0' } }, {}, /^$/],
  ])
    assert.match(warningsOf(await bootWithLogin(t, { controllers, resources: { auth } })).join(), expected);
});

test('in an INI file, a list names the role 1', async (t) => {
  const index = controller(
    {
      ...actions,
      async openAction() {
        await this.exchange.auth.loginAs({ role: Number(this.getParam('role')) });
        this.json(1);
      },
    },
    { openAction: [allowGuests()] },
  );
  const app = await bootIni(
    t,
    'resources.auth.protect.default[] = 1\nresources.session.store = memory',
    {},
    { controllers: { index } },
  );
  for (const [role, status] of [
    [1, 200],
    [2, 403],
  ]) {
    const cookie = (await app.get(`/index/open?role=${role}`)).headers['set-cookie'][0].split(';')[0];
    assert.equal((await app.get('/', { cookie })).status, status);
  }
});
