import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { createApp, definePlugin, standardPlugins } from 'forecourt';
import { boot, bootAction, coded, plugin, project } from '../../support/app.js';

const imports = "import { ActionHelper, Controller, definePlugin } from 'forecourt';";
const saying = (text) =>
  `${imports} export default class extends Controller { indexAction() { this.response.write(${text}); } }`;
const marking = (name) =>
  `${imports} export default definePlugin({ name: '${name}', hooks: () => ({ send: ({ response }) => response.appendHeader('X-Ran', '${name}') }) });`;

test('an application is found by convention, in TypeScript and JavaScript', async (t) => {
  const root = project(t, {
    'application/controllers/BaseController.ts': `${imports} export abstract class Base extends Controller { indexAction(): object { return { who: this.helpers.whoAmI() }; } }`,
    'application/controllers/IndexController.ts':
      "import { Base } from './BaseController.js'; export default class extends Base {}",
    'application/controllers/Office/NightShiftController.js': saying("'night '"),
    'application/controllers/IndexController.php': '<?php',
    'application/controllers/IndexController.test.ts': 'throw 1',
    'application/controllers/IndexController.d.ts': 'throw 1',
    'application/controllers/notes.ts': 'throw 1',
    'application/controllers/helpers/WhoAmI.js': `${imports} export default class extends ActionHelper { direct() { return 'site'; } }`,
    'application/views/scripts/index/index.liquid': 'home of {{ who }}',
    'application/views/scripts/office/night-shift/index.liquid': 'shift',
    'application/layouts/scripts/layout.liquid': '[{{ content }}]',
    'application/plugins/b.js': marking('b'),
    'application/plugins/a/index.js': marking('a'),
    'application/modules/Admin/controllers/IndexController.js': saying('this.helpers.whoAmI()'),
    'application/modules/Admin/controllers/helpers/who-am-i.js': `${imports} export default class extends ActionHelper { direct() { return 'admin'; } }`,
    'application/modules/Admin/views/scripts/index/index.liquid': ' page',
    'application/modules/Admin/plugins/only.js': marking('only'),
  });
  const app = await boot(t, { root: pathToFileURL(root) });
  const answer = async (url) => {
    const { body, headers } = await app.get(url);
    return `${body} ${headers['x-ran']}`;
  };
  assert.equal(await answer('/'), '[home of site] a, b');
  assert.equal(await answer('/office_night-shift'), '[night shift] a, b');
  assert.equal(await answer('/admin'), '[admin page] a, b, only');
  assert.equal((await app.get('/base')).status, 404);
});

test('the controller folder can be renamed, and a module folder can be the default module', async (t) => {
  const root = project(t, { 'application/modules/site/pages/IndexController.js': saying("'site'") });
  const dispatcher = { controllerDirectoryName: 'pages', defaultModule: 'site' };
  const app = await boot(t, { root, resources: { dispatcher, viewRenderer: { enabled: false } } });
  assert.equal((await app.get('/')).body, 'site');
});

test('a plugin can bring a module of its own', async (t) => {
  const directory = project(t, {
    'application/controllers/IndexController.js': saying("'audit '"),
    'application/views/scripts/index/index.liquid': 'trail',
  });
  const app = await boot(t, {
    plugins: [plugin('audit', { boot: ({ modules }) => modules.add('audit', { directory }) })],
  });
  assert.equal((await app.get('/audit')).body, 'audit trail');
});

const broken = [
  [
    { 'controllers/WishController.js': 'export default {};' },
    'CONTROLLER_INVALID',
    'WishController.js',
    'default export',
  ],
  [
    { 'controllers/WishController.js': `${imports} export class Wish extends Controller {}` },
    'CONTROLLER_INVALID',
    'WishController.js',
    'default export',
  ],
  [
    { 'controllers/Wish_ListController.js': saying("''") },
    'CONTROLLER_INVALID',
    'Wish_ListController.js',
    'letters and digits',
  ],
  [{ 'controllers/WishController.ts': 'export default class {' }, 'FILE_FAILED', 'WishController.ts'],
  [{ 'controllers/WishController.ts': '', 'controllers/WishController.js': '' }, 'FILE_DUPLICATE', 'WishController.ts'],
  [{ 'controllers/WishController.js': '@role()\nexport default class {}' }, 'FILE_FAILED', 'static annotations'],
  [{ 'controllers/helpers/Odd.js': 'export default 1;' }, 'HELPER_INVALID', 'Odd.js'],
  [{ 'plugins/auth.js': 'export default class Auth {}' }, 'PLUGIN_INVALID', 'auth.js'],
  [
    { 'package.json': '{}', 'controllers/WishController.ts': saying("''") },
    'NOT_ESM',
    '"type": "module"',
    join('application', 'package.json'),
  ],
];

for (const [files, code, ...parts] of broken) {
  test(`the boot stops with ${code} for ${Object.values(files)[0].slice(-30) || 'twin files'}`, async (t) => {
    const root = project(
      t,
      Object.fromEntries(Object.entries(files).map(([path, text]) => [`application/${path}`, text])),
    );
    await assert.rejects(boot(t, { root }), coded(code, ...parts));
  });
}

test('wrong arguments are named', async (t) => {
  await assert.rejects(createApp({ root: 'no-such-folder' }), coded('FOLDER_MISSING', 'no-such-folder'));
  await assert.rejects(createApp({ plugin: [] }), coded('CONFIG_INVALID', 'Did you mean "plugins"?'));
  await assert.rejects(
    createApp({ plugins: [definePlugin({ name: 'audit' })] }),
    coded('PLUGIN_INVALID', 'plugins[0]'),
  );
  await assert.rejects(
    boot(t, { resources: { layout: { enabled: 'maybe' } } }),
    coded('CONFIG_INVALID', 'resources.layout.enabled'),
  );
  await assert.rejects(
    boot(t, { resources: { errorHandler: { throwExceptions: 2 } } }),
    coded('PLUGIN_OPTIONS', 'errorHandler.throwExceptions'),
  );
});

test("resources are merged over a plugin's options, and can move or remove it", async (t) => {
  let given;
  const audit = definePlugin({ name: 'audit', hooks: (_, options) => (given = options) && {} });
  const resources = { audit: { limits: { b: 3 }, stackIndex: '20000' }, layout: { enabled: 'off' } };
  const app = await boot(t, { plugins: [audit({ keep: 1, limits: { a: 1, b: 2 } })], resources });
  assert.deepEqual(given, { keep: 1, limits: { a: 1, b: 3 } });
  assert.deepEqual([app.plugins.list().at(-1).name, app.plugins.has('layout')], ['audit', false]);
});

test('a resource or module name that leads nowhere is a warning', async (t) => {
  const app = await boot(t, {
    resources: { ruoter: {} },
    modules: { admin: {} },
    plugins: [plugin('auth', {}, { modules: ['admn'] })],
  });
  assert.match(app.logged[0].msg, /resources.ruoter .* Did you mean "router"\?/);
  assert.match(app.logged[1].msg, /"auth" .* "admn".* Did you mean "admin"\?/);
});

test("a plugin's options outside `resources` are a warning", async (t) => {
  const warnings = [];
  const log = { destination: { write: (line) => warnings.push(line) } };
  const app = await createApp({ config: { router: { baseUrl: '/shop' }, resources: { log } } });
  t.after(() => app.close());
  assert.match(warnings.join(), /Move it to config.resources.router/);
});

for (const { name } of standardPlugins()) {
  test(`"${name}" has its own entry, and can be removed`, async (t) => {
    assert.equal((await import(`forecourt/plugins/${name}`)).default().name, name);
    const dependantsOf = (needed) =>
      standardPlugins().flatMap((it) => (it.requires?.includes(needed) ? [it, ...dependantsOf(it.name)] : []));
    const dependants = dependantsOf(name);
    const resources = Object.fromEntries([{ name }, ...dependants].map((it) => [it.name, { enabled: false }]));
    const plugins = name === 'router' ? [plugin('home', { route: ({ request }) => request.rewrite({}) })] : [];
    const app = await bootAction(
      t,
      function () {
        this.json('served');
      },
      { resources, plugins },
    );
    const { status, body } = await app.get('/');
    assert.deepEqual(
      [app.plugins.has(name), status, body],
      name === 'dispatcher' ? [false, 404, ''] : [false, 200, '"served"'],
    );
  });
}
