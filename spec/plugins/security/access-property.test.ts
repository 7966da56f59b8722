import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { authorize } from 'forecourt';
import { bootWithLogin } from '../../support/access.js';
import { controller, plugin } from '../../support/app.js';

const destinations = [
  ['default', 'top-secret', 'show-all'],
  ['default', 'mixed', 'hidden-one'],
  ['admin', 'index', 'index'],
  ['admin', 'no-such', 'thing'],
  ['vault', 'index', 'index'],
  ['default', 'mixed', 'open'],
];
const spelling = fc.constantFrom(
  (it) => it,
  (it) => it.toUpperCase(),
  (it) => it.replace('-', '.'),
  (it) => it.replace('-', '--'),
  (it) => it.replace(/-(.)/, (_, letter) => letter.toUpperCase()),
  (it) => `%${it.charCodeAt(0).toString(16)}${it.slice(1)}`,
  (it) => `${it}-`,
  (it) => `${it} `,
);
const destination = fc
  .tuple(fc.constantFrom(...destinations), spelling, spelling, spelling)
  .map(([[module, controller, action], a, b, c]) => ({
    module: a(module),
    controller: b(controller),
    action: c(action),
  }));
const move = fc.record({
  at: fc.constantFrom('routeShutdown', 'preDispatch', 'guard', 'postDispatch', 'init', 'action'),
  how: fc.constantFrom('forward', 'rewrite', 'stack', 'embed', 'throw'),
  to: destination,
});

test('whatever the spelling and the way there, a protected action runs for an admin and never for a guest', async (t) => {
  const ran = [];
  const play = (at, exchange) => {
    const moves = (exchange.ctx.state.moves ??= JSON.parse(exchange.request.headers['x-moves'] ?? '[]'));
    const next = moves.findIndex((it) => it.at === at);
    if (next < 0) return;
    const [{ how, to }] = moves.splice(next, 1);
    if (how === 'throw') throw new Error('planned');
    if (how === 'stack') exchange.actionStack.push(to);
    else if (how === 'embed') return exchange.view.helpers.action(to.action, to.controller, to.module);
    else exchange.request[how](to);
  };
  function init() {
    return play('init', this.exchange);
  }
  function protectedAction() {
    ran.push(Object.values(this.exchange.target).slice(0, 2).join('/'));
    this.response.body = 'protected';
  }
  async function openAction() {
    await play('action', this.exchange);
    this.response.body = 'open';
  }
  const hooks = ['routeShutdown', 'preDispatch', 'guard', 'postDispatch'].map((at) => [at, (it) => play(at, it)]);
  const index = controller({ init, indexAction: protectedAction });
  const app = await bootWithLogin(t, {
    plugins: [-20_000, 50].map((stackIndex) =>
      plugin(`at ${stackIndex}`, stackIndex > 0 ? Object.fromEntries(hooks) : { guard: (it) => play('guard', it) }, {
        stackIndex,
      }),
    ),
    controllers: {
      'top-secret': controller(
        { init, showAllAction: protectedAction, actionMissing: protectedAction },
        { controller: [authorize()] },
      ),
      mixed: controller({ init, openAction, hiddenOneAction: protectedAction }, { hiddenOneAction: [authorize()] }),
    },
    modules: { admin: { controllers: { index } }, vault: { controllers: { index } } },
    resources: {
      log: { level: 'silent' },
      dispatcher: { useDefaultControllerAlways: true, useCaseSensitiveActions: true },
      auth: { protect: ['admin'] },
      acl: {
        roles: { guest: '', admin: 'guest' },
        resources: { default: '', admin: '', vault: '' },
        allow: [{ resource: ['default', 'admin'] }, { role: 'admin' }],
      },
    },
  });
  const [guest, admin] = [await app.as(), await app.as('ada')];
  const reached = new Set();

  await fc.assert(
    fc.asyncProperty(fc.option(destination, { freq: 2 }), fc.array(move, { maxLength: 4 }), async (start, moves) => {
      const url = start ? `/${Object.values(start).join('/').replaceAll(' ', '%20')}` : '/mixed/open';
      const headers = { 'x-moves': JSON.stringify(moves) };
      await guest.get(url, headers);
      assert.deepEqual(ran, []);
      await admin.get(url, headers);
      if (ran.splice(0).length > 0) reached.add(start ? 'url' : moves.length === 1 ? moves[0].how : 'several');
    }),
    { seed: 20261, numRuns: 600 },
  );
  assert.deepEqual([...reached].sort(), ['embed', 'forward', 'rewrite', 'several', 'stack', 'url']);
});
