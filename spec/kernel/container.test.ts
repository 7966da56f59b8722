import assert from 'node:assert/strict';
import { PassThrough } from 'node:stream';
import { test } from 'node:test';
import { setTimeout } from 'node:timers/promises';
import { aliasTo, asFunction, asValue, Controller } from 'forecourt';
import { createKernel } from 'forecourt/kernel';
import { boot, bootAction, bootKernel, coded, gate, plugin, serve, socketTo, until } from '../support/app.js';

function tracked() {
  const count = { made: 0, disposed: 0 };
  const unit = asFunction(() => ++count.made)
    .scoped()
    .disposer(() => count.disposed++);
  return { count, services: { unit } };
}

test('singletons and values cost no scope', async (t) => {
  class Shared extends Controller {
    constructor({ one, two }) {
      super();
      this.sum = one + two;
    }
    indexAction() {
      this.json(this.sum);
    }
  }
  const services = { one: asValue(1), two: asFunction(() => 2).singleton() };
  const app = await boot(t, { services, controllers: { index: Shared } });
  const createScope = t.mock.method(app.container, 'createScope');
  assert.equal((await app.get('/')).body, '3');
  assert.equal(createScope.mock.callCount(), 0);
});

test("scoped services see their request, and what is registered in its scope wins over the root's", async (t) => {
  const services = {
    who: asFunction(({ request }) => request.getParam('who')).scoped(),
    visitor: aliasTo('who'),
    greeting: asValue('Hello'),
  };
  const app = await bootAction(
    t,
    function () {
      const { services, scope } = this.exchange;
      scope.register({ greeting: asValue('Hej') });
      this.json([services.greeting, services.visitor, services.response === this.response]);
    },
    { services },
  );
  assert.equal((await app.get('/?who=Ada')).body, '["Hej","Ada",true]');
});

const endings = {
  'a page'() {
    this.json(1);
  },
  'a redirect'() {
    this.redirect('/');
  },
  'an error': () => assert.fail('broken'),
};

for (const [ending, finish] of Object.entries(endings)) {
  test(`the scope is disposed once after ${ending}`, async (t) => {
    const { count, services } = tracked();
    const app = await bootAction(
      t,
      function () {
        assert.equal(this.exchange.services.unit, this.exchange.scope.resolve('unit'));
        finish.call(this);
      },
      { services },
    );
    await app.get('/');
    assert.deepEqual(count, { made: 1, disposed: 1 });
    await app.close();
    assert.equal(count.disposed, 1);
  });
}

for (const requests of [1, 3]) {
  test(`when a client with ${requests} pipelined requests leaves, each scope lasts until its action ends`, async (t) => {
    const { count, services } = tracked();
    const { open, opened } = gate();
    const sockets = [];
    const app = await bootAction(
      t,
      async function () {
        sockets.push(this.exchange.services.unit && this.exchange.ctx.req.socket);
        await opened;
        this.json(this.exchange.services.unit);
      },
      { services },
    );
    const socket = socketTo(await serve(t, app));
    socket.write('GET / HTTP/1.1\r\nHost: a\r\n\r\n'.repeat(requests));
    await until(() => count.made === requests);
    socket.destroy();
    await until(() => sockets[0].destroyed);
    assert.equal(count.disposed, 0);
    open();
    await until(() => count.disposed === requests);
    assert.deepEqual(app.logged, []);
  });
}

test('the scope lasts while a stream is sent, and goes when the client leaves, for queued requests too', async (t) => {
  const { count, services } = tracked();
  const streams = [];
  const app = await bootAction(
    t,
    function () {
      const stream = (this.response.body = new PassThrough());
      streams.push(stream);
      stream.write(String(this.exchange.services.unit));
    },
    { services },
  );
  const socket = socketTo(await serve(t, app));
  socket.write('GET / HTTP/1.1\r\nHost: a\r\n\r\n'.repeat(2));
  await until(() => socket.readableLength > 0 || socket.read(0));
  assert.deepEqual(count, { made: 2, disposed: 0 });
  socket.destroy();
  await until(() => count.disposed === 2 && streams.every((stream) => stream.destroyed));
  assert.deepEqual(app.logged, []);
});

test('a scope that is first asked for after the request is disposed too', async (t) => {
  const { count, services } = tracked();
  let kept;
  const app = await bootKernel(t, [plugin('keeps', { dispatch: (exchange) => (kept = exchange) })], { services });
  await app.get('/');
  assert.equal(kept.services.unit, 1);
  await until(() => count.disposed === 1);
});

test('a disposer that fails is reported', async (t) => {
  const services = {
    unit: asFunction(() => 1)
      .scoped()
      .disposer(() => assert.fail('stuck')),
  };
  const app = await bootKernel(t, [plugin('uses', { dispatch: ({ services }) => services.unit })], { services });
  assert.equal((await app.get('/')).status, 200);
  assert.equal(app.errors[0].errors[0].message, 'stuck');
});

const basket = asFunction(() => []).scoped();
const mistakes = [
  [
    { services: { basket, till: asFunction(({ basket }) => basket).singleton() } },
    'SERVICE_LIFETIME',
    '"till" would outlive "basket"',
    'exchange.services',
  ],
  [
    { services: { till: asFunction(({ request }) => request).singleton() } },
    'SERVICE_LIFETIME',
    '"till" would outlive "request"',
  ],
  [
    { services: { basket }, plugins: [{ name: 'audit', hooks: ({ basket }) => ({ send: () => basket }) }] },
    'SERVICE_LIFETIME',
    '"plugin audit" would outlive "basket"',
  ],
  [
    { services: { basket, till: asFunction((cradle) => setTimeout(1).then(() => cradle.basket)).singleton() } },
    'SERVICE_LIFETIME',
    '"basket" is scoped',
  ],
  [{ services: { till: asFunction(({ drawer }) => drawer).singleton() } }, 'SERVICE_UNRESOLVED', 'till -> drawer'],
  [{ services: { till: asFunction(() => assert.fail('jammed')).singleton() } }, 'SERVICE_FAILED', '"till"', 'jammed'],
  [{ services: { till: {} } }, 'SERVICE_INVALID', '"till"', 'asValue()'],
];

for (const [options, code, ...parts] of mistakes) {
  test(`at boot: ${code} ${parts[0]}`, () => assert.rejects(createKernel(options), coded(code, ...parts)));
}

test('the root never builds a scoped service', async (t) => {
  const app = await bootKernel(t, [], { services: { basket } });
  assert.throws(() => app.container.resolve('basket'), coded('SERVICE_LIFETIME', '"basket"'));
});

test('a scoped service that holds a transient one is named when a request meets it', async (t) => {
  const services = { clock: asFunction(() => 1), basket: asFunction(({ clock }) => clock).scoped() };
  const app = await bootKernel(t, [plugin('uses', { dispatch: ({ services }) => services.basket })], { services });
  assert.equal((await app.get('/')).status, 500);
  coded('SERVICE_LIFETIME', '"basket" would outlive "clock"')(app.errors[0]);
});
