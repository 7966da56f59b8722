import assert from 'node:assert/strict';
import { test } from 'node:test';
import { boot, coded, controller, project } from '../../support/app.js';

const files = {
  'views/scripts/wish-list/show-all.liquid': 'usual',
  'views/scripts/wish-list/other.liquid': 'other',
  'views/scripts/wish-list/show-all.xml': '<xml/>',
  'views/scripts/wish-list/show-all.txt.liquid': '{{ "<" }}',
  'views/scripts/show-all.liquid': 'no folder',
  'views/scripts/default.wish-list.show-all.liquid': 'flat',
  'views/scripts/wish-list/show_all.liquid': 'inflected',
  'layouts/scripts/layout.liquid': '[{{ content }}|{{ segments.side }}]',
  'templates/default/scripts/wish-list/show-all.liquid': 'elsewhere',
};

async function answer(t, settings, viewRenderer = {}) {
  const root = project(
    t,
    Object.fromEntries(Object.entries(files).map(([path, text]) => [`application/${path}`, text])),
  );
  const wishList = controller({
    showAllAction() {
      const { next, ...own } = settings;
      Object.assign(this.helpers.viewRenderer, own);
      if (next) this.exchange.actionStack.push({ action: 'other' });
    },
    otherAction() {},
  });
  return (await boot(t, { root, controllers: { 'wish-list': wishList }, resources: { viewRenderer } })).get(
    '/wish-list/show-all',
  );
}

const inflector = ({ action }) => ({ action: action.replaceAll('-', '_') });

for (const [settings, options, expected] of [
  [{ noRender: true, next: true }, {}, '[other|]'],
  [{ neverRender: true, next: true }, {}, '[|]'],
  [{}, { neverRender: true }, '[|]'],
  [{ script: 'other' }, {}, '[other|]'],
  [{ segment: 'side', next: true }, {}, '[other|usual]'],
  [{ suffix: 'xml', next: true }, {}, '[<xml/>other|]'],
  [{}, { suffix: 'xml' }, '[<xml/>|]'],
  [{ noController: true }, {}, '[no folder|]'],
  [{ noController: true }, { scriptPathNoController: 'wish-list/other.:suffix' }, '[other|]'],
  [{ scriptPath: ':module.:controller.:action.:suffix' }, {}, '[flat|]'],
  [{}, { scriptPath: ':module.:controller.:action.:suffix' }, '[flat|]'],
  [{}, { basePath: ':moduleDir/templates/:module' }, '[elsewhere|]'],
  [{ inflector }, {}, '[inflected|]'],
  [{}, { inflector }, '[inflected|]'],
]) {
  test(`settings ${Object.keys(settings)} and options ${Object.keys(options)}`, async (t) => {
    assert.equal((await answer(t, settings, options)).body, expected);
  });
}

test('a plain-text script goes out as plain text, with no layout', async (t) => {
  const { body, headers } = await answer(t, { suffix: 'txt.liquid' });
  assert.deepEqual([body, headers['content-type']], ['<', 'text/plain; charset=utf-8']);
});

test('an unknown part in a pattern stops the boot', (t) =>
  assert.rejects(
    answer(t, {}, { scriptPath: ':controler/:action' }),
    coded('PLUGIN_OPTIONS', 'viewRenderer.scriptPath'),
  ));
