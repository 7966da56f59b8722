import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { boot, coded, controller, project, sayNames } from '../../support/app.js';

const rootWith = (t, files) =>
  project(t, Object.fromEntries(Object.entries(files).map(([name, text]) => [`application/configs/${name}`, text])));
const bootWith = (t, files, options = {}) => boot(t, { root: rootWith(t, files), ...options });
const siteOf = async (t, files, options?) => (await bootWith(t, files, options)).services.config.site;
const warnings = (app) =>
  app.logged.filter(({ level }) => level === 40).map(({ msg }) => msg.replace(/^.*configs./, ''));

test('each environment reads its own section', async (t) => {
  const files = {
    'application.ini': '[production]\nsite.env = APPLICATION_ENV\nsite.a = 1\n[testing : production]\nsite.a = 2',
  };
  assert.deepEqual(await siteOf(t, files), { env: 'production', a: '1' });
  assert.deepEqual(await siteOf(t, files, { env: 'testing' }), { env: 'testing', a: '2' });
  await assert.rejects(
    siteOf(t, files, { env: 'staging' }),
    coded('CONFIG_SECTION_MISSING', 'application.ini', '"staging"'),
  );
});

test('a file with no sections serves every environment', async (t) => {
  for (const files of [{ 'application.ini': 'site.a = x' }, { 'application.yml': 'site: { a: x }' }])
    assert.deepEqual(await siteOf(t, files, { env: 'staging' }), { a: 'x' });
});

test('keys before the first section are left out, with a warning', async (t) => {
  const app = await bootWith(t, { 'application.ini': 'site.a = 1\n[production]\nsite.b = 2' });
  assert.deepEqual(app.services.config.site, { b: '2' });
  assert.match(warnings(app).join(), /^application.ini has keys before its first section/);
});

test('configFile names another file, and constants reach it', async (t) => {
  const root = rootWith(t, { 'application.ini': 'site = no', 'other.ini': 'site = APPLICATION_PATH "/" PORT' });
  const app = await boot(t, { root, configFile: join(root, 'configs/other.ini'), constants: { PORT: 80 } });
  assert.equal(app.services.config.site, `${root}/80`);
});

test('one config in two formats is refused', async (t) => {
  const files = { 'application.ini': '', 'application.json': '{}' };
  await assert.rejects(bootWith(t, files), coded('FILE_DUPLICATE', 'application.ini', 'application.json'));
});

test('a later include wins over an earlier one, the file over both, and the local file over all', async (t) => {
  for (const local of ['local.ini', 'application.local.ini']) {
    const site = await siteOf(t, {
      'application.ini': '[production]\nconfig[] = parts/one.yaml\nconfig[] = two.xml\nsite.d = own\nsite.e = own',
      'parts/one.yaml': 'config: inner.json\nsite: { b: one, c: one }',
      'parts/inner.json': '{"site": {"a": "inner", "b": "inner"}}',
      'two.xml': '<c><production><site c="two" d="two"/></production></c>',
      [local]: 'site.e = local',
    });
    assert.deepEqual(site, { a: 'inner', b: 'one', c: 'two', d: 'own', e: 'local' });
  }
});

test('a local file with no section for the environment is left out, with a warning', async (t) => {
  const app = await bootWith(t, { 'application.ini': 'site = own', 'local.ini': '[development]\nsite = local' });
  assert.equal(app.services.config.site, 'own');
  assert.deepEqual(warnings(app), ['local.ini has no section "production", and was ignored.']);
});

test('an empty "config" switches off an inherited include', async (t) => {
  const files = { 'application.ini': '[base]\nconfig = gone.ini\nsite = own\n[production : base]\nconfig =' };
  assert.equal(await siteOf(t, files), 'own');
});

test('an include that is missing, or is no path, gives its line', async (t) => {
  await assert.rejects(
    bootWith(t, { 'application.ini': '\nconfig = gone.ini' }),
    coded('CONFIG_INVALID', 'application.ini:2:', 'gone.ini'),
  );
  await assert.rejects(
    bootWith(t, { 'application.yaml': '\nconfig: 5' }),
    coded('CONFIG_INVALID', 'application.yaml:2:', 'must be a path'),
  );
});

test('files that include one another are refused', async (t) => {
  const files = { 'application.ini': 'config = b.json', 'b.json': '{"config": "./application.ini"}' };
  await assert.rejects(bootWith(t, files), coded('CONFIG_CYCLE', 'application.ini → ', 'b.json → '));
});

test('files that each include the next twice are read once', async (t) => {
  const twice = (at) => `config[] = ${at}.ini\nconfig[] = ${at}.ini`;
  const chain = Object.fromEntries(Array.from({ length: 40 }, (_, at) => [`${at}.ini`, twice(at + 1)]));
  assert.equal(await siteOf(t, { 'application.ini': twice(0), ...chain, '40.ini': 'site = last' }), 'last');
});

const controllers = { boats: controller({ listAction: sayNames }) };

for (const [name, text] of Object.entries({
  'routes.ini':
    '[production]\nroutes.fleet.route = fleet\nroutes.fleet.defaults.controller = boats\nroutes.fleet.defaults.action = list',
  'routes.xml': '<routes><fleet route="fleet"><defaults controller="boats" action="list"/></fleet></routes>',
  'routes.yaml': 'fleet: { route: fleet, defaults: { controller: boats, action: list } }',
  'routes.js': "export default { fleet: { route: 'fleet', defaults: { controller: 'boats', action: 'list' } } };",
})) {
  test(`${name} gives the routes`, async (t) => {
    const app = await bootWith(t, { [name]: text }, { controllers });
    assert.equal((await app.get('/fleet')).body, 'default/boats/list');
  });
}

for (const [name, text] of Object.entries({
  'navigation.xml': '<config><nav><fleet label="Fleet" controller="boats" action="list"/></nav></config>',
  'navigation.ini': '[production]\nfleet.label = Fleet\nfleet.controller = boats\nfleet.action = list',
  'navigation.json': '[{"label": "Fleet", "controller": "boats", "action": "list"}]',
})) {
  test(`${name} gives the menu`, async (t) => {
    const root = project(t, {
      [`application/configs/${name}`]: text,
      'application/views/scripts/index/index.liquid': '{% menu %}',
    });
    const app = await boot(t, { root, controllers: { index: controller({ indexAction() {} }) } });
    assert.match((await app.get('/')).body, /<a href="\/boats\/list">Fleet<\/a>/);
  });
}

test('a switch can be written in any of the usual ways', async (t) => {
  for (const [name, before] of [
    ['application.ini', 'resources.actionStack.enabled = '],
    ['application.yaml', 'resources:\n  actionStack:\n    enabled: '],
  ]) {
    for (const word of ['On', 'yes', '"1"', 'Off', 'NO', '"false"']) {
      const { plugins } = await bootWith(t, { [name]: before + word });
      const isOn = plugins.list().some((plugin) => plugin.name === 'actionStack');
      assert.equal(isOn, ['On', 'yes', '"1"'].includes(word), `${name}: ${word}`);
    }
  }
});

test('the config service cannot be changed, at any depth', async (t) => {
  const { config } = (await bootWith(t, { 'application.yaml': 'site: { name: a, ports: [b], none: [] }' })).services;
  for (const change of [
    () => (config.other = 1),
    () => (config.site.name = 'x'),
    () => delete config.site.name,
    () => config.site.ports.push('x'),
    () => config.site.none.push('x'),
  ])
    assert.throws(change, TypeError);
  assert.deepEqual(config.site, { name: 'a', ports: ['b'], none: [] });
});
