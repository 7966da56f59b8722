import assert from 'node:assert/strict';
import { test } from 'node:test';
import { NotFoundError } from 'forecourt';
import { boot, controller } from '../../support/app.js';

const index = controller({
  failAction() {
    this.response.setHeader('Content-Type', 'text/csv');
    this.response.write('half');
    throw new Error('<secret>');
  },
  jsonAction() {
    this.json('half');
  },
  goneAction() {
    throw new NotFoundError('<secret>');
  },
  loginAction() {
    this.exchange.ctx.throw(401, '<secret>', { headers: { 'WWW-Authenticate': 'Basic' } });
  },
  oddAction() {
    throw Object.assign(new Error('<secret>'), { status: 200, headers: { 'WWW-Authenticate': 'theirs' } });
  },
});
const site = (t, errorHandler = {}, options = {}) =>
  boot(t, {
    ...options,
    controllers: { index, ...options.controllers },
    resources: { errorHandler, ...options.resources },
  });

test('the default page has the right status, and no message or stack in production', async (t) => {
  const app = await site(t);
  const statuses = {
    '/nowhere': 404,
    '/index/none': 404,
    '/index/gone': 404,
    '/index/login': 401,
    '/index/fail': 500,
    '/index/odd': 500,
  };
  for (const [url, expected] of Object.entries(statuses)) {
    const { status, body, headers } = await app.get(url);
    assert.deepEqual([status, headers['content-type']], [expected, 'text/html; charset=utf-8']);
    assert.match(body, /^<!doctype html>/);
    assert.doesNotMatch(body, /secret|half|NO_|\.[jt]s:/);
    assert.equal(headers['www-authenticate'], expected === 401 ? 'Basic' : undefined);
  }
  assert.deepEqual(
    app.logged.map(({ path, err }) => [path, err.message]),
    [
      ['/index/fail', '<secret>'],
      ['/index/odd', '<secret>'],
    ],
  );
  assert.equal(
    (await (await site(t, {}, { resources: { router: { removeDefaultRoutes: true } } })).get('/')).status,
    404,
  );
});

test('displayExceptions shows the error as text, and is on in development only', async (t) => {
  const shows = async (handler, env) =>
    /&lt;secret&gt;.*\.ts:/s.test((await (await site(t, handler, { env })).get('/index/fail')).body);
  assert.equal(await shows({ displayExceptions: '1' }, 'production'), true);
  assert.equal(await shows({}, 'development'), true);
  assert.equal(await shows({}, 'staging'), false);
  assert.equal(await shows({ displayExceptions: false }, 'development'), false);
});

for (const option of [{ noErrorHandler: true }, { throwExceptions: true }, { defaultPage: false }]) {
  test(`with ${Object.keys(option)}, an error is a plain 500, which displayExceptions fills in`, async (t) => {
    const quiet = await (await site(t, option)).get('/index/fail');
    assert.deepEqual([quiet.status, quiet.body], [500, 'Internal Server Error']);
    const shown = await (await site(t, { ...option, displayExceptions: true })).get('/index/fail');
    assert.deepEqual([shown.status, shown.headers['content-type']], [500, 'text/plain; charset=utf-8']);
    assert.match(shown.body, /Error: <secret>/);
  });
}

test("the default page sits in the application's layout, and its script can be replaced", async (t) => {
  const layouts = { layout: '<main>{{ content }}</main>' };
  assert.match(
    (await (await site(t, {}, { layouts })).get('/nowhere')).body,
    /^<main><h1>Not Found<\/h1>[^!]*<\/main>$/,
  );
  const own = await site(t, {}, { layouts, views: { 'error/error': '{{ status }} {{ title }}' } });
  assert.equal((await own.get('/nowhere')).body, '<main>404 Not Found</main>');
});

test('the default page follows a configured target, and needs no view plugin', async (t) => {
  const moved = await site(t, { module: 'depot', controller: 'fault', action: 'show-it' });
  assert.match((await moved.get('/nowhere')).body, /<h1>Not Found/);
  const off = { enabled: false };
  const viewless = await site(t, {}, { resources: { view: off, viewRenderer: off, layout: off } });
  const { status, body } = await viewless.get('/nowhere');
  assert.deepEqual([status, /^<!doctype.*<h1>Not Found/s.test(body)], [404, true]);
});

const ownPage = {
  controllers: {
    error: controller({
      errorAction() {
        return this.exchange.error;
      },
    }),
  },
  views: { 'error/error': '{{ type }} {{ status }} {{ request.action }} {{ request.params.id }}' },
};

test("an application's own error action gets the type, the status and the saved request", async (t) => {
  const { body, headers } = await (await site(t, {}, ownPage)).get('/index/fail/id/7');
  assert.deepEqual([body, headers['content-type']], ['EXCEPTION_OTHER 500 fail 7', 'text/html; charset=utf-8']);
});

test('the error page replaces JSON that was already given', async (t) => {
  const app = await site(t, {}, ownPage);
  app.on('postDispatch', ({ request }) => assert.notEqual(request.action, 'json'));
  assert.equal((await app.get('/index/json')).body, 'EXCEPTION_OTHER 500 json ');
});

test('when the error page fails too, the first error stays attached as the cause', async (t) => {
  const app = await site(
    t,
    {},
    {
      controllers: {
        error: controller({
          errorAction() {
            throw new Error('again');
          },
        }),
      },
    },
  );
  let escaped;
  app.on('send', (exchange) => (escaped = exchange.escaped));
  assert.equal((await app.get('/index/fail')).status, 500);
  assert.deepEqual([escaped.message, escaped.cause.message], ['again', '<secret>']);
  assert.deepEqual(
    app.logged.map(({ msg }) => msg),
    ['<secret>', 'again'],
  );
});

test('an error action that rethrows its error gives a 500', async (t) => {
  const app = await site(
    t,
    {},
    {
      controllers: {
        error: controller({
          errorAction() {
            throw this.exchange.error.exception;
          },
        }),
      },
    },
  );
  const { status, body } = await app.get('/index/fail');
  assert.deepEqual([status, body], [500, 'Internal Server Error']);
});
