import assert from 'node:assert/strict';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { createApp } from 'forecourt';
import { createKernel } from 'forecourt/kernel';
import { view } from 'forecourt/plugins/view';
import { project } from '../../support/app.js';
import { forecourtIn } from '../../support/command.js';

const inApplication = (files) =>
  Object.fromEntries(Object.entries(files).map(([path, text]) => [`application/${path}`, text]));

/** The messages of `check`, apart from the note that the project has no TypeScript. */
async function messagesFor(t, files) {
  const { out, err } = await forecourtIn(dirname(project(t, inApplication(files))))('check', '--json');
  assert.ok(out.startsWith('['), out + err);
  return JSON.parse(out).flatMap(({ message }) => (message.includes('TypeScript') ? [] : message));
}

test('a folder that the config names as well is listed once', async (t) => {
  const root = project(t, {
    'application/configs/application.ini': 'resources.layout.layoutPath = APPLICATION_PATH "/layouts/scripts/"',
    'application/layouts/scripts/layout.liquid': '{{ content }}',
  });
  const app = await createApp({ root });
  t.after(() => app.close());
  const files = app.services.views.list().map(({ read }) => read().file);
  assert.deepEqual(files, [join(root, 'layouts/scripts/layout.liquid')]);
});

test('a fault is reported once, although its file has two names and two pages render it', async (t) => {
  const messages = await messagesFor(t, {
    'configs/application.ini': 'resources.layout.layoutPath = APPLICATION_PATH "/views/scripts/shared"',
    'views/scripts/shared/bar.liquid': `{% render 'nowhere' %}<a href="{{ link }}"></a>`,
    'views/scripts/first.liquid': "{% render 'bar' %}",
    'views/scripts/second.liquid': "{% render 'bar' %}",
  });
  assert.equal(messages.length, 2, messages.join('\n'));
  assert.match(messages[0], /bar\.liquid:1:1: there is no "nowhere\.liquid"/);
  assert.match(messages[1], /bar\.liquid:1:32: .* a check of the URL's scheme/);
});

test("the arguments of an application's own helper are not read as those of the standard one", async (t) => {
  const helper = `import { ViewHelper } from 'forecourt';
    export default class extends ViewHelper { direct(text) { return text; } }`;
  const script = {
    'views/scripts/page.liquid': "{{ 'a' | app_helper }}{% url 'b' %}{% partial 'c' %}{% action 'd', 'e' %}",
  };
  assert.equal((await messagesFor(t, script)).length, 4);
  const helpers = ['AppHelper', 'Url', 'Partial', 'Action'].map((name) => [`views/helpers/${name}.js`, helper]);
  assert.deepEqual(await messagesFor(t, { ...script, ...Object.fromEntries(helpers) }), []);
});

test("an application's own Liquid filter is not taken for the helper that gives way to it", async () => {
  const configureLiquid = (liquid) => liquid.registerFilter('app_helper', (text) => text);
  const { views } = (await createKernel({ plugins: [view({ configureLiquid })] })).services;
  views.addScripts({ page: "{{ 'a' | app_helper }}{{ 'b' | url }}" });
  const references = await views.referencesOf(views.list()[0].read(), { module: 'default' });
  assert.deepEqual(
    references.map(({ name }) => name),
    ['url'],
  );
});

test('in front of PHP, its routes are no fault, nor is its layout until an action renders a page', async (t) => {
  const site = {
    'configs/application.ini': `resources.layout.layout = site
resources.layout.layoutPath = APPLICATION_PATH "/layouts/scripts"
resources.router.routes.boat.route = "boat/:id"
resources.router.routes.boat.defaults.controller = boats
resources.router.routes.boat.defaults.action = show`,
    'layouts/scripts/site.phtml': '',
  };
  const [route, layout] = [/"boat" .* leads to no action/, /no site\.liquid among the layouts/];
  const alone = (await messagesFor(t, site)).join('\n');
  for (const fault of [route, layout]) assert.match(alone, fault);

  const inFront = { ...site, 'configs/local.ini': 'resources.legacy.url = "http://127.0.0.1:8081"' };
  assert.deepEqual(await messagesFor(t, inFront), []);
  const controller = (body) => ({
    'controllers/BoatsController.js': `import { Controller } from 'forecourt';
      export default class extends Controller { indexAction() { ${body} } }`,
  });
  assert.deepEqual(await messagesFor(t, { ...inFront, ...controller('this.json([]);') }), []);
  const ported = await messagesFor(t, { ...inFront, ...controller(''), 'views/scripts/boats/index.liquid': '' });
  assert.equal(ported.length, 1);
  assert.match(ported[0], layout);
});

test('an action that redirects still needs a script if it shows a form', async (t) => {
  const messages = await messagesFor(t, {
    'controllers/NotesController.js': `import { Controller } from 'forecourt';
      export default class extends Controller {
        async addAction() { const form = await this.helpers.form(); if (!form.valid) return { form }; this.redirect('/'); }
        oldAction() { this.redirect('/'); }
      }`,
  });
  assert.deepEqual(messages, [
    'default/notes/add has no view script notes/add.liquid, so it must answer in another way.',
  ]);
});

test('a site that mails links is told which settings production lacks', async (t) => {
  const withSettings = (...lines) =>
    messagesFor(t, {
      'plugins/tokens.js': "export { default } from 'forecourt/plugins/tokens';",
      'configs/application.ini': ['db.adapter = pdo_sqlite', 'db.params.dbname = ":memory:"', ...lines]
        .map((line) => `resources.${line}`)
        .join('\n'),
    });
  const [sender, address] = ['mail.defaultFrom = a@harbour.test', 'view.serverUrl = "https://harbour.test"'];
  assert.match(String(await withSettings()), /set resources.mail.defaultFrom.email and resources.view.serverUrl\.$/);
  assert.match(String(await withSettings(sender)), /set resources.view.serverUrl\.$/);
  assert.deepEqual(await withSettings(sender, address), []);
});
