import assert from 'node:assert/strict';
import { test } from 'node:test';
import { asFunction, asValue, definePlugin } from 'forecourt';
import { createKernel } from 'forecourt/kernel';
import * as z from 'zod';
import { boot, bootKernel, coded, controller, gate, plugin, until } from '../support/app.js';

const writer = (name, fields?) => plugin(name, { dispatch: ({ response }) => response.write(name) }, fields);
const names = (app) => app.plugins.list().map(({ name }) => name);

test('negative indexes run first, then plugins and listeners without one, then the rest', async (t) => {
  const indexes = { a: 10, b: undefined, c: -1, d: 0, e: undefined, f: -20, g: 9 };
  const app = await bootKernel(
    t,
    Object.entries(indexes).map(([name, stackIndex]) => writer(name, { stackIndex })),
  );
  const off = app.on('dispatch', ({ response }) => response.write('!'));
  assert.equal((await app.get('/')).body, 'fcbe!dga');
  off();
  assert.equal((await app.get('/')).body, 'fcbedga');
  assert.deepEqual(names(app), [...'fcbedga']);
  assert.equal(app.plugins.get('g').stackIndex, 9);
  assert.deepEqual([app.plugins.has('g'), app.plugins.has('z'), app.plugins.get('z')], [true, false, undefined]);
});

const refusals = [
  [[writer('a', { stackIndex: 5 }), writer('b', { stackIndex: 5 })], 'PLUGIN_INDEX_TAKEN', '"b" (index 5)', '"a"'],
  [[writer('a'), writer('a')], 'PLUGIN_NAME_TAKEN', '"a"', 'another name'],
  [[writer('acl', { requires: ['auth'] })], 'PLUGIN_MISSING', '"acl" requires "auth"', 'Register it'],
  [
    [writer('acl', { stackIndex: 20, after: ['auth'] }), writer('auth', { stackIndex: 30 })],
    'PLUGIN_ORDER',
    'PLUGIN_ORDER: "acl" (index 20) needs "auth" (index 30) to run first. Give "acl" an index above 30.',
  ],
  [[writer('acl', { after: ['auth'] }), writer('auth')], 'PLUGIN_ORDER', '"auth" (no index)', 'register it later'],
  [[plugin('acl', { preDispach() {} })], 'HOOK_UNKNOWN', '"acl"', 'Did you mean "preDispatch"?'],
  [[{ name: 'acl', preDispatch() {} }], 'PLUGIN_INVALID', '"acl"', '"preDispatch"'],
  [[{ name: 'acl', hooks: {} }], 'PLUGIN_INVALID', 'not a function'],
  [[{ name: 'acl', hooks: async () => ({}) }], 'PLUGIN_INVALID', 'plain object'],
  [
    [
      {
        name: 'acl',
        hooks: () =>
          new (class {
            preDispatch() {}
          })(),
      },
    ],
    'PLUGIN_INVALID',
    'plain object',
  ],
  [[{ name: 'acl', hooks: () => ({ preDispatch: 'yes' }) }], 'PLUGIN_INVALID', 'of functions'],
  [[{ name: 'acl', modules: 'admin' }], 'PLUGIN_INVALID', '"modules"'],
  [[{ name: 'acl', stackIndex: '5' }], 'PLUGIN_INVALID', 'integer'],
  [[{ name: 'acl', exchange: { scope: () => 1 } }], 'PLUGIN_INVALID', '"scope"'],
  [[{ name: 'acl', exchange: { trail: [] } }], 'PLUGIN_INVALID', 'exchange.trail'],
  [[definePlugin({ name: 'acl' })], 'PLUGIN_INVALID', 'Call the function'],
];

for (const [plugins, code, ...parts] of refusals) {
  test(`the boot is refused with ${code}: ${parts.at(-1)}`, () =>
    assert.rejects(createKernel({ plugins }), coded(code, ...parts)));
}

test('`after` asks nothing of a plugin that is not registered', async (t) => {
  assert.deepEqual(names(await bootKernel(t, [writer('acl', { after: ['auth'] })])), ['acl']);
});

const counter = definePlugin({
  name: 'counter',
  options: z.object({ keep: z.coerce.number().default(1000) }),
  services: ({ keep }) => ({ limit: asFunction(() => keep).singleton() }),
  hooks: ({ limit }, { keep }) => ({ dispatch: ({ response }) => response.write(`${keep + 1}/${limit};`) }),
});

test('options are checked and converted, and reach services and hooks', async (t) => {
  assert.equal((await (await bootKernel(t, [counter({ keep: '5' })])).get('/')).body, '6/5;');
  assert.equal((await (await bootKernel(t, [counter()])).get('/')).body, '1001/1000;');
  await assert.rejects(bootKernel(t, [counter({ keep: 'x' })]), coded('PLUGIN_OPTIONS', 'counter.keep'));
});

test('one plugin can be registered twice under different names', async (t) => {
  const app = await bootKernel(t, [counter({ keep: 1 }), counter({ keep: 2 }, { name: 'early', stackIndex: -1 })]);
  assert.deepEqual(names(app), ['early', 'counter']);
  assert.match((await app.get('/')).body, /^3\/\d;2\/\d;$/);
});

test('a plugin that is registered again gets services made from its new options', async (t) => {
  const app = await bootKernel(t, [counter({ keep: 1 })]);
  await app.plugins.unregister('counter');
  await app.plugins.register(counter({ keep: 7 }));
  assert.equal((await app.get('/')).body, '8/7;');
});

test("the application's service wins over a plugin's", async (t) => {
  const app = await bootKernel(t, [counter({ keep: 1 })], { services: { limit: asValue('own') } });
  assert.equal((await app.get('/')).body, '2/own;');
});

test('`modules` limits request hooks to the modules named at that moment', async (t) => {
  const seen = [];
  const watch = plugin('watch', { preDispatch: ({ request }) => seen.push(request.action) }, { modules: ['Admin'] });
  const app = await boot(t, {
    plugins: [watch],
    controllers: {
      index: controller({
        hopAction() {
          this.forward({ module: 'admin', action: 'inside' });
        },
      }),
    },
    modules: {
      admin: {
        controllers: {
          index: controller({
            insideAction() {
              this.json(1);
            },
          }),
        },
      },
    },
  });
  await app.get('/index/hop');
  await app.get('/ADMIN/index/inside');
  assert.deepEqual(seen, ['inside', 'inside']);
});

test('a request keeps the stack that it began with', async (t) => {
  const { open, opened } = gate();
  let waiting = 0;
  const app = await bootKernel(t, [plugin('slow', { routeStartup: () => ++waiting && opened }), writer('old')]);
  const running = app.get('/');
  await until(() => waiting);
  await app.plugins.unregister('old');
  await app.plugins.register(writer('new'));
  open();
  assert.equal((await running).body, 'old');
  assert.equal((await app.get('/')).body, 'new');
});

test('requests meet a new plugin only when it has booted', async (t) => {
  const { open, opened } = gate();
  const app = await bootKernel(t, [writer('a')]);
  const registering = app.plugins.register(
    plugin('b', { boot: () => opened, dispatch: ({ response }) => response.write('b') }),
  );
  assert.equal((await app.get('/')).body, 'a');
  open();
  await registering;
  assert.equal((await app.get('/')).body, 'ab');
});

test('a refused change leaves the stack as it was', async (t) => {
  const app = await bootKernel(t, [writer('a', { stackIndex: 1 }), writer('b', { requires: ['a'] })]);
  await assert.rejects(app.plugins.register(writer('c', { stackIndex: 1 })), coded('PLUGIN_INDEX_TAKEN'));
  await assert.rejects(app.plugins.register(plugin('c', { nonsense() {} })), coded('HOOK_UNKNOWN'));
  await assert.rejects(app.plugins.register(plugin('c', { boot: () => Promise.reject(new Error('no')) })), /no/);
  await assert.rejects(app.plugins.unregister('a'), coded('PLUGIN_MISSING', '"b" requires "a"'));
  await assert.rejects(app.plugins.unregister('z'), coded('PLUGIN_MISSING', '"z"'));
  assert.throws(() => app.on('nonsense', () => {}), coded('HOOK_UNKNOWN'));
  assert.deepEqual(names(app), ['b', 'a']);
  assert.equal((await app.get('/')).body, 'ba');
});

function lifetimes(trace, ...list) {
  return list.map((name) => plugin(name, { boot: () => trace.push(`+${name}`), close: () => trace.push(`-${name}`) }));
}

test('plugins boot in order, and close once, in reverse, before services are disposed', async (t) => {
  const trace = [];
  const services = {
    pool: asFunction(() => ({}))
      .singleton()
      .disposer(() => trace.push('pool')),
  };
  const faulty = plugin('faulty', { close: () => Promise.reject(new Error('stuck')) });
  const app = await bootKernel(t, [...lifetimes(trace, 'a', 'b', 'c'), faulty], { services });
  await app.plugins.unregister('b');
  await Promise.all([app.close(), app.close()]);
  assert.deepEqual(trace, ['+a', '+b', '+c', '-b', '-c', '-a', 'pool']);
  assert.deepEqual(app.errors.map(String), ['Error: stuck']);
});

test('a failed boot closes what had booted', async () => {
  const trace = [];
  const [a, b, c] = lifetimes(trace, 'a', 'b', 'c');
  const faulty = plugin('faulty', { boot: () => assert.fail('no database'), close: () => trace.push('-faulty') });
  await assert.rejects(createKernel({ plugins: [a, b, faulty, c] }), /no database/);
  assert.deepEqual(trace, ['+a', '+b', '-b', '-a']);
});
