import assert from 'node:assert/strict';
import { test } from 'node:test';
import { authorize, contexts, cors, RestController } from 'forecourt';
import { boot, coded, controller, plugin } from '../../support/app.js';
import { warningsOf } from '../../support/ini.js';

const [friend, stranger] = ['https://app.harbour.test', 'https://other.test'];
const allowed = (result) => result.headers['access-control-allow-origin'];

function send(app, method, url, origin = friend, headers = {}) {
  return app.inject({ method, url, headers: { origin, 'sec-fetch-site': 'cross-site', ...headers } });
}

function preflight(app, method, url, origin = friend, headers = {}) {
  return send(app, 'OPTIONS', url, origin, { 'access-control-request-method': method, ...headers });
}

async function site(t, settings, { resources = {}, annotations = {} } = {}) {
  const ran = [];
  function run() {
    ran.push(this.request.action);
    this.response.body = 'ok';
  }
  const actions = { indexAction: run, otherAction: run, secretAction: run, brokenAction: () => assert.fail('broken') };
  const boats = controller(actions, { secretAction: [authorize()], brokenAction: [contexts('json')] });
  const app = await boot(t, {
    controllers: { index: controller(actions, annotations) },
    modules: { api: { controllers: { boats } } },
    plugins: [plugin('watcher', { guard: () => void ran.push('guard') })],
    resources: { cors: settings, ...resources },
  });
  return Object.assign(app, { ran });
}

test('a preflight is answered before any guard, and runs no action', async (t) => {
  const app = await site(t, {
    modules: 'api',
    origins: friend,
    credentials: 'on',
    headers: 'X-Tide',
    methods: 'get, put',
  });
  const { status, headers } = await preflight(app, 'PUT', '/api/boats/secret', friend, {
    'access-control-request-headers': 'x-tide',
  });
  assert.equal(status, 204);
  assert.deepEqual(
    ['allow-origin', 'allow-credentials', 'allow-methods', 'allow-headers', 'max-age'].map(
      (it) => headers[`access-control-${it}`],
    ),
    [friend, 'true', 'PUT', 'x-tide', '600'],
  );
  for (const refused of [
    await preflight(app, 'PUT', '/api/boats', stranger),
    await preflight(app, 'PUT', '/api/boats', 'null'),
    await preflight(app, 'PUT', '/api/boats', `${friend}.other.test`),
    await preflight(app, 'DELETE', '/api/boats'),
    await preflight(app, 'PUT', '/api/boats', friend, { 'access-control-request-headers': 'x-tide, x-other' }),
    await preflight(app, 'PUT', '/'),
  ])
    assert.deepEqual([refused.status, allowed(refused)], [403, undefined]);
  assert.deepEqual(app.ran, []);
  assert.equal((await preflight(app, 'PUT', '/nowhere')).status, 404);
});

test('errors have the headers too, and every response varies by origin', async (t) => {
  const routes = { tide: { route: 'api/tide', methods: 'POST', defaults: { module: 'api', controller: 'boats' } } };
  const app = await site(
    t,
    { modules: 'api', origins: friend, exposeHeaders: 'X-Total' },
    { resources: { router: { routes } } },
  );
  const statuses = { boats: 200, 'boats/secret': 401, 'boats/none': 404, none: 404, tide: 405, 'boats/broken': 500 };
  for (const [path, status] of Object.entries(statuses)) {
    const result = await send(app, 'GET', `/api/${path}?format=json`, friend, { accept: 'application/json' });
    assert.deepEqual([result.status, allowed(result)], [status, friend], path);
    assert.equal(result.headers['access-control-expose-headers'], 'X-Total');
    assert.equal(result.headers['access-control-allow-credentials'], undefined);
    if (status === 500) assert.match(result.headers['content-type'], /json/);
    const asked = await preflight(app, 'GET', `/api/${path}`);
    assert.deepEqual([asked.status, asked.headers.allow], [204, undefined], path);
  }
  for (const result of [await app.get('/api/boats'), await send(app, 'GET', '/api/boats', stranger)]) {
    assert.equal(allowed(result), undefined);
    assert.match(result.headers.vary, /\bOrigin\b/);
  }
  assert.equal(allowed(await send(app, 'GET', '/')), undefined);
});

test('a response from before routing has the headers', async (t) => {
  for (const [resources, status] of [
    [{ rateLimiter: { rules: { site: { limit: 1 } } } }, 429],
    [{ maintenance: { active: true } }, 503],
  ]) {
    const app = await site(t, { modules: 'api', origins: friend }, { resources });
    await send(app, 'GET', '/api/boats');
    const result = await send(app, 'GET', '/api/boats');
    assert.deepEqual([result.status, allowed(result)], [status, friend]);
    assert.equal((await preflight(app, 'PUT', '/api/boats')).status, 204);
    assert.equal(allowed(await send(app, 'GET', '/')), undefined);
  }
});

test('only an allowed origin may write, and as the visitor only with credentials', async (t) => {
  const annotations = { indexAction: [cors({ origins: '*' })], otherAction: [cors({ origins: stranger })] };
  const app = await site(t, { modules: 'api', origins: friend, credentials: true }, { annotations });
  const cookie = { cookie: 'a=1' };
  for (const [status, ...request] of [
    [200, '/api/boats', friend, cookie],
    [403, '/api/boats', stranger],
    [403, '/api/boats', 'null'],
    [403, '/index/broken', friend],
    [200, '/', stranger, { authorization: 'Bearer abc' }],
    [403, '/', stranger, cookie],
    [403, '/', stranger, { authorization: 'Basic YTpi' }],
    [403, '/', 'null'],
    [200, '/index/other', stranger],
    [403, '/index/other', stranger, cookie],
  ])
    assert.equal((await send(app, 'POST', ...request)).status, status, JSON.stringify(request));
  assert.equal(allowed(await send(app, 'GET', '/', 'null')), '*');
});

test('each action of a REST controller has its own policy', async (t) => {
  const ran = [];
  class Photos extends RestController {
    static annotations = {
      controller: [cors()],
      deleteAction: [cors(false)],
      patchAction: [cors({ methods: 'POST' })],
    };
    putAction() {
      ran.push('put');
      this.response.body = 'ok';
    }
    deleteAction() {
      ran.push('delete');
    }
  }
  const resources = { cors: { origins: friend }, router: { routes: { rest: { type: 'rest' } } } };
  const app = await boot(t, { controllers: { photos: Photos }, resources });
  assert.equal((await preflight(app, 'PUT', '/photos/7')).status, 204);
  assert.equal((await preflight(app, 'DELETE', '/photos/7')).status, 403);
  assert.equal((await send(app, 'DELETE', '/photos/7')).status, 403);
  assert.equal((await send(app, 'POST', '/photos/7', friend, { 'x-http-method-override': 'DELETE' })).status, 403);
  assert.equal((await send(app, 'POST', '/photos/7?_method=PATCH')).status, 403);
  assert.equal(allowed(await send(app, 'PUT', '/photos/7')), friend);
  assert.match((await app.inject({ method: 'OPTIONS', url: '/photos/7' })).headers.allow, /PUT/);
  assert.deepEqual(ran, ['put']);
});

test('an unsafe or empty policy stops the boot', async (t) => {
  const on = (policy) => ({ annotations: { controller: [cors(policy)] } });
  await assert.rejects(site(t, { origins: '*', credentials: 'on' }), coded('PLUGIN_OPTIONS', 'cors.credentials'));
  await assert.rejects(site(t, { modules: 'api' }), coded('PLUGIN_OPTIONS', 'cors.origins'));
  await assert.rejects(site(t, { origins: '*' }, on({ credentials: true })), coded('ANNOTATION_INVALID', 'every site'));
  await assert.rejects(site(t, true, on()), coded('ANNOTATION_INVALID', 'no origins'));
  await assert.rejects(site(t, false, on({ origins: friend })), coded('ANNOTATION_UNENFORCED'));
  assert.throws(() => cors({ origins: [friend, '*'], credentials: true }), coded('ANNOTATION_INVALID', 'every site'));
  for (const origins of ['null', `${friend}/`, 'https://*.harbour.test', 'harbour.test'])
    assert.throws(() => cors({ origins }), coded('ANNOTATION_INVALID', 'origins'));
  assert.match(warningsOf(await site(t, { origins: friend, modules: 'apii' })).join(), /Did you mean "api"/);
  assert.match(warningsOf(await site(t, { origins: friend })).join(), /opens nothing/);
});
