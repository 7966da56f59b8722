import assert from 'node:assert/strict';
import { test } from 'node:test';
import { asFunction } from 'forecourt';
import { boot, controller, plugin } from '../support/app.js';

async function site(t, script, refuse?) {
  const ran = [];
  const count = { disposed: 0 };
  const widgets = controller({
    basketAction() {
      this.exchange.services.unit.push('widget');
      this.response.setHeader('X-Widget', 'yes');
      this.response.status = 202;
      return {
        title: 'Basket',
        size: this.getParam('size'),
        user: this.exchange.user,
        unit: this.exchange.services.unit,
      };
    },
    secretAction() {
      ran.push('secret');
    },
    leaveAction() {
      this.redirect('/elsewhere');
    },
    hopAction() {
      this.forward({ action: 'secret' });
    },
    dataAction() {
      this.json('<');
    },
  });
  const index = controller({
    indexAction() {
      this.exchange.services.unit.push('page');
      return { title: 'Page', own: 'own' };
    },
  });
  const auth = plugin(
    'auth',
    {
      routeStartup: (exchange) => (exchange.user = exchange.request.getParam('user')),
      guard: (exchange) => exchange.target.action === 'secret' && !exchange.user && refuse(exchange),
    },
    { exchange: { user: () => undefined } },
  );
  const views = {
    'widgets/basket':
      "{% head_title title %}<b>{{ size }} {{ user }} {{ unit | join }}{{ own }}{% partial 'row' %}</b>",
    'widgets/secret': 'SECRET',
    row: '.',
  };
  const app = await boot(t, {
    services: {
      unit: asFunction(() => [])
        .scoped()
        .disposer(() => count.disposed++),
    },
    plugins: [auth],
    controllers: { index },
    views: { 'index/index': script, row: 'wrong' },
    modules: { shop: { controllers: { widgets }, views } },
    layouts: { layout: '{% head_title %}{{ title }}[{{ content }}]' },
  });
  return Object.assign(app, { ran, count });
}

test("it embeds another action's output, which shares the visitor, the scope and the head, but not variables or headers", async (t) => {
  const app = await site(t, "{% action 'basket', 'widgets', 'shop', size: '<' %}");
  const { status, body, headers } = await app.get('/?user=Ada');
  assert.equal(body, '<title>Basket</title>Page[<b>&lt; Ada page widget.</b>]');
  assert.deepEqual([status, headers['x-widget'], app.count.disposed], [200, undefined, 1]);
});

for (const [way, refuse] of Object.entries({
  throws: ({ ctx }) => ctx.throw(403),
  forwards: ({ request }) => request.forward({ action: 'basket' }),
  redirects: ({ helpers }) => helpers.redirector.gotoUrl('/login'),
  "uses Koa's ctx": ({ ctx }) => ctx.redirect('/login'),
})) {
  test(`an action whose guard ${way} does not run, and the page goes on without it`, async (t) => {
    const app = await site(t, "{% action 'SECRET.', 'widgets', 'shop' %}", refuse);
    const { status, body, headers } = await app.get('/');
    assert.deepEqual([status, body, headers.location, app.ran], [200, '<title></title>Page[]', undefined, []]);
    assert.match((await app.get('/?user=Ada')).body, /SECRET/);
  });
}

test('one that redirects or forwards gives nothing, and JSON comes as text', async (t) => {
  const app = await site(
    t,
    ['leave', 'hop', 'data'].map((action) => `{% action '${action}', 'widgets', 'shop' %}`).join(''),
  );
  const { body, headers } = await app.get('/');
  assert.deepEqual(
    [body, headers['content-type'], app.ran],
    ['<title></title>Page[&#34;&lt;&#34;]', 'text/html; charset=utf-8', []],
  );
});
