// What `forecourt dev` prints about templates. The browser's side is in services/dev-checks.check.ts.
import assert from 'node:assert/strict';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { tempFolder } from '../../support/app.js';
import { linkPackages, startDev } from '../../support/dev.js';

const controller = (result) => `import { Controller } from 'forecourt';
export default class IndexController extends Controller { indexAction() { return ${result}; } }`;

async function develop(t, files) {
  const all = Object.entries(files).map(([path, text]) => [`application/${path}`, text]);
  const folder = tempFolder(t, { 'package.json': '{"type":"module"}', ...Object.fromEntries(all) });
  linkPackages(folder);
  const dev = await startDev(folder);
  t.after(dev.stop);
  return { dev, folder, save: (file, text) => writeFileSync(join(folder, 'application', file), text) };
}

test('whether an object prints as JSON follows changes to the layout and to a partial', async (t) => {
  const { dev, save } = await develop(t, {
    'configs/application.ini': 'resources.view.escaping = contextual',
    'controllers/IndexController.js': controller("{ shop: { name: 'a' } }"),
    'views/scripts/index/index.liquid': `{% layout 'frame' %}{% block data %}{{ shop }}{% endblock %}
      {% block body %}<script>{% render 'setup', shop: shop %}</script>{% endblock %}`,
    'views/scripts/frame.liquid': '<p>{% block data %}{% endblock %}</p>{% block body %}{% endblock %}',
    'views/scripts/setup.liquid': 'start({{ shop }});',
  });
  await dev.next(/index\.liquid:1:\d+: "shop" is an object.*\nFound 1 /, 0);
  save('views/scripts/frame.liquid', '<script>{% block data %}{% endblock %}</script>{% block body %}{% endblock %}');
  await dev.next(/No template problems/);

  save('views/scripts/setup.liquid', 'start({{ shop }}); {% if %}');
  await dev.next(/setup\.liquid:1:\d+: .*\nFound 1 /);
  save('views/scripts/setup.liquid', 'start({{ shop }});');
  await dev.next(/No template problems/);
});

test('findings for changed code are printed while the application restarts, and not again after', async (t) => {
  const { dev, folder, save } = await develop(t, {
    'controllers/IndexController.js': controller("{ word: 'a' }"),
    // The application does not start while this file exists.
    'controllers/SlowController.js': `import { existsSync } from 'node:fs';
      import { setTimeout } from 'node:timers/promises';
      while (existsSync('hold')) await setTimeout(10);
      ${controller('{}').replace('Index', 'Slow')}`,
    'views/scripts/index/index.liquid': '{{ word }}{{ other }}',
  });
  await dev.next(/no variable "other".*\nFound 1 /, 0);

  writeFileSync(join(folder, 'hold'), '');
  const from = dev.output.length;
  save('controllers/IndexController.js', controller("{ other: 'a' }"));
  assert.doesNotMatch(await dev.next(/no variable "word".*\nFound 1 /), /Ready/);

  // A page hears of the problems when the check of the restarted application has ended.
  const events = await fetch(`${dev.origin}/.forecourt/events`);
  rmSync(join(folder, 'hold'));
  let heard = '';
  for await (const text of events.body.pipeThrough(new TextDecoderStream()))
    if (/"total":1/.test((heard += text))) break;
  await dev.next(/Ready/, from);
  assert.equal(dev.output.slice(from).match(/no variable "word"/g).length, 1);
});
