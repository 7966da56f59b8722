import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, test } from 'node:test';
import { createTestApp } from 'forecourt/testing';
import { controller, project, projectRoot } from '../support/app.js';
import { forecourtIn } from '../support/command.js';

const read = (page) => readFileSync(join(projectRoot, 'docs', page), 'utf8');

/** The blocks whose first line is a path, with that line, as a reader would copy them. */
function filesIn(text) {
  const blocks = text.matchAll(/^```\w+\n((?:\/\/|\{% #|;) ((?:application|test)\/\S+).*\n[\s\S]*?)^```$/gm);
  return Object.fromEntries([...blocks].map(([, content, path]) => [path, content]));
}

function section(page, title) {
  const found = read(page)
    .split(/^## /m)
    .find((it) => it.startsWith(`${title}\n`));
  assert.ok(found, `${page} has no section "${title}"`);
  return found;
}

async function open(t, root, options = {}) {
  const app = await createTestApp({ root, ...options });
  t.after(() => app.close());
  return app;
}

function has({ body }, ...parts) {
  for (const part of parts) assert.ok(body.includes(part), `"${part}" is not in: ${body}`);
}

const pages = controller({ indexAction() {}, mapAction() {} });
const plainScripts = {
  'application/views/scripts/index/index.liquid': 'Home',
  'application/views/scripts/index/map.liquid': 'Map',
};

/** A site with two plain pages, and the files of one recipe. */
function recipe(t, title, files = {}, options = {}) {
  const root = project(t, { ...plainScripts, ...files, ...filesIn(section('guides/recipes.md', title)) });
  return open(t, root, { controllers: { index: pages }, ...options });
}

describe('the recipes and other guides', { concurrency: true }, () => {
  test('variables on every page', async (t) => {
    const app = await recipe(t, 'Variables on every page');
    has(await app.client({ identity: { name: 'ada' } }).get('/'), 'Harbour: ada');
    has(await app.client().get('/'), 'Harbour: guest');
    has(await app.client({ identity: { name: 'ada' } }).get('/nowhere'), 'Harbour: ada');
  });

  test('a layout for each module', async (t) => {
    const app = await recipe(t, 'A layout for each module', {
      'application/layouts/scripts/layout.liquid': '<body>{{ content }}</body>',
      'application/modules/admin/views/scripts/index/index.liquid': 'Staff',
      'application/modules/admin/controllers/IndexController.js':
        "import { Controller } from 'forecourt'; export default class extends Controller { indexAction() {} }",
    });
    has(await app.client().get('/admin'), '<body class="admin">Staff</body>');
    has(await app.client().get('/'), '<body>Home</body>');
  });

  test('a script in the head', async (t) => {
    const client = (await recipe(t, 'A script in the head, from a view', { 'public/js/map.js': '' })).client();
    assert.match((await client.get('/index/map')).body, /<head><script [^>]*src="\/js\/map\.js\?.+<\/script><\/head>/);
    has(await client.get('/'), '<head></head>');
  });

  test('clearing a sidebar', async (t) => {
    const client = (await recipe(t, 'Clearing a sidebar on one page')).client();
    assert.match((await client.get('/')).body, /<aside>\s*<p>Open daily<\/p>\s*<\/aside>/);
    const cleared = await client.get('/index/map');
    has(cleared, '<div id="map">');
    assert.doesNotMatch(cleared.body, /aside|Open daily/);
  });

  test('redirecting from a plugin', async (t) => {
    const client = (await recipe(t, 'Redirecting from a plugin')).client({ followRedirects: false });
    const { status, headers, passes } = await client.get('/contact.html');
    assert.deepEqual([status, headers.location, passes], [301, '/about/contact', []]);
    has(await client.get('/'), 'Home');
  });

  test('a language in the URL', async (t) => {
    const client = (await recipe(t, 'A language in the URL')).client();
    has(await client.get('/de'), '<a href="/de/index/map">Karte</a>', '<a href="/en/">English</a>');
    has(await client.get('/', { headers: { 'accept-language': 'de' } }), '<a href="/de/index/map">Karte</a>');
    has(await client.get('/'), '<a href="/en/index/map">Map</a>');
    assert.equal((await client.get('/de/index/map')).action, 'default/index/map');
    assert.equal((await client.get('/fr/index/map')).status, 404);
  });

  test('an action from cron', async (t) => {
    const text = section('guides/recipes.md', 'Calling an action from cron');
    const root = project(t, filesIn(text));
    const { code, out } = await forecourtIn(dirname(root))(.../bin\/forecourt (.+)/.exec(text)[1].split(' '));
    assert.deepEqual([code, out], [0, 'Kept the last 7 days.\n']);
    assert.equal((await (await open(t, root)).client().get('/jobs/purge')).status, 404);
  });

  test("the ZF1 guide's ported controller and script", async (t) => {
    const root = project(t, filesIn(read('zf1/coming-from-zf1.md')));
    const client = (await open(t, root)).client();
    has(await client.get('/tides/show/port/Oban%20%26%20Mull'), 'Oban &amp; Mull', '<li>06:10</li>', 'href="/tides"');
    assert.equal((await client.get('/tides/show', { followRedirects: false })).headers.location, '/tides');
  });

  test("the security page's settings take effect", async (t) => {
    const root = project(t, { ...plainScripts, ...filesIn(read('guides/security.md')) });
    const app = await open(t, root, { env: 'production', controllers: { index: pages } });
    const page = await app.client({ origin: 'https://shop.example' }).get('/');
    assert.equal(page.status, 200);
    assert.match(page.headers['content-security-policy'], /'self'/);
    assert.equal((await app.client({ origin: 'https://other.example' }).get('/')).status, 400);
    assert.deepEqual(
      app.logged.filter(({ msg }) => /option|resource/i.test(msg)),
      [],
    );
  });
});
