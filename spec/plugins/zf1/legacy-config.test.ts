import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { after, test } from 'node:test';
import fc from 'fast-check';
import { legacy } from 'forecourt/plugins/legacy';
import { boot, coded, controller, sayNames } from '../../support/app.js';
import { bootIni, warningsOf } from '../../support/ini.js';

const php = createServer((req, res) => res.end(`php ${req.url}`)).unref();
await once(php.listen(0, '127.0.0.1'), 'listening');
after(() => php.close().closeAllConnections());
const url = `http://127.0.0.1:${php.address().port}`;

const inFront = (t, lines, files = {}, options = {}) =>
  bootIni(t, lines, files, { resources: { legacy: { url } }, ...options });
const ported = { controllers: { boats: controller({ showAction: sayNames }) } };

async function assertPassesThrough(app, paths = ['/', '/boats/7', '/shop/index/index?a=1']) {
  for (const path of paths) assert.equal((await app.get(path)).body, `php ${path}`);
}

function assertOneWarning(app, ...parts) {
  const warnings = warningsOf(app);
  assert.equal(warnings.length, 1, warnings.join('\n'));
  for (const part of parts) assert.ok(warnings[0].includes(part), `"${part}" is not in: ${warnings[0]}`);
}

const route = (...lines) => lines.map((line) => `resources.router.routes.boat.${line}`).join('\n');
const cyrillic = Buffer.from('[production]\ntitle = "\xcb\xee\xe4\xea\xe8"', 'latin1');

/** What the warning names, the config, its files, and the error that it is without a PHP site. */
const harmless = [
  ['resources.db.adapter', 'resources.db.adapter = oracle\nresources.db.params.host = x', {}, 'PLUGIN_OPTIONS'],
  ['resources.session.saveHandler', 'resources.session.saveHandler.class = Shop_Sessions', {}, 'PLUGIN_OPTIONS'],
  ['resources.view.doctype', 'resources.view.doctype = "<!DOCTYPE harbour>"', {}, 'PLUGIN_OPTIONS'],
  ['resources.locale.default', 'resources.locale.default = "nb_NO.UTF-8"', {}, 'PLUGIN_OPTIONS'],
  ['resources.locale.force', 'resources.locale.force = always', {}, 'CONFIG_INVALID'],
  ['resources.layout.enabled', 'resources.layout.enabled = LAYOUT_ON', {}, 'CONFIG_INVALID'],
  ['resources.view.helperPath.shop', 'resources.view.helperPath.shop.path = helpers', {}, 'CONFIG_INVALID'],
  ['resources.redis.url', 'resources.redis.url = "tcp://127.0.0.1"', {}, 'PLUGIN_OPTIONS'],
  ['resources.navigation.pages.home.order', 'resources.navigation.pages.home.order = first', {}, 'PLUGIN_OPTIONS'],
  ['resources.router.routes.boat', route('route = "@boats/:id"'), {}, 'ROUTE_NO_TRANSLATOR'],
  ['resources.router.routes.boat', route('type = regex', 'route = "(a(?1)?)"'), {}, 'ROUTE_INVALID'],
  ['resources.router.routes.boat', route('type = ShopRoute', 'route = boats'), {}, 'ROUTE_INVALID'],
  ['resources.router.routes.boat', route('type = Shop_Route_Boat'), {}, 'CLASS_MISSING'],
  ['resources.router.routes.boat', route('type = chain', 'chain = "addedInPhp, default"'), {}, 'ROUTE_NOT_FOUND'],
  ['services.tides', 'services.tides.key = 1', {}, 'CONFIG_INVALID'],
  ['services.tides', 'services.tides = "http://tides.test/feed"', {}, 'FILE_FAILED'],
  ['routes.ini', '', { 'configs/routes.ini': '[front]\na.route = a\n[development]' }, 'CONFIG_SECTION_MISSING'],
  ['navigation.xml', '', { 'configs/navigation.xml': '<nav><a></nav>' }, 'CONFIG_SYNTAX'],
  ['routes.xml', '', { 'configs/routes.ini': '', 'configs/routes.xml': '<r/>' }, 'FILE_DUPLICATE'],
  ['application.ini:2', "owner = O'Neil", {}, 'CONFIG_SYNTAX'],
  ['application.ini:2', 'resources.view.doctype HTML5', {}, 'CONFIG_SYNTAX'],
  ['application.ini:2', '', { 'configs/application.ini': cyrillic }, 'FILE_ENCODING'],
];

const guarding = [
  ['resources.frontController.plugins.0', 'resources.frontController.plugins[] = Shop_Plugin_Acl', {}, 'CLASS_MISSING'],
  ['resources.acl.allow', 'resources.acl.roles.guest = null\nresources.acl.allow.guest = index', {}, 'PLUGIN_OPTIONS'],
  ['resources.auth.login', 'resources.auth.login = "/account/login"', {}, 'PLUGIN_OPTIONS'],
  ['secrets.php', 'config = secrets.php', { 'configs/secrets.php': '<?php return [];' }, 'CONFIG_INVALID'],
  ['SITE_ROOT is a constant', 'config = SITE_ROOT "/more.ini"', {}, 'CONFIG_INVALID'],
  ['application.ini:2', 'resources.auth.protect admin', {}, 'CONFIG_SYNTAX'],
  ['resources.acl', 'resources.acl.roles.member = nobody', {}, 'ACL_UNKNOWN'],
  ['resources.session', 'resources.session.store = redis', {}, 'PLUGIN_OPTIONS'],
  ['resources.view', 'resources.view.enabled = off', {}, 'PLUGIN_MISSING'],
];

for (const row of [...harmless, ...guarding]) {
  const [key, lines, files, code] = row;
  test(`in front of PHP, one warning names ${key} for: ${lines.split('\n')[0] || code}`, async (t) => {
    const app = await inFront(t, lines, files);
    assertOneWarning(app, key);
    await assertPassesThrough(app);
    await assert.rejects(bootIni(t, lines, files), coded(code));

    const withAction = inFront(t, lines, files, ported);
    if (guarding.includes(row)) await assert.rejects(withAction, coded(code, 'default/boats', 'unguarded'));
    else assert.equal((await (await withAction).get('/boats/show')).body, 'default/boats/show');
  });
}

test('the options and routes beside a skipped one still count', async (t) => {
  const lines = `resources.view.doctype = nonsense
    resources.view.timeZone = Europe/Oslo
    ${route('route = fleet', 'chains.old.route = "@old"', 'chains.one.route = ":id"')}
    ${route('chains.one.defaults.controller = boats', 'chains.one.defaults.action = show')}`;
  const app = await inFront(t, lines, {}, ported);
  assert.deepEqual(app.plugins.get('view').given, { timeZone: 'Europe/Oslo' });
  assert.equal((await app.get('/fleet/7')).body, 'default/boats/show');
});

test('the URLs of a translated route stay with PHP, though its action is ported', async (t) => {
  const lines = route('route = "@boats/:id"', 'defaults.controller = boats', 'defaults.action = show');
  const app = await inFront(t, lines, {}, ported);
  assertOneWarning(app, 'resources.router.routes.boat', 'left to PHP');
  await assertPassesThrough(app, ['/boats/7', '/baater/7']);
  assert.throws(() => app.services.router.add('late', { route: '@late' }), coded('ROUTE_NO_TRANSLATOR'));
});

test('a translated route is also reported when the config has a locale but no messages', async (t) => {
  const app = await inFront(t, `resources.locale.default = nb_NO\n${route('route = "@boats/:id"')}`);
  assertOneWarning(app, 'resources.router.routes.boat', 'no messages');
  await assertPassesThrough(app, ['/boats/7', '/baater/7']);
});

test('a database is not used without the TLS settings that only PHP can read', async (t) => {
  const app = await inFront(t, 'resources.db.adapter = pdo_mysql\nresources.db.params.driver_options.1009 = ca.pem');
  assertOneWarning(app, 'all of resources.db');
  assert.equal(app.container.hasRegistration('db'), false);
});

test("the address of PHP's session handler is not taken for a folder", async (t) => {
  const app = await inFront(t, 'resources.session.save_handler = memcache\nresources.session.save_path = "tcp://x"');
  assertOneWarning(app, 'resources.session.save_handler');
  assert.match(app.plugins.get('session').given.save_path, /data.sessions$/);
});

test('a skipped access check also shuts out fallback pages and controllers that are added later', async (t) => {
  const lines = 'resources.frontController.plugins[] = Shop_Plugin_Acl';
  await assert.rejects(inFront(t, `${lines}\nresources.fallback = on`), coded('CLASS_MISSING', '"fallback"'));
  const app = await inFront(t, lines);
  app.services.dispatcher.addController('boats', ported.controllers.boats);
  assert.equal((await app.get('/boats/show')).status, 500);
});

test('a waiver lets an application with ported actions do without an included file', async (t) => {
  await assert.rejects(inFront(t, 'config = old.php', {}, ported), coded('CONFIG_INVALID', 'waive[] = "old.php"'));
  const app = await inFront(t, 'config = old.php\nresources.frontController.waive[] = old.php', {}, ported);
  assert.deepEqual(warningsOf(app), []);
});

test("mistakes that affect PHP's requests, or in the application's own code, always stop the boot", async (t) => {
  await assert.rejects(inFront(t, 'resources.legacy.timeout = soon'), coded('PLUGIN_OPTIONS', 'legacy.timeout'));
  await assert.rejects(inFront(t, 'resources.rateLimiter.rules = many'), coded('PLUGIN_OPTIONS', 'rateLimiter'));
  await assert.rejects(inFront(t, 'resources.proxy.allowedHosts.a.b = c'), coded('PLUGIN_OPTIONS', 'allowedHosts'));
  await assert.rejects(inFront(t, 'services.tides = ./Tides.ts'), coded('FILE_FAILED', 'Tides.ts'));
  const off = 'resources.legacy.enabled = off\nresources.db.adapter = oracle';
  await assert.rejects(inFront(t, off), coded('PLUGIN_OPTIONS', 'db.adapter'));
});

test('the PHP site can be named in local.ini or by the plugin in code', async (t) => {
  const local = { 'configs/local.ini': `resources.legacy.url = "${url}"` };
  await assertPassesThrough(await bootIni(t, 'config = gone.ini', local));
  await assertPassesThrough(await bootIni(t, 'config = gone.ini', {}, { plugins: [legacy({ url })] }));
});

test('a base URL with a scheme and host stands for its path', async (t) => {
  const lines = 'resources.frontController.baseUrl = "http://www.harbour.test/shop"';
  assert.equal((await (await bootIni(t, lines, {}, ported)).get('/shop/boats/show')).body, 'default/boats/show');
  const app = await inFront(t, lines);
  assert.deepEqual(warningsOf(app), []);
  await assertPassesThrough(app);
});

test('whatever the options of the standard plugins hold, the site boots and is passed through', async (t) => {
  const keys = (await boot(t)).plugins
    .list()
    .filter(({ name }) => !['log', 'proxy', 'rateLimiter', 'staticFiles'].includes(name))
    .flatMap(({ name, options }) =>
      [...Object.keys(options?.shape ?? {}), 'enabled', 'stackIndex'].map((it) => [name, it]),
    );
  const value = fc.constantFrom('', '0', '1', '100', 'Shop_Thing', '/a b', ['x'], { a: { b: 'c' } });
  const setting = fc.tuple(fc.constantFrom(...keys), value);
  const property = fc.asyncProperty(fc.array(setting, { minLength: 1, maxLength: 6 }), async (settings) => {
    const resources = { legacy: { url } };
    for (const [[name, option], given] of settings) (resources[name] ??= {})[option] = given;
    const app = await boot(t, { resources });
    await assertPassesThrough(app);
    await app.close();
  });
  await fc.assert(property, { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 30) });
});
