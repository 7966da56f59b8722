import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { asValue, createApp } from 'forecourt';
import { boot, coded, project } from '../../support/app.js';

/** A project with these bootstrap files, by folder. Their steps write to `trace`. */
async function withSteps(t, sources, files = {}) {
  const bootstraps = Object.entries(sources).map(([folder, steps]) => [
    `application/${folder}/bootstrap.js`,
    `import { trace } from '#trace';
     const traced = (name, needs) => ({ needs, run: async () => (trace.push(name), name), stop: (it) => trace.push('stop ' + it) });
     export default { ${steps} };`,
  ]);
  const root = project(t, {
    'package.json': '{ "type": "module", "imports": { "#trace": "./trace.js" } }',
    'trace.js': 'export const trace = [];',
    ...Object.fromEntries(bootstraps),
    ...files,
  });
  const { trace } = await import(pathToFileURL(join(root, '../trace.js')).href);
  return { root, trace };
}

const site = {
  '.': `mail: traced('mail', ['db']), cache: traced('cache', ['db']), db: traced('db'), both: ({ mail, cache }) => mail + cache`,
  'modules/back-office': `menu: traced('menu', ['db', 'cache']), db: traced('own db', ['db'])`,
};

test('steps run once after what they need, leave their results in the container, and stop in reverse', async (t) => {
  const { root, trace } = await withSteps(t, site);
  const app = await boot(t, { root });
  const started = ['db', 'mail', 'cache', 'own db', 'menu'];
  assert.deepEqual(trace.splice(0), started);
  assert.deepEqual([app.services.both, app.services.backOfficeDb], ['mailcache', 'own db']);
  await app.close();
  assert.deepEqual(
    trace,
    started.toReversed().map((name) => `stop ${name}`),
  );
});

test("a step's result reaches services and plugins, and a step can use the config and the router", async (t) => {
  const { root } = await withSteps(
    t,
    {
      '.': `db: async ({ config }) => config.dsn, routes: ({ router }) => void router.add('x', { route: 'hello', defaults: { controller: 'db' } })`,
    },
    {
      'application/configs/application.ini': '[production]\ndsn = "sqlite:shop"\nservices.store = "./Store.js"',
      'application/Store.js': 'export default class { constructor({ db }) { this.db = db; } }',
      'application/controllers/DbController.js': `
        import { Controller } from 'forecourt';
        export default class extends Controller { indexAction() { this.json(this.exchange.services.store); } }`,
    },
  );
  assert.equal((await (await boot(t, { root })).get('/hello')).body, '{"db":"sqlite:shop"}');
});

test('a script runs only the steps that it needs, and serves nothing', async (t) => {
  const { root, trace } = await withSteps(t, site, {
    'application/plugins/warm.js': `
      import { definePlugin } from 'forecourt';
      export default definePlugin({ name: 'warm', hooks: ({ cache }) => ({ boot: () => cache.length }) });`,
  });
  const app = await boot(t, { root, steps: ['mail'] });
  assert.equal(app.services.mail, 'mail');
  assert.equal((await app.get('/')).status, 500);
  await app.close();
  assert.deepEqual(trace, ['db', 'mail', 'stop mail', 'stop db']);
  await assert.rejects(boot(t, { root, steps: ['mial'] }), coded('STEP_INVALID', 'Did you mean "mail"'));
  await assert.rejects(boot(t, { root, steps: 'mail' }), coded('CONFIG_INVALID', "steps: ['name']"));
});

test('a service given in code stands in for a step', async (t) => {
  const { root, trace } = await withSteps(t, site);
  const app = await boot(t, { root, steps: ['mail'], services: { db: asValue('fake') } });
  assert.deepEqual([trace, app.services.db], [['mail'], 'fake']);
});

test('a cycle is reported with its whole chain, before any step runs', async (t) => {
  const { root, trace } = await withSteps(t, {
    '.': `fine: traced('fine'), a: traced('a', ['b']), b: traced('b', ['shop.c'])`,
    'modules/shop': `c: traced('c', ['a'])`,
  });
  await assert.rejects(boot(t, { root }), coded('STEP_CYCLE', 'a → b → shop.c → a'));
  assert.deepEqual(trace, []);
});

test('whatever makes a boot fail, what had started is stopped in reverse', async (t) => {
  const failingPlugin = `
    import { definePlugin } from 'forecourt';
    export default definePlugin({ name: 'late', hooks: () => ({ boot() { throw new Error('no luck'); } }) });`;
  for (const [step, files, expected] of [
    [`c: { run: () => new Promise(() => {}), timeout: 5 }`, {}, coded('STEP_TIMEOUT', '"c"', '5 ms')],
    [`c() { throw new Error('no luck'); }`, {}, coded('STEP_FAILED', '"c"', 'no luck')],
    ['c: ({ d }) => d, d: () => 1', {}, coded('STEP_FAILED', '"d"', '"needs"')],
    [`router: () => 'mine'`, {}, coded('STEP_INVALID', '"router" is a service already')],
    ['', { 'application/plugins/late.js': failingPlugin }, /no luck/],
  ]) {
    const { root, trace } = await withSteps(t, { '.': `a: traced('a'), b: traced('b'), ${step}` }, files);
    await assert.rejects(boot(t, { root }), expected);
    assert.deepEqual(trace, ['a', 'b', 'stop b', 'stop a']);
  }
});

test('a step that fails to stop does not keep the earlier ones running', async (t) => {
  const { root, trace } = await withSteps(t, {
    '.': `a: traced('a'), b: { run() {}, stop() { throw new Error('stuck'); } }`,
  });
  const app = await createApp({ root });
  await assert.rejects(app.close(), ({ errors }) => coded('STEP_FAILED', '"b"', 'stuck')(errors[0]));
  assert.deepEqual(trace, ['a', 'stop a']);
});

test('a malformed step is named', async (t) => {
  for (const step of [
    'a: 3',
    'a: { run() {}, need: ["b"] }',
    'a: { run() {}, needs: "b" }',
    'a: { run() {}, needs: ["b"] }',
  ]) {
    const { root } = await withSteps(t, { '.': step });
    await assert.rejects(boot(t, { root }), coded('STEP_INVALID', '"a"'));
  }
});

test("a script boots although the config names an action of a plugin's module", async (t) => {
  const { root } = await withSteps(t, site);
  const resources = { maintenance: { action: { module: 'status', controller: 'index', action: 'down' } } };
  assert.equal((await boot(t, { root, resources, steps: ['mail'] })).services.mail, 'mail');
  await assert.rejects(boot(t, { root, resources }), coded('PLUGIN_OPTIONS', 'maintenance.action'));
});
