// A released application may already use a name that a later release gives to something built in.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { ActionHelper, asValue, ViewHelper } from 'forecourt';
import { liquidName } from 'forecourt/views';
import { boot, controller, plugin } from '../../support/app.js';

const viewNames = [
  ...['appHelper', 'form', 'formField', 'formSummary', 'paginationControl', 'cache'],
  ...['plural', 'formatNumber', 'formatMoney', 'formatDate', 'timeAgo'],
  ...['doc', 'share', 'renderScript', 'unported', 'phpRules', 'phpCount', 'phpSteps'],
];
const actionNames = ['form', 'paginate', 'eventStream'];
const pluginNames = [
  ...['cache', 'cachemanager', 'mail', 'forms', 'paginator', 'translate', 'multidb'],
  ...['cors', 'compression', 'etag', 'tokens', 'apiTokens'],
];

class OwnViewHelper extends ViewHelper {
  direct() {
    return 'own';
  }
}

class OwnActionHelper extends ActionHelper {
  direct() {
    return 'own';
  }
}

const each = (names, value) => Object.fromEntries(names.map((name) => [name, value]));
const asTag = (name) => `{% ${liquidName(name)} %}`;
const asFilter = (name) => `{{ 1 | ${liquidName(name)} }}`;

async function assertPrintsOwn(t, ways, options) {
  const script = viewNames.flatMap((name) => ways.map((way) => `${name} ${way(name)}`)).join('\n');
  const controllers = { index: controller({ indexAction() {} }) };
  const app = await boot(t, { controllers, views: { 'index/index': script }, ...options });
  const expected = viewNames.flatMap((name) => ways.map(() => `${name} own`));
  assert.deepEqual((await app.get('/')).body.split('\n'), expected);
}

function addingPlugin(registry, helpers, stackIndex) {
  function add(services) {
    for (const [name, Helper] of Object.entries(helpers)) services[registry].add(name, Helper, { fallback: true });
  }
  return { name: 'own', stackIndex, hooks: () => ({ boot: add }) };
}

const suppliers = {
  'the application': (key, _, helpers) => ({ [key]: helpers }),
  'another module': (key, _, helpers) => ({ modules: { shop: { [key]: helpers } } }),
  'an early plugin': (_, registry, helpers) => ({ plugins: [addingPlugin(registry, helpers, -20_000)] }),
  'a late plugin': (_, registry, helpers) => ({ plugins: [addingPlugin(registry, helpers, 20_000)] }),
};

for (const [supplier, optionsFor] of Object.entries(suppliers)) {
  test(`a view helper from ${supplier} wins`, (t) =>
    assertPrintsOwn(t, [asTag, asFilter], optionsFor('viewHelpers', 'viewHelpers', each(viewNames, OwnViewHelper))));

  test(`an action helper from ${supplier} wins`, async (t) => {
    const index = controller({
      indexAction() {
        this.response.body = actionNames.map((name) => this.helpers[name]()).join();
      },
    });
    const options = optionsFor('helpers', 'actionHelpers', each(actionNames, OwnActionHelper));
    const app = await boot(t, { controllers: { index }, ...options });
    assert.equal((await app.get('/')).body, 'own,own,own');
  });
}

for (const escaping of ['html', 'contextual']) {
  test(`a tag or filter from configureLiquid wins, with ${escaping} escaping`, async (t) => {
    const configured = (register) => ({
      resources: { view: { escaping, configureLiquid: (liquid) => viewNames.forEach((it) => register(liquid, it)) } },
    });
    const addTag = (liquid, name) => liquid.registerTag(liquidName(name), { render: () => 'own' });
    const addFilter = (liquid, name) => liquid.registerFilter(liquidName(name), () => 'own');
    await assertPrintsOwn(t, [asTag], configured(addTag));
    await assertPrintsOwn(t, [asFilter], configured(addFilter));
  });
}

test('a plugin wins, and gets the resource of its name', async (t) => {
  const ran = [];
  const plugins = pluginNames.map((name) => ({ name, hooks: (_, { own }) => ({ send: () => void ran.push(own) }) }));
  const resources = Object.fromEntries(pluginNames.map((name) => [name, { own: name }]));
  await (await boot(t, { plugins, resources })).get('/');
  assert.deepEqual(ran.toSorted(), pluginNames.toSorted());
});

test('a service wins, from the application or from its plugin', async (t) => {
  const names = [...pluginNames, 'identityRefresher'];
  const services = each(names, asValue('own'));
  for (const options of [{ services }, { plugins: [{ ...plugin('own', {}), services }] }]) {
    const app = await boot(t, {
      ...options,
      controllers: { index: controller({ indexAction() {} }) },
      views: { 'index/index': 'page' },
    });
    assert.deepEqual(Object.fromEntries(names.map((name) => [name, app.services[name]])), each(names, 'own'));
    assert.equal((await app.get('/')).body, 'page');
  }
});
