import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { after, describe, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { createTestApp } from 'forecourt/testing';
import { controller, project, projectRoot, tempFolder } from '../support/app.js';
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
  const root = project(t, { ...plainScripts, ...files, ...filesIn(section('recipes.md', title)) });
  return open(t, root, { controllers: { index: pages }, ...options });
}

describe('the tutorial, on top of a new project', async () => {
  const folder = tempFolder({ after });
  assert.equal((await forecourtIn(folder)('new', '.')).code, 0);
  mkdirSync(join(folder, 'node_modules'));
  for (const name of ['forecourt', 'zod'])
    symlinkSync(join(projectRoot, 'node_modules', name), join(folder, 'node_modules', name));
  for (const [path, content] of Object.entries(filesIn(read('tutorial.md')))) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  // The page's own tests join this suite.
  await import(pathToFileURL(join(folder, 'test/sign.test.ts')).href);

  test('each step does what the page says', async (t) => {
    const client = (await open(t, join(folder, 'application'))).client();
    has(await client.get('/about?name=<b>Ada'), 'Hello, &lt;b&gt;Ada', '<title>About · Guestbook</title>');
    has(await client.get('/about/index/name/Ada'), 'Hello, Ada');
    has(await client.get('/entries'), '<a href="/entry/1">Ada</a>', 'Entries so far: 1');
    const missing = await client.get('/entry/99');
    assert.equal(missing.status, 404);
    has(missing, 'Entries so far: 1');
    has(await client.get('/nowhere'), 'Entries so far: 1');

    has(await client.get('/sign'), '<label for="name">Name</label>');
    const form = { name: 'Grace', message: 'Hello' };
    has(await client.post('/sign', { form: { ...form, message: '' } }), 'value="Grace"', 'Write a message');
    assert.equal((await client.post('/sign', { form, headers: { 'sec-fetch-site': 'cross-site' } })).status, 403);
    has(await client.post('/sign', { form }), 'Grace wrote', 'Thank you for signing.', 'Entries so far: 2');
  });
});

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

  test('e-mails', async (t) => {
    const app = await recipe(t, 'E-mails');
    const { to, html, text } = await app.services.letters.welcome({ name: 'A & B', email: 'ab@harbour.example' });
    assert.equal(to, 'ab@harbour.example');
    has({ body: html }, 'Welcome, A &amp; B.', 'href="https://harbour.example/account"');
    assert.equal(text.trim(), 'Welcome, A & B. Your account: https://harbour.example/account');
  });

  test('pages from a database', async (t) => {
    const app = await recipe(t, 'Pages from a database');
    await app.services.db.insertInto('pages').values({ slug: 'fees', title: 'Fees', body: '<5 m: free' }).execute();
    has(await app.client().get('/page/fees'), '<h1>Fees</h1>', '&lt;5 m: free');
    assert.equal((await app.client().get('/page/tides')).status, 404);
  });

  test('an action from cron', async (t) => {
    const text = section('recipes.md', 'Calling an action from cron');
    const root = project(t, filesIn(text));
    const { code, out } = await forecourtIn(dirname(root))(.../bin\/forecourt (.+)/.exec(text)[1].split(' '));
    assert.deepEqual([code, out], [0, 'Kept the last 7 days.\n']);
    assert.equal((await (await open(t, root)).client().get('/jobs/purge')).status, 404);
  });

  test("the ZF1 guide's ported controller and script", async (t) => {
    const root = project(t, filesIn(read('coming-from-zf1.md')));
    const client = (await open(t, root)).client();
    has(await client.get('/tides/show/port/Oban%20%26%20Mull'), 'Oban &amp; Mull', '<li>06:10</li>', 'href="/tides"');
    assert.equal((await client.get('/tides/show', { followRedirects: false })).headers.location, '/tides');
  });

  test("the security page's settings take effect", async (t) => {
    const root = project(t, { ...plainScripts, ...filesIn(read('security.md')) });
    const app = await open(t, root, { env: 'production', controllers: { index: pages } });
    const page = await app.client({ origin: 'https://harbour.example' }).get('/');
    assert.equal(page.status, 200);
    assert.match(page.headers['content-security-policy'], /'self'/);
    assert.equal((await app.client({ origin: 'https://other.example' }).get('/')).status, 400);
    assert.deepEqual(
      app.logged.filter(({ msg }) => /option|resource/i.test(msg)),
      [],
    );
  });
});
