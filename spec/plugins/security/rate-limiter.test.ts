import assert from 'node:assert/strict';
import { test } from 'node:test';
import { asValue, rateLimit } from 'forecourt';
import { boot, coded, controller, form, plugin, sayNames } from '../../support/app.js';
import { freePort } from '../../support/databases.js';
import { visitorOf } from '../../support/visitor.js';

async function statuses(client, ...urls) {
  const found = [];
  for (const url of urls) found.push((await client.get(url)).status);
  return found;
}
const actions = { indexAction: sayNames, otherAction: sayNames };
const limited = (limit, more = {}) => ({
  index: controller({ ...actions, ...more }, { indexAction: [rateLimit(limit)] }),
});

test('@rateLimit answers 429 until its window ends, for each address and each IPv6 /64', async (t) => {
  t.mock.timers.enable({ apis: ['Date'] });
  const app = await boot(t, {
    controllers: limited({ limit: 2, window: 30 }),
    resources: { proxy: { trusted: 'loopback' } },
  });
  assert.deepEqual(await statuses(app, '/', '/INDEX/index', '/', '/index/other'), [200, 200, 429, 200]);
  t.mock.timers.tick(10_000);
  const { headers, body } = await app.get('/');
  assert.deepEqual([headers['retry-after'], body.includes('Try again in 20 s.')], ['20', true]);
  const from = { get: (address) => app.get('/', { 'x-forwarded-for': address }) };
  assert.deepEqual(
    await statuses(from, '2001:db8::1', '2001:db8::2', '2001:db8::3', '2001:db8:1::1'),
    [200, 200, 429, 200],
  );
  t.mock.timers.tick(20_000);
  assert.equal((await app.get('/')).status, 200);
});

test("a controller's limit is shared by its actions, and counts once across forwards and embedded actions", async (t) => {
  const index = controller(
    {
      indexAction() {
        this.forward({ action: 'page' });
      },
      async pageAction() {
        const part = () => this.view.helpers.action('part');
        this.response.body = `[${(await Promise.all([part(), part()])).join('')}]`;
      },
      partAction() {
        this.response.body = 'part';
      },
    },
    { controller: [rateLimit({ limit: 2 })], partAction: [rateLimit({ limit: 1 })] },
  );
  const app = await boot(t, { controllers: { index } });
  assert.deepEqual([(await app.get('/')).body, (await app.get('/')).body], ['[partpart]', '[]']);
  assert.equal((await app.get('/index/page')).status, 429);
});

test('rules in the config cover an action, a controller, a module or the site', async (t) => {
  const controllers = { index: controller(actions), 'wish-list': controller(actions) };
  const rules = {
    action: { controller: 'Index', action: 'other', limit: '1' },
    controller: { controller: 'wish.list', limit: 1 },
    module: { module: 'Admin', limit: 1 },
    site: { limit: 9, window: '600' },
  };
  const app = await boot(t, {
    controllers,
    modules: { admin: { controllers } },
    resources: { rateLimiter: { rules } },
  });
  const urls = ['/index/other', '/index/other', '/wish-list', '/wish-list/other', '/admin', '/admin/wish-list'];
  assert.deepEqual(await statuses(app, ...urls), [200, 429, 200, 429, 200, 429]);
  assert.deepEqual(await statuses(app, '/', '/none', '/', '/', '/none'), [200, 404, 200, 429, 429]);
});

test('a limit counts by identity, or by what a function names', async (t) => {
  async function loginAction() {
    await this.exchange.auth.loginAs({ id: this.getParam('id'), seen: Math.random() });
    this.response.body = '';
  }
  const resources = { session: { store: 'memory' } };
  const app = await boot(t, { controllers: limited({ limit: 1, by: 'identity' }, { loginAction }), resources });
  const as = async (id) => (await statuses(visitorOf(app), `/index/login/id/${id}`, '/'))[1];
  assert.deepEqual(
    [await as(1), await as(2), await as(1), ...(await statuses(app, '/', '/'))],
    [200, 200, 429, 200, 429],
  );

  const by = async ({ request }) => request.getParam('key') !== 'free' && request.getParam('key');
  const keyed = await boot(t, { controllers: limited({ limit: 1, by }) });
  const urls = ['/?key=127.0.0.1', '/?key=127.0.0.1', '/', '/', '/?key=free', '/?key=free'];
  assert.deepEqual(await statuses(keyed, ...urls), [200, 429, 200, 429, 200, 200]);
});

test('the 429 survives any error page or none, and neither the action nor an upload is reached', async (t) => {
  const error = (errorAction) => ({ controllers: { error: controller({ errorAction }) } });
  const setups = [error(sayNames), error(() => assert.fail('broken')), { resources: { errorHandler: false } }];
  for (const { controllers = {}, resources = {} } of setups) {
    let approved = 0;
    const app = await boot(t, {
      controllers: { index: controller(actions), ...controllers },
      plugins: [plugin('spy', { postGuard: () => approved++ })],
      resources: { ...resources, rateLimiter: { rules: { site: { limit: 1 } } } },
    });
    await app.get('/');
    const { status, headers } = await app.inject(
      form('/', 'torn', 'POST', { 'content-type': 'multipart/form-data; boundary=b' }),
    );
    assert.deepEqual([status, Number(headers['retry-after']) > 0, approved], [429, true, 1]);
  }
});

test('limits that are wrong or unenforced stop the boot', async (t) => {
  for (const limit of [undefined, { limit: 0 }, { limit: 1, per: 5 }, { limit: 1, by: 'user' }])
    assert.throws(() => rateLimit(limit), coded('ANNOTATION_INVALID'));
  const controllers = limited({ limit: 1 });
  await assert.rejects(boot(t, { controllers, resources: { rateLimiter: false } }), coded('ANNOTATION_UNENFORCED'));
  for (const names of [
    { module: 'x' },
    { controller: 'x' },
    { controller: 'index', action: 'x' },
    { action: 'index' },
  ]) {
    const resources = { rateLimiter: { rules: { typo: { limit: 1, ...names } } } };
    await assert.rejects(boot(t, { controllers, resources }), coded('PLUGIN_OPTIONS', 'rules.typo'));
  }
  await assert.rejects(boot(t, { resources: { redis: { url: '' } } }), coded('PLUGIN_OPTIONS', 'redis.url'));
});

test('while Redis is down, limits follow onOutage, logins are refused and an explicit session store works', async (t) => {
  const redis = { url: `redis://127.0.0.1:${await freePort()}` };
  const more = {
    async loginAction() {
      await this.exchange.auth.login({ identity: 'ada', credential: 'right' });
    },
    async keepAction() {
      await this.exchange.session.set('a', 1);
      this.response.body = '';
    },
  };
  const services = { authAdapter: asValue({ authenticate: async () => ({ id: 1 }) }) };
  const bootWith = (resources) =>
    boot(t, { controllers: limited({ limit: 1 }, more), services, resources: { redis, ...resources } });
  for (const [onOutage, expected] of Object.entries({ local: [200, 429], allow: [200, 200], refuse: [503, 503] })) {
    const app = await bootWith({ rateLimiter: { onOutage } });
    assert.deepEqual(await statuses(app, '/', '/'), expected);
    assert.equal(app.logged.filter(({ msg }) => /^REDIS_UNAVAILABLE/.test(msg)).length, onOutage === 'refuse' ? 2 : 1);
    assert.equal((await app.get('/index/keep')).status, 503);
  }
  assert.deepEqual(
    await statuses(await bootWith({ session: { store: 'memory' } }), '/index/login', '/index/keep'),
    [503, 200],
  );
});
