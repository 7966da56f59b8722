import assert from 'node:assert/strict';
import { test } from 'node:test';
import { ActionHelper, asValue } from 'forecourt';
import { boot, bootAction, coded, controller, plugin } from '../support/app.js';

class Counter extends ActionHelper {
  static built = 0;
  #count = 0;
  step;

  constructor({ step }) {
    super();
    this.step = step;
    Counter.built++;
  }
  direct() {
    return (this.#count += this.step);
  }
  get count() {
    return this.#count;
  }
  describe() {
    return `${this.#count} in ${this.controller?.constructor.name}`;
  }
}

class Twice extends ActionHelper {
  direct() {
    return this.helpers.counter() && this.helpers.counter();
  }
}

const options = { helpers: { counter: Counter, twice: Twice }, services: { step: asValue(2) } };

test('a helper is built on demand, once a request, and can be called, read and set', async (t) => {
  const app = await bootAction(
    t,
    function () {
      if (this.getParam('idle')) return this.json('idle');
      const { helpers } = this;
      helpers.counter();
      helpers.counter.step = 10;
      this.json([
        helpers.twice(),
        helpers.counter.count,
        helpers.counter.describe(),
        helpers.counter instanceof Counter,
      ]);
    },
    options,
  );
  Counter.built = 0;
  await app.get('/?idle=1');
  assert.equal(Counter.built, 0);
  for (const built of [1, 2]) {
    assert.deepEqual(
      [JSON.parse((await app.get('/')).body), Counter.built],
      [[22, 22, '22 in TestController', true], built],
    );
  }
});

test('plugins share the helpers with the controller', async (t) => {
  const early = plugin('early', {
    routeStartup: ({ helpers, response }) =>
      helpers.counter() && response.setHeader('X-Early', helpers.counter.describe()),
  });
  const app = await bootAction(
    t,
    function () {
      this.helpers.json(this.helpers.counter());
    },
    { ...options, plugins: [early] },
  );
  const { body, headers } = await app.get('/');
  assert.deepEqual([body, headers['x-early']], ['4', '2 in undefined']);
});

test("a module's helper has its hooks run in that module only", async (t) => {
  class Stamp extends ActionHelper {
    postDispatch() {
      this.response.setHeader('X-Stamp', 'yes');
    }
  }
  const controllers = {
    index: controller({
      indexAction() {
        this.json('stamp' in this.helpers);
      },
    }),
  };
  const app = await boot(t, { controllers, modules: { admin: { controllers, helpers: { stamp: Stamp } } } });
  const [outside, inside] = [await app.get('/'), await app.get('/admin')];
  assert.deepEqual([outside.body, outside.headers['x-stamp'], inside.headers['x-stamp']], ['true', undefined, 'yes']);
});

test("an application's helper replaces a built-in one", async (t) => {
  class Wrapped extends ActionHelper {
    direct(data) {
      this.controller.json({ data });
    }
  }
  const app = await bootAction(
    t,
    function () {
      this.helpers.json(1);
    },
    { helpers: { json: Wrapped } },
  );
  assert.equal((await app.get('/')).body, '{"data":1}');
});

test('a misspelt helper, and one that is no helper, are named', async (t) => {
  const app = await bootAction(t, function () {
    this.helpers.redirecter();
  });
  await app.get('/');
  coded('HELPER_NOT_FOUND', 'Did you mean "redirector"?')(app.logged[0].err);
  await assert.rejects(boot(t, { helpers: { odd: class {} } }), coded('HELPER_INVALID', '"odd"'));
});
