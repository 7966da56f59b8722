import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { Markup, toHtml } from 'forecourt';
import { boot, bootAction, coded, controller, plugin, project, tempFolder } from '../support/app.js';
import { bootPage, failure, rendered } from '../support/views.js';

const page = async (app, url = '/') => (await app.get(url)).body;

test('plugins, controllers, scripts and the layout share one view, and globals reach partials too', async (t) => {
  const early = plugin('early', {
    boot: ({ views }) => (views.globals.year = () => 2001),
    routeStartup({ view, request }) {
      view.assign({ a: 'plugin', b: 'plugin' });
      if (request.getParam('user')) view.globals.user = request.getParam('user');
    },
  });
  const app = await bootPage(
    t,
    "{{ a }} {{ b }} {% render 'row' %}",
    { b: 'action' },
    {
      plugins: [early],
      resources: { view: { globals: { site: 'Site' } } },
      views: { row: '{{ site }} {{ year }} {{ user }}{{ a }}' },
      layouts: { layout: '{{ b }}: {{ content }}' },
    },
  );
  assert.equal(await page(app, '/?user=Ada'), 'action: plugin action Site 2001 Ada');
  assert.equal(await page(app), 'action: plugin action Site 2001 ');
});

test('the newest script path wins, and the template map wins over all', async (t) => {
  const folder = tempFolder(t, {
    'old/a.liquid': 'old',
    'old/b.liquid': 'old',
    'new/a.liquid': 'new',
    'new/c.liquid': 'new',
    'mapped.html': 'mapped',
  });
  const themes = plugin('themes', {
    boot: ({ views }) => ['old', 'new'].map((name) => views.addScripts(join(folder, name))),
  });
  const resources = { view: { templateMap: { c: join(folder, 'mapped.html') } } };
  const script = "{% render 'a' %} {% render 'b' %} {% render 'c' %} {% render 'd' %}";
  assert.equal(
    await rendered(t, script, {}, { plugins: [themes], resources, views: { a: 'own', d: 'own' } }),
    'new old mapped own',
  );
  await assert.rejects(
    boot(t, { resources: { view: { templateMap: { c: 'none' } } } }),
    coded('PLUGIN_OPTIONS', 'view.templateMap.c'),
  );
});

test('a plugin can choose script and layout paths for one request', async (t) => {
  const folder = tempFolder(t, {
    'dark/index/index.liquid': "dark {% render 'row' %}",
    'dark/layouts/layout.liquid': '({{ content }})',
    'red/row.liquid': 'red row',
  });
  const theme = plugin('theme', {
    routeStartup({ view, request }) {
      view.addScriptPath(join(folder, request.getParam('theme')));
      view.addLayoutPath(join(folder, request.getParam('theme'), 'layouts'));
    },
  });
  const admin = {
    controllers: { index: controller({ indexAction() {} }) },
    views: { 'index/index': "admin {% render 'row' %}" },
  };
  const app = await bootPage(
    t,
    "plain {% render 'row' %}",
    {},
    { plugins: [theme], views: { row: 'row' }, layouts: { layout: '[{{ content }}]' }, modules: { admin } },
  );
  const pages = await Promise.all(
    ['/?theme=dark', '/?theme=red', '/?theme=none', '/admin?theme=dark', '/admin?theme=red'].map((url) =>
      page(app, url),
    ),
  );
  assert.deepEqual(pages, ['(dark row)', '[plain red row]', '[plain row]', '(admin row)', '[admin red row]']);
});

test("output filters change the finished page once: the application's, the module's, then the request's", async (t) => {
  const root = project(t, {
    'application/views/filters/a.js': 'export default (page) => `${page}a`;',
    'application/modules/admin/views/filters/m.js': 'export default async (page) => `${page}m`;',
  });
  const index = controller({
    indexAction() {
      this.view.addFilter((html) => `${html}r`);
    },
    dataAction() {
      this.view.assign('a', 1);
      this.json(1);
    },
    forgetAction() {
      this.view.addFilter(() => {});
      return this.render({ action: 'index' });
    },
  });
  const parts = { controllers: { index }, views: { 'index/index': 'page' } };
  const app = await boot(t, { root, ...parts, modules: { admin: parts }, layouts: { layout: '[{{ content }}]' } });
  assert.deepEqual(
    [await page(app), await page(app, '/admin'), await page(app, '/index/data')],
    ['[page]ar', '[page]amr', '1'],
  );
  assert.equal((await app.get('/index/forget')).status, 500);
  coded('FILTER_INVALID')(app.logged[0].err);
});

test('another engine works behind the same interface, with layouts, helpers and the error page', async (t) => {
  const engine = {
    suffix: 'tpl',
    render: ({ text }, { variables, callHelper }) =>
      text.replace(/\$(\w+)(\(\))?/g, (_, name, isCall) => toHtml(isCall ? callHelper(name, []) : variables[name])),
  };
  const root = project(t, {
    'application/views/scripts/index/index.tpl': '<p>$name</p>',
    'application/layouts/scripts/layout.tpl': '$doctype()$content',
  });
  const app = await bootAction(t, () => ({ name: '<' }), { root, resources: { view: { engine } } });
  assert.equal(await page(app), '<!DOCTYPE html><p>&lt;</p>');
  assert.match(await page(app, '/nowhere'), /^<!DOCTYPE html><h1>Not Found/);
});

test("liquidjs filters of one's own get text, and are escaped", async (t) => {
  const configureLiquid = (liquid) => liquid.registerFilter('shout', (text) => `${text.toUpperCase()}>`);
  assert.equal(
    await rendered(
      t,
      '{% capture c %}{{ a }}{% endcapture %}{{ c | shout }}',
      { a: 'a&' },
      { resources: { view: { configureLiquid } } },
    ),
    'A&amp;&gt;',
  );
});

const nested = {
  layout: '<html>{{ content }}|{{ segments.side }}|{% block foot %}foot{% endblock %}</html>',
  wide: "{% layout 'layout' %}<wide>{{ content }}</wide>",
};

test("layouts nest, and a module's layout can extend the application's of the same name", async (t) => {
  const index = controller({
    indexAction() {
      this.response.write('<side>', 'side');
      if (this.getParam('layout')) this.exchange.layout.name = this.getParam('layout');
    },
  });
  const parts = { controllers: { index }, views: { 'index/index': '<p>' } };
  const layouts = {
    layout: "{% layout 'layout' %}<admin>{{ content }}</admin>{% block foot %}own {{ block.super }}{% endblock %}",
  };
  const app = await boot(t, {
    ...parts,
    layouts: { ...nested, inner: "{% layout 'wide' %}<in>{{ content }}</in>" },
    modules: { admin: { ...parts, layouts } },
  });
  assert.equal(await page(app, '/?layout=inner'), '<html><wide><in><p></in></wide>|<side>|foot</html>');
  assert.equal(await page(app, '/admin'), '<html><admin><p></admin>|<side>|own foot</html>');
});

test('a plugin can put a header and a footer around every page, but not around JSON', async (t) => {
  const frame = plugin('frame', {
    async dispatchLoopShutdown({ view, response }) {
      response.prepend(await view.render('header'), 'header');
      response.append(await view.render('footer'), 'footer');
    },
  });
  const app = await bootAction(
    t,
    function () {
      if (this.getParam('json')) this.json(1);
      return { title: 'Title' };
    },
    { plugins: [frame], views: { header: '<h1>{{ title }}</h1>', footer: '<hr>', 'index/index': 'page' } },
  );
  assert.deepEqual([await page(app), await page(app, '/?json=1')], ['<h1>Title</h1>page<hr>', '1']);
});

async function mailer(t, view = { serverUrl: 'https://site.test' }) {
  const root = project(t, { 'public/logo.png': 'png' });
  const app = await boot(t, {
    root,
    resources: {
      view: { ...view, globals: { site: 'Site' } },
      router: { baseUrl: '/shop', routes: { wish: { route: '@wish/:id' } } },
      locale: { default: 'en', messages: { de: { wish: 'wunsch', hi: 'Hallo %{name}' } } },
    },
    views: {
      'mail/body':
        "{% head_title name %}<p>{{ 'hi' | t: name: name }} <a href=\"{% url 'wish', id: 7 %}\">{{ site }}</a></p>",
      'mail/line': '<li>{{ it }}</li>',
      'mail/body.txt':
        "{% capture c %}{{ name }}{% endcapture %}{{ c | append: '&' }} {% url 'wish', id: 7 %} {{ 'a' | base_url | server_url }} {% render 'mail/line', it: name %}",
      embeds: "{% action 'index' %}",
    },
    layouts: {
      mail: '{% head_title %}{{ content }}{{ lines }}{{ note }}<img src="{{ \'logo.png\' | asset_url }}">',
      'mail.txt': '<{{ content }}>',
    },
  });
  return app.services.views;
}

test('a tree of view models renders with no request, with absolute URLs', async (t) => {
  const views = await mailer(t);
  const lines = ['<', new Markup('<b>')].map((it) => ({ script: 'mail/line', variables: { it } }));
  const html = await views.render(
    { layout: 'mail', children: { content: { script: 'mail/body' }, lines } },
    { locale: 'de', variables: { name: 'A&B' } },
  );
  const body = '<p>Hallo A&amp;B <a href="https://site.test/shop/wunsch/7">Site</a></p>';
  assert.equal(
    html.replace(/v=[\da-f]{12}/, 'v=HASH'),
    `<title>A&amp;B</title>${body}<li>&lt;</li><li><b></li><img src="https://site.test/shop/logo.png?v=HASH">`,
  );
});

test('plain-text templates are not escaped, unless their output goes into HTML', async (t) => {
  const views = await mailer(t);
  const note = { script: 'mail/body.txt', variables: { name: '<A>' } };
  assert.equal(
    await views.render({ layout: 'mail.txt', children: { content: note } }),
    '<<A>& https://site.test/shop/wish/7 https://site.test/shop/a <li><A></li>>',
  );
  assert.match(await views.render({ layout: 'mail', children: { note } }), /<\/title>&lt;A&gt;&amp; /);
  assert.equal(
    await rendered(
      t,
      "{% partial 'note.txt', a: a %} {% render 'note.txt', a: a %}",
      { a: '<' },
      { views: { 'note.txt': '{{ a }}' } },
    ),
    '&lt; &lt;',
  );
});

test('what needs a request or an address says so', async (t) => {
  const views = await mailer(t, {});
  await assert.rejects(views.render({ script: 'mail/body' }), coded('SERVER_URL_MISSING', 'resources.view.serverUrl'));
  assert.match(
    await views.render({ script: 'mail/body' }, { serverUrl: 'http://given.test' }),
    /http:\/\/given.test\/shop\/wish\/7/,
  );
  await assert.rejects(views.render({ script: 'embeds' }), coded('REQUEST_MISSING', 'action helper'));
  await assert.rejects(views.render('mail/body'), coded('ARGUMENT_INVALID', 'script'));
});

test('a name from a variable reaches no file but a template', async (t) => {
  const root = project(t, {
    'application/views/scripts/old.phtml': '<?php SECRET',
    'application/secret.liquid': 'SECRET',
  });
  for (const tag of ['render', 'include', 'layout', 'partial']) {
    for (const name of ['old.phtml', '../../secret', './../../../secret', join(root, 'secret'), 'old.phtml\0']) {
      coded('TEMPLATE_NOT_FOUND', 'Looked in')(await failure(t, `{% ${tag} name %}`, { name }, { root }));
    }
  }
});
