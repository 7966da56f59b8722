import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { Markup, renderStandalone } from 'forecourt/views';
import { Liquid } from 'liquidjs';
import { boot, controller, tempFolder } from '../support/app.js';

const browser = { accept: 'text/html', host: 'localhost' };
const fail = () => assert.fail('the engine is broken');
const index = controller({
  indexAction() {},
  loginAction() {
    this.exchange.ctx.throw(401, { headers: { 'WWW-Authenticate': 'Basic' } });
  },
});
const site = (t, options) => boot(t, { controllers: { index }, views: { 'index/index': 'Home' }, ...options });
const summaryOf = ({ status, headers, body }) => [status, headers['content-type'], body];
const plain = 'text/plain; charset=utf-8';

test("a plugin's template has its own layout, partials and stylesheet, and escapes all but Markup", (t) => {
  const folder = tempFolder(t, {
    'a b/page.liquid': "{% layout 'frame' %}{% block %}{{ text }}{% render 'parts/row', it: html %}{% endblock %}",
    'a b/frame.liquid': "{% render 'style.css' %}[{% block %}{% endblock %}]",
    'a b/parts/row.liquid': '{{ it }}',
    'a b/style.css': 'a > b {}',
  });
  const variables = { text: '<"&\'>{{ 1 }}', html: new Markup('<hr>') };
  const html = renderStandalone(pathToFileURL(join(folder, 'a b/page.liquid')), variables);
  assert.equal(html, 'a > b {}[&lt;&#34;&amp;&#39;&gt;{{ 1 }}<hr>]');
});

test('a missing template, an unknown filter and the tags that do not escape all throw', (t) => {
  const files = { 'filter.liquid': '{{ 1 | nope }}', 'echo.liquid': '{% echo 1 %}', 'cycle.liquid': '{% cycle 1 %}' };
  const folder = tempFolder(t, files);
  const expected = { missing: /ENOENT/, filter: /nope/, echo: /"echo" not found/, cycle: /"cycle" not found/ };
  for (const [name, message] of Object.entries(expected))
    assert.throws(() => renderStandalone(pathToFileURL(join(folder, `${name}.liquid`))), message);
  assert.equal(new Liquid().parseAndRenderSync('{% echo 1 %}'), '1');
});

test("the built-in pages work when the application's engine throws", async (t) => {
  const resources = { view: { engine: { suffix: 'liquid', render: fail } } };
  const app = await site(t, { resources });
  const { status, body } = await app.get('/');
  assert.equal(status, 500);
  assert.equal(
    body,
    `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>Internal Server Error</title>
<style>
body { font: 1.125rem/1.5 system-ui, sans-serif; max-width: 44rem; margin: 15vh auto 2rem; padding: 0 1.5rem }
pre { overflow-x: auto; font-size: 0.85rem }
</style>
</head>
<body>
<h1>Internal Server Error</h1>
<p>Something went wrong on our side. Please try again later.</p>
</body>
</html>
`,
  );
  assert.equal((await app.get('/nowhere')).status, 404);
  const development = await site(t, { resources, env: 'development' });
  assert.match((await development.get('/', browser)).body, /<h1 class="message">[^<]*the engine is broken/);
});

test("the built-in error page's style passes a Content-Security-Policy", async (t) => {
  const { body, headers } = await (await site(t, { resources: { securityHeaders: { csp: true } } })).get('/nowhere');
  const [, nonce] = /<style nonce="([^"]+)">/.exec(body);
  assert.ok(headers['content-security-policy'].includes(`style-src 'self' 'nonce-${nonce}'`));
});

for (const [name, broken] of Object.entries({
  layout: { layouts: { layout: '{% endif %}' } },
  'error script': { views: { 'error/error': '{% endif %}' } },
})) {
  test(`a broken ${name} gets a plain 500, which the development page explains`, async (t) => {
    assert.deepEqual(summaryOf(await (await site(t, broken)).get('/')), [500, plain, 'Internal Server Error']);
    const { status, body } = await (await site(t, { ...broken, env: 'development' })).get('/', browser);
    assert.equal(status, 500);
    assert.match(body, /<h1 class="message">[^<]*endif/);
  });
}

test('when a built-in page cannot be rendered, the response is plain text with the same status', async (t) => {
  t.mock.method(Liquid.prototype, 'renderFileSync', fail);
  const app = await site(t, { layouts: { layout: '<main>{{ content }}</main>' } });
  assert.deepEqual(summaryOf(await app.get('/nowhere')), [404, plain, 'Not Found']);
  assert.match(app.logged.at(-1).msg, /the engine is broken/);
  const { status, headers } = await app.get('/index/login');
  assert.deepEqual([status, headers['www-authenticate']], [401, 'Basic']);

  const development = await site(t, { env: 'development' });
  assert.deepEqual(summaryOf(await development.get('/nowhere', browser)), [404, plain, 'Not Found']);
  assert.deepEqual(summaryOf(await development.get('/_forecourt/', browser)), [500, plain, 'Internal Server Error']);

  const down = await site(t, { resources: { maintenance: { active: true, message: 'Back at noon' } } });
  assert.deepEqual(summaryOf(await down.get('/')), [503, plain, 'Back at noon']);
});

test('the maintenance page is rendered once for each message', async (t) => {
  const { mock } = t.mock.method(Liquid.prototype, 'renderFileSync');
  const app = await site(t, { resources: { maintenance: {} } });
  for (const message of ['<One>', '<Two>']) {
    await app.services.maintenance.down({ message });
    for (const url of ['/', '/other'])
      assert.ok((await app.get(url)).body.includes(`<p>&lt;${message.slice(1, -1)}&gt;</p>`));
  }
  assert.equal(mock.callCount(), 2);
});
