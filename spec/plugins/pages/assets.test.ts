import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { boot, controller, project } from '../../support/app.js';
import { bootPage } from '../../support/views.js';

test("an asset's URL changes with its content, and only the current one may be kept for good", async (t) => {
  const root = project(t, { 'public/a.css': 'one' });
  const script =
    "{{ 'a.css' | asset_url }} {{ '/a.css?x=1#top' | asset_url }} {{ 'none.css' | asset_url }} {{ '../package.json' | asset_url }}";
  const app = await bootPage(t, script, {}, { root, env: 'development', resources: { router: { baseUrl: '/shop' } } });
  const urls = async () => (await app.get('/')).body.split(' ');
  // The first twelve digits of the SHA-256 of "one".
  const [first, ...others] = await urls();
  assert.deepEqual(
    [first, ...others],
    ['/shop/a.css?v=7692c3ad3540', '/shop/a.css?x=1&amp;v=7692c3ad3540#top', '/shop/none.css', '/shop/../package.json'],
  );
  assert.equal((await app.get(first)).headers['cache-control'], 'public, max-age=31536000, immutable');

  writeFileSync(join(root, '../public/a.css'), 'another');
  assert.notEqual((await urls())[0], first);
  assert.equal((await app.get(first)).headers['cache-control'], 'public, max-age=0');
});

async function headOf(t, url, assets) {
  const files = [
    'js/wish-list.js',
    'js/wish-list/show-all.js',
    'css/wish-list.css',
    'css/wish-list/show-all.css',
    'js/admin/wish-list.js',
    'js/wish-list/hop.js',
  ];
  const root = project(t, Object.fromEntries(files.map((file) => [`public/${file}`, file])));
  const parts = {
    controllers: {
      'wish-list': controller({
        showAllAction: () => ({ id: '</script>' }),
        plainAction() {},
        hopAction() {
          this.forward({ action: 'plain' });
        },
      }),
    },
    views: {
      'wish-list/show-all': '',
      'wish-list/plain': '',
      'wish-list/show-all.js': 'show({{ id | script_json }});',
    },
  };
  const app = await boot(t, {
    root,
    ...parts,
    modules: { admin: parts },
    layouts: { layout: '{% head_link %}{% head_script %}' },
    resources: { assets },
  });
  return [...(await app.get(url)).body.matchAll(/(?:src|href)="(.*?)\?v=|<script>(.*?)</g)].map(
    ([, file, code]) => file ?? code,
  );
}

test("by convention, an action's own assets join its page when they exist, and only on request", async (t) => {
  const on = { byConvention: true };
  assert.deepEqual(await headOf(t, '/wish-list/show-all', on), [
    '/css/wish-list.css',
    '/css/wish-list/show-all.css',
    '/js/wish-list.js',
    '/js/wish-list/show-all.js',
    String.raw`show("\u003c/script\u003e");`,
  ]);
  assert.deepEqual(await headOf(t, '/wish-list/hop', on), ['/css/wish-list.css', '/js/wish-list.js']);
  assert.deepEqual(await headOf(t, '/admin/wish-list/plain', on), ['/js/admin/wish-list.js']);
  assert.deepEqual(await headOf(t, '/wish-list/show-all', {}), []);
});
