import assert from 'node:assert/strict';
import { test } from 'node:test';
import { boot, coded, controller, plugin, project, sayNames } from '../../support/app.js';
import { bootIni, warningsOf } from '../../support/ini.js';

const front = (...lines) => lines.map((line) => `resources.frontController.${line}`).join('\n');
const saying = (expression, action = 'index') => `
  import { Controller } from 'forecourt';
  export default class extends Controller { ${action}Action() { this.response.body = String(${expression}); } }`;
const marking = (name) => `
  import { definePlugin } from 'forecourt';
  export default definePlugin({ name: '${name}', hooks: () => ({ routeStartup: ({ ctx }) => ctx.append('X-Ran', '${name}') }) });`;
const bodies = (app, ...urls) => Promise.all(urls.map(async (url) => (await app.get(url)).body));

test('controller and module directories add up, in either order', async (t) => {
  const lines = [
    'controllerDirectory = APPLICATION_PATH "/site/pages"',
    'moduleDirectory = APPLICATION_PATH "/parts"',
    'moduleControllerDirectoryName = handlers',
  ];
  const files = {
    'site/pages/IndexController.js': saying('"site"'),
    'parts/shop/handlers/IndexController.js': saying('"shop"'),
  };
  for (const order of [lines, lines.toReversed()]) {
    const app = await bootIni(t, `${front(...order)}\nresources.modules[] =`, files);
    assert.deepEqual([await bodies(app, '/', '/shop'), warningsOf(app)], [['site', 'shop'], []]);
  }
});

test('defaults, the base URL and throwExceptions reach their plugins, whatever their case', async (t) => {
  const app = await bootIni(
    t,
    `resources.FrontController.DEFAULTMODULE = shop
     resources.frontcontroller.defaultcontrollername = home
     ${front('defaultAction = start', 'baseurl = "/old"', 'throwExceptions = On')}`,
    {},
    { modules: { shop: { controllers: { home: controller({ startAction: sayNames }) } } } },
  );
  assert.deepEqual(await bodies(app, '/old/'), ['shop/home/start']);
  assert.equal(app.plugins.get('errorHandler').given.throwExceptions, '1');
});

test('params are readable from controllers and plugins, and action helpers come from the paths named', async (t) => {
  let seen;
  const reader = plugin('reader', { boot: ({ invokeArgs }) => void (seen = invokeArgs.tier) });
  const app = await bootIni(
    t,
    front('params.tier = gold', 'actionHelperPaths.Shop_Helper = APPLICATION_PATH "/lib"'),
    {
      'controllers/IndexController.js': saying('this.helpers.shout(this.exchange.services.invokeArgs.tier)'),
      'lib/Shout.js': `
        import { ActionHelper } from 'forecourt';
        export default class extends ActionHelper { direct(text) { return text.toUpperCase(); } }`,
    },
    { plugins: [reader] },
  );
  assert.deepEqual([seen, ...(await bodies(app, '/'))], ['gold', 'GOLD']);
});

test('the view, layout, router, navigation and locale resources are translated', async (t) => {
  const app = await bootIni(
    t,
    `resources.view.doctype = XHTML1_STRICT
     resources.view.encoding = "UTF-8"
     resources.view.helperPath.Shop_View_Helper = APPLICATION_PATH "/lib"
     resources.layout.layoutPath = APPLICATION_PATH "/frames"
     resources.layout.layout = site
     resources.locale.default = de_DE
     resources.locale.force = true
     resources.router.routes.about.type = "Zend_Controller_Router_Route_Static"
     resources.router.routes.about.route = about
     resources.router.routes.about.defaults.controller = index
     resources.router.routes.about.defaults.action = index
     resources.navigation.pages.about.label = About
     resources.navigation.pages.about.route = about`,
    {
      'frames/site.liquid': '{% doctype %}{% menu %}{{ content }}',
      'views/scripts/index/index.liquid': '{% stamp %} {{ tongue }}',
      'lib/Stamp.js': `
        import { ViewHelper } from 'forecourt';
        export default class extends ViewHelper { direct() { return 'stamped'; } }`,
    },
    {
      controllers: {
        index: controller({
          indexAction() {
            return { tongue: this.exchange.locale.name };
          },
        }),
      },
    },
  );
  const { body } = await app.get('/about', { 'accept-language': 'en' });
  assert.match(body, /XHTML 1\.0 Strict.*<a [^>]*href="\/about"[^>]*>About<\/a>.*stamped de.DE$/s);
  assert.deepEqual(warningsOf(app), []);
});

test('what only PHP can use is listed once, and unknown names get the nearest known one', async (t) => {
  const app = await bootIni(
    t,
    `phpSettings.display_errors = 0
     includePaths.library = "../library"
     autoloaderNamespaces[] = Shop_
     pluginPaths.Shop_Resource = "Shop/Resource"
     ${front('params.prefixDefaultModule = 1', 'returnResponse = 1', 'basUrl = "/x"')}
     resources.layuot.layout = site
     resources.router.baseUlr = "/x"`,
  );
  const listed = app.logged.filter(({ msg }) => msg.startsWith('Only PHP'));
  assert.equal(listed.length, 1);
  assert.match(
    listed[0].msg,
    /phpSettings, includePaths, autoloaderNamespaces, pluginPaths, prefixDefaultModule, returnResponse\./,
  );
  assert.deepEqual(
    warningsOf(app).map((it) => /application\.ini:(\d+):.*Did you mean "(\w+)"/.exec(it)?.slice(1)),
    [
      ['8', 'baseUrl'],
      ['9', 'layout'],
      ['10', 'baseUrl'],
    ],
  );
});

test('a listed plugin that nothing supplies stops the boot, until it is supplied or waived', async (t) => {
  const listed = front('plugins.auth = Shop_Plugin_Auth');
  const waiver = front('waive[] = "Shop_Plugin_Auth"');
  await assert.rejects(bootIni(t, listed), coded('CLASS_MISSING', 'application.ini:2', 'plugins/Auth.ts', waiver));
  await assert.rejects(bootIni(t, listed, { 'plugins/Auth.js': 'export default {}' }), coded('PLUGIN_INVALID'));
  assert.equal((await (await bootIni(t, `${listed}\n${waiver}`)).get('/')).status, 404);

  for (const file of ['Auth.js', 'auth/index.js', 'Shop_Plugin_Auth.js']) {
    const app = await bootIni(t, listed, { [`plugins/${file}`]: marking('auth') });
    assert.equal((await app.get('/')).headers['x-ran'], 'auth');
  }
});

test('one file does not stand for two classes', async (t) => {
  await assert.rejects(
    bootIni(t, front('plugins[] = Shop_Plugin_Auth', 'plugins[] = Admin_Plugin_Auth'), {
      'plugins/Auth.js': marking('auth'),
    }),
    coded('CLASS_MISSING', 'Admin_Plugin_Auth', 'stands for Shop_Plugin_Auth'),
  );
});

test('all the missing classes are reported at once', async (t) => {
  const lines = `${front('plugins[] = Shop_Plugin_A', 'plugins[] = Shop_Plugin_B')}\nresources.router.routes.x.type = Shop_Route_C`;
  await assert.rejects(bootIni(t, lines), coded('CLASS_MISSING', 'Shop_Plugin_A', 'Shop_Plugin_B', 'Shop_Route_C'));
});

test('a file that supplies a class runs only in the environments that list it, waived or not', async (t) => {
  const lines = `
    ${front('plugins.auth = Shop_Plugin_Auth', 'waive[] = Shop_Plugin_Auth')}
    [development : production]
    ${front('plugins.auth =', 'plugins.debug.class = Shop_Plugin_Debug')}
    resources.router.routes.x.type = Shop_Route_Probe`;
  const files = {
    ...Object.fromEntries(['Auth', 'Debug', 'Unlisted'].map((name) => [`plugins/${name}.js`, marking(name)])),
    'plugins/Probe.js': 'export default () => ({ match() {} });',
  };
  for (const [env, expected] of [
    ['production', 'Auth, Unlisted'],
    ['development', 'Debug, Unlisted'],
  ])
    assert.equal((await (await bootIni(t, lines, files, { env })).get('/')).headers['x-ran'], expected);
});

test('config that would be overlooked is a warning', async (t) => {
  const singular = await bootIni(t, 'resource.frontController.plugins[] = Shop_Plugin_Auth');
  assert.match(warningsOf(singular).join(), /application\.ini:2: .*Did you mean "resources"/);
  const misplaced = await boot(t, { root: project(t, { 'application/config/application.ini': '' }) });
  assert.match(warningsOf(misplaced).join(), /application\.ini was not read.*"configs"/);
  const broken = await bootIni(t, '[development]\na = 1\na.b = 2');
  assert.match(warningsOf(broken).join(), /"development" cannot be read.*application\.ini:4/);
});

test("listed plugins run in the list's order or at their stack index, and a module's runs everywhere", async (t) => {
  const app = await bootIni(
    t,
    front(
      'plugins.z = Shop_Plugin_Z',
      'plugins.m = Admin_Plugin_M',
      'plugins.a = Shop_Plugin_A',
      'plugins.first.class = Shop_Plugin_First',
      'plugins.first.stackIndex = -5',
    ),
    {
      ...Object.fromEntries(['A', 'Z', 'First'].map((name) => [`plugins/${name}.js`, marking(name)])),
      'modules/admin/plugins/M.js': marking('M'),
    },
  );
  assert.equal((await app.get('/')).headers['x-ran'], 'First, Z, M, A');
});

test('a custom route class is supplied or waived in the same way', async (t) => {
  const lines = 'resources.router.routes.old.type = Shop_Route_Legacy\nresources.router.routes.old.route = "/old.php"';
  const controllers = { legacy: controller({ indexAction: sayNames }) };
  await assert.rejects(bootIni(t, lines), coded('CLASS_MISSING', 'application.ini:2', 'plugins/Legacy.ts'));

  const source = `export default ({ route }) => ({ match: ({ segments }) => '/' + segments.join('/') === route && { params: { controller: 'legacy' } } });`;
  const supplied = await bootIni(t, lines, { 'plugins/Legacy.js': source }, { controllers });
  assert.deepEqual(await bodies(supplied, '/old.php'), ['default/legacy/index']);
  const waived = await bootIni(t, `${lines}\n${front('waive[] = Shop_Route_Legacy')}`, {}, { controllers });
  assert.equal((await waived.get('/old.php')).status, 404);
});

test('a refused option or route is reported with its line', async (t) => {
  for (const [lines, ...fault] of [
    ['a = 1\nresources.input.maxFields = lots', 'PLUGIN_OPTIONS', 'maxFields'],
    ['a = 1\nresources.layout.enabled = maybe', 'CONFIG_INVALID', 'enabled'],
    ['a = 1\nresources.layout.stackIndex = 100', 'PLUGIN_INDEX_TAKEN', 'layout'],
    ['a = 1\nresources.router.routes.x.type = regexp', 'ROUTE_INVALID', '"x"'],
    [`a = 1\n${front('plugins.a.stackIndex = 1')}`, 'CONFIG_INVALID', 'plugins.a'],
  ])
    await assert.rejects(bootIni(t, lines), coded(...fault, 'application.ini:3'));
});

test("a resource or a service of the application's own does not turn on the plugin of that name", async (t) => {
  const step = { 'bootstrap.js': 'export default { redis: ({ config }) => config.resources.redis.url };' };
  const own = await bootIni(t, 'resources.redis.url = "tcp://cache"', step);
  assert.deepEqual([own.plugins.has('redis'), own.services.redis], [false, 'tcp://cache']);
  assert.match(warningsOf(own).join(), /a service or step has its name/);
  const foreign = await bootIni(t, 'resources.redis.host = cache\nresources.canonical = off');
  assert.deepEqual([foreign.plugins.has('redis'), foreign.plugins.has('canonical')], [false, false]);
  assert.match(warningsOf(foreign).join(), /"redis" stays off, as it has no option "host"/);
});
