import assert from 'node:assert/strict';
import { symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { setTimeout } from 'node:timers/promises';
import { Markup } from 'forecourt';
import { boot, bootAction, coded, controller, project } from '../support/app.js';

const page = async (app, url = '/') => (await app.get(url)).body;

test('output is escaped once, in scripts, partials and layouts, unless it is markup', async (t) => {
  const app = await bootAction(
    t,
    function () {
      this.response.write('<nav>', 'nav');
      return { text: `<&"'>`, list: ['<', new Markup('<br>')], markup: new Markup('<b>') };
    },
    {
      views: {
        'index/index':
          "{{ text }} {% echo text %} {% render './row', it: text %} {{ list }} {{ markup }} {{ text | raw }}",
        'index/row': '{{ it }}',
      },
      layouts: { layout: '{{ segments.nav }}{{ segments.none }} {{ text }} | {{ content }}' },
    },
  );
  const escaped = '&lt;&amp;&#34;&#39;&gt;';
  assert.equal(await page(app), `<nav> ${escaped} | ${escaped} ${escaped} ${escaped} &lt;<br> <b> <&"'>`);
});

for (const enabled of [true, false]) {
  test(`a render that nobody awaited lands in its place, with the renderer ${enabled ? 'on' : 'off'}`, async (t) => {
    const app = await bootAction(
      t,
      function () {
        this.view.assign({ word: setTimeout(10, 'slow'), count: 1 });
        this.render({ action: 'part' });
        this.response.write(' between ');
        this.view.assign({ word: 'quick', count: 2 });
        this.render({ action: 'part' });
      },
      {
        views: { 'index/part': '{{ word }}{{ count }}' },
        layouts: { layout: '[{{ content }}]' },
        resources: { viewRenderer: { enabled } },
      },
    );
    assert.equal(await page(app), '[slow1 between quick2]');
  });
}

test("a failed render is the request's error if nobody awaited it, and not if it was caught", async (t) => {
  const app = await bootAction(t, async function () {
    const rendering = this.render({ action: 'none' });
    await setTimeout(5);
    if (this.getParam('catch')) await rendering.catch(() => this.response.write('instead')).finally(() => {});
  });
  assert.equal(await page(app, '/?catch=1'), 'instead');
  assert.equal((await app.get('/')).status, 500);
  assert.deepEqual(
    app.logged.map(({ err }) => err.code),
    ['TEMPLATE_NOT_FOUND'],
  );
});

test("a module shares the application's partials and layout, but not its scripts", async (t) => {
  const index = controller({ indexAction() {}, otherAction() {} });
  const views = { 'index/index': "{% include 'badge.liquid' %}" };
  const app = await boot(t, {
    views: { badge: 'badge', 'index/other': 'wrong page' },
    layouts: { layout: '[{{ content }}]' },
    modules: {
      shop: { controllers: { index }, views },
      admin: { controllers: { index }, views, layouts: { layout: '({{ content }})' } },
    },
  });
  assert.deepEqual([await page(app, '/shop'), await page(app, '/admin')], ['[badge]', '(badge)']);
  assert.equal((await app.get('/shop/index/other')).status, 500);
});

async function onDisk(t, script, options = {}) {
  const root = project(t, {
    'application/views/scripts/index/index.liquid': script,
    'application/views/secret.liquid': 'SECRET',
  });
  symlinkSync(join(root, 'views/secret.liquid'), join(root, 'views/scripts/link.liquid'));
  const app = await bootAction(
    t,
    function () {
      return { name: this.getParam('name') };
    },
    { root, ...options },
  );
  return Object.assign(app, { root, file: join(root, 'views/scripts/index/index.liquid') });
}

test('no name reaches a file outside the script folders, and the error lists them', async (t) => {
  const app = await onDisk(t, '{% include name %}');
  for (const name of ['../secret', '../../secret', join(app.root, 'views/secret'), 'link']) {
    assert.equal((await app.get(`/?name=${name}`)).status, 500);
    assert.ok(app.logged.pop().msg.includes(`Looked in ${join(app.root, 'views/scripts')}`));
  }
});

test('edits show at once in development, and not in production', async (t) => {
  for (const [env, expected] of [
    ['development', 'new'],
    ['production', 'old'],
  ]) {
    const app = await onDisk(t, 'old', { env });
    assert.equal(await page(app), 'old');
    writeFileSync(app.file, 'new');
    assert.equal(await page(app), expected);
  }
});

test('a template renders the same however it was saved, or is named', async (t) => {
  const saved = '\uFEFFå\r\nb';
  for (const bytes of [Buffer.from(saved), Buffer.from(saved, 'utf16le'), Buffer.from(saved, 'utf16le').swap16()]) {
    assert.equal(await page(await onDisk(t, bytes)), 'å\nb');
  }
  for (const bytes of [Buffer.from('å b', 'latin1'), Buffer.from('a b', 'utf16le')]) {
    const app = await onDisk(t, bytes);
    await app.get('/');
    coded('FILE_ENCODING', app.file)(app.logged[0].err);
  }
});

test('an unknown filter gives the file and the line', async (t) => {
  const app = await onDisk(t, '\n{{ name | shout }}');
  assert.equal((await app.get('/')).status, 500);
  assert.match(app.logged[0].msg, /shout.*index\.liquid, line:2/);
});
