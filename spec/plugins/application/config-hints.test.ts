import assert from 'node:assert/strict';
import { test } from 'node:test';
import { coded, controller, sayNames } from '../../support/app.js';
import { bootIni, warningsOf } from '../../support/ini.js';

for (const [lines, pattern, files] of [
  ['resource.session.name = a', /ini:2: "resource" reaches no plugin. Did you mean "resources"\?/],
  ['Ressources.db.adapter = a', /"Ressources" reaches no plugin/],
  ['resouces.sesion.name = a', /"resouces" reaches no plugin/],
  ['plugins.session.name = a', /"plugins" reaches no plugin/],
  ['service.boats = ./Boats.ts', /Did you mean "services"\?/],
  ['session.name = a', /Move it to config.resources.session/],
  ['bootstrap.class = B\nadmin.resources.layout.layout = a', /ini:3: .* ignored admin.resources.layout/],
  ['bootstrap.class = B\nadmin.resources.view[] =\nshop.resources.layout = ""'],
  ['stray words', /ini:2: .* it was skipped/],
  ['[testing : production]\nresources.db.adapter = pdo_sqlite', /ini:3 sets resources.db in the section \[testing\]/],
  ['resource.owner = a\nservice.phone = 1'],
  ['db.host = a\nlog.file = b\nsession.name = a\nsession.shoppingCart = b'],
  ['bootstrap.class = B\ndb.adapter = a\nsession.name = b'],
  ['db.adapter = a', undefined, { 'Bootstrap.php': '' }],
  [':#boats\n[testing : production]\nresources.session.store = memory'],
  ['resources.view.helperPath.Shop = "Shop/Helper"', undefined, { '../library/Shop/Helper/Price.php': '' }],
]) {
  test(`${pattern ? 'a warning' : 'no warning'} for: ${lines.replaceAll('\n', ', ')}`, async (t) => {
    const warnings = warningsOf(await bootIni(t, lines, files));
    if (!pattern) return assert.deepEqual(warnings, []);
    assert.equal(warnings.length, 1, warnings.join('\n'));
    assert.match(warnings[0], pattern);
  });
}

test('a boot error says when another section has the missing setting', async (t) => {
  const pasted = (line) => `[development : production]\n[testing : production]\n${line}`;
  const step = (name) => ({ 'bootstrap.js': `export default { tables: ({ ${name} }) => ${name} };` });
  await assert.rejects(
    bootIni(t, pasted('resources.db.adapter = pdo_sqlite'), step('db'), { env: 'development' }),
    coded('STEP_FAILED', 'application.ini:4 sets resources.db in the section [testing]', 'is "development"'),
  );
  await assert.rejects(
    bootIni(t, pasted('services.boats = ./Boats.js'), step('boats')),
    coded('STEP_FAILED', 'sets services.boats in the section [testing]'),
  );
  await assert.rejects(
    bootIni(t, `resources.session.store = redis\n${pasted('resources.session.url = "redis://127.0.0.1"')}`),
    coded('PLUGIN_OPTIONS', 'sets resources.session.url in the section [testing]'),
  );
  const error = await bootIni(t, pasted('resources.db.adapter = pdo_sqlite'), step('mailer')).catch((it) => it);
  assert.doesNotMatch(error.message, /testing/);
});

test('a routes.ini can have one section of any name, and stray punctuation', async (t) => {
  const keys = (prefix) =>
    `${prefix}boat.route = "fleet/:id"\n:#boats\n${prefix}boat.defaults.controller = boats\n${prefix}boat.defaults.action = show`;
  const controllers = { boats: controller({ showAction: sayNames }) };
  for (const text of [`[routes]\n${keys('routes.')}`, `[routes]\n${keys('')}`, `[site]\n${keys('routes.')}`]) {
    const app = await bootIni(t, '', { 'configs/routes.ini': text }, { controllers });
    assert.deepEqual([(await app.get('/fleet/7')).body, warningsOf(app)], ['default/boats/show', []]);
  }
});

test("a navigation file's empty elements are no values", async (t) => {
  const xml =
    '<c><nav><home><label>Home</label><uri>/</uri><order/><params> </params><pages>\n</pages></home></nav></c>';
  const [page] = (await bootIni(t, '', { 'configs/navigation.xml': xml })).services.navigation.pages;
  assert.deepEqual([page.label, page.order, page.params, page.pages], ['Home', undefined, undefined, []]);
});

test('a boot error brings the warnings that came before it', async (t) => {
  const plugins = [{ name: 'shop', hooks: () => ({ boot: ({ flags }) => flags }) }];
  await assert.rejects(
    bootIni(t, 'resources.flags.pakage = forecourt-flags', {}, { plugins }),
    coded('SERVICE_UNRESOLVED', "Could not resolve 'flags'", 'ini:2: resources.flags is for no plugin'),
  );
});
