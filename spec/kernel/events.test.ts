import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setTimeout } from 'node:timers/promises';
import { createKernel } from 'forecourt/kernel';
import { bootAction, bootKernel, coded, plugin } from '../support/app.js';

test('a `*` listener hears lifecycle events and notifications, in order', async (t) => {
  const heard = [];
  const watch = plugin('watch', { '*': (event) => heard.push(event) }, { events: { 'wish:made': 'notification' } });
  const app = await bootAction(
    t,
    function () {
      this.exchange.services.events.emit('wish:made', 1);
      this.json(1);
    },
    { plugins: [watch] },
  );
  await app.get('/');
  await app.close();
  const request =
    'routeStartup route routeShutdown dispatchLoopStartup preDispatch dispatch guard postGuard wish:made postDispatch';
  assert.equal(heard.join(' '), `boot postBoot ${request} dispatchLoopShutdown send close`);
});

test('each listener is awaited before the next', async (t) => {
  const slow = plugin('slow', { dispatch: ({ response }) => setTimeout(5).then(() => response.write('a')) });
  const app = await bootKernel(t, [slow, plugin('quick', { dispatch: ({ response }) => response.write('b') })]);
  assert.equal((await app.get('/')).body, 'ab');
});

test("a notification's listener can fail without harming the sender or the others", async (t) => {
  const heard = [];
  const app = await bootKernel(t, [
    plugin('owner', {}, { events: { ping: 'notification' } }),
    plugin('throws', { ping: () => assert.fail('at once') }),
    plugin('rejects', { ping: () => Promise.reject(new Error('later')) }),
    plugin('hears', { ping: (payload) => heard.push(payload) }),
  ]);
  app.services.events.emit('ping', 7);
  await setTimeout(0);
  assert.deepEqual([heard, app.errors.map(({ message }) => message)], [[7], ['at once', 'later']]);
});

test('errors go to the console when nobody listens, and when the listener fails', async (t) => {
  const printed = t.mock.method(console, 'error', () => {});
  const app = await createKernel({ plugins: [plugin('faulty', { dispatch: () => assert.fail('unheard') })] });
  await app.inject({ url: '/' });
  app.on('error', () => assert.fail('deaf'));
  await app.inject({ url: '/' });
  assert.deepEqual(
    printed.mock.calls.map((call) => call.arguments[0].message),
    ['unheard', 'deaf'],
  );
});

test("a plugin's own request event stops at the first error, and hands it to the raiser", async (t) => {
  const raiser = {
    async dispatch(exchange) {
      try {
        await exchange.raise('check');
      } catch (error) {
        exchange.response.write(error.message);
      }
    },
  };
  const app = await bootKernel(t, [
    plugin('raiser', raiser, { events: { check: 'request' } }),
    plugin('first', { check: () => Promise.reject(new Error('refused')) }),
    plugin('second', { check: ({ response }) => response.write('never') }),
  ]);
  assert.equal((await app.get('/')).body, 'refused');
});

test('properties of the exchange are made on first use, once for each request', async (t) => {
  let made = 0;
  const dispatch = (exchange) => {
    const before = exchange.peek('trail');
    if (exchange.request.path === '/use') exchange.trail.push(exchange.trail.length);
    exchange.response.write(JSON.stringify([before, exchange.peek('trail')]));
  };
  const app = await bootKernel(t, [plugin('audit', { dispatch }, { exchange: { trail: () => ++made && [] } })]);
  for (const [url, body] of [
    ['/', '[null,null]'],
    ['/use', '[null,[0]]'],
    ['/use', '[null,[0]]'],
  ]) {
    assert.equal((await app.get(url)).body, body);
  }
  assert.equal(made, 2);
});

const endings = {
  'a page': [({ response }) => response.write('ok'), 200],
  'a redirect': [({ response }) => response.redirect('/there'), 302],
  'an unhandled error': [() => assert.fail('broken'), 500],
  'an escaped error': [(exchange) => exchange.escape(new Error('out')), 500],
  'an endless loop': [({ request }) => request.forward({}), 500],
};

for (const [ending, [dispatch, status]] of Object.entries(endings)) {
  test(`send runs once after ${ending}, before anything is written`, async (t) => {
    const send = ({ response }) => response.appendHeader('X-Sent', 'yes');
    const answer = await (await bootKernel(t, [plugin('site', { dispatch, send })])).get('/');
    assert.deepEqual([answer.status, answer.headers['x-sent']], [status, 'yes']);
  });
}

test('an error in send turns even a redirect into a 500, and the other listeners still run', async (t) => {
  const app = await bootKernel(t, [
    plugin('site', { dispatch: ({ response }) => response.redirect('/in'), send: ({ response }) => response.end() }),
    plugin('session', { send: () => assert.fail('not saved') }),
    plugin('headers', { send: ({ response }) => response.setHeader('X-Frame-Options', 'DENY') }),
  ]);
  const { status, headers } = await app.get('/');
  assert.deepEqual([status, headers.location, headers['x-frame-options']], [500, undefined, 'DENY']);
});

test('the limit on passes can be set', async (t) => {
  const forever = plugin('forever', { dispatch: ({ request }) => request.forward({ action: `${request.action}x` }) });
  const app = await bootKernel(t, [forever], { maxPasses: 3 });
  await app.get('/');
  coded('DISPATCH_LOOP', 'after 3 passes: // → //x → //xx.')(app.errors[0]);
  await assert.rejects(createKernel({ maxPasses: 0 }), coded('CONFIG_INVALID', 'maxPasses'));
});

test('a page that a later plugin serves does not hide the failure of an access check', async (t) => {
  const check = plugin('check', { routeStartup: () => assert.fail('no store') });
  const answer = (status) =>
    plugin('cache', {
      routeStartup({ response }) {
        response.status = status;
        response.write('stored');
        response.end();
      },
    });
  assert.equal((await (await bootKernel(t, [check, answer(200)])).get('/')).body, 'Internal Server Error');
  assert.equal((await (await bootKernel(t, [check, answer(503)])).get('/')).status, 503);
});

for (const thrown of [undefined, null, 'text', 404, Symbol('odd'), Object.create(null), { status: 200 }]) {
  test(`a thrown ${typeof thrown} is a logged 500`, async (t) => {
    for (const action of [
      () => {
        throw thrown;
      },
      () => Promise.reject(thrown),
    ]) {
      const app = await bootAction(t, action);
      assert.equal((await app.get('/')).status, 500);
      assert.deepEqual(
        app.logged.map(({ err }) => err.code),
        ['NON_ERROR_THROWN'],
      );
    }
  });
}
