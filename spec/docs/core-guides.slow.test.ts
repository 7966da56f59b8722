// Runs the examples of the routing, controller, configuration, plugin and Koa guides, as a reader would copy them.
import assert from 'node:assert/strict';
import { symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { createTestApp } from 'forecourt/testing';
import { controller, project, projectRoot } from '../support/app.js';
import { blocksOf, pages } from '../support/manual/pages.js';

/** Writes a guide's files. Its loose INI lines join `iniFile`, under `[production]` if that file has sections. */
function projectOf(t, name, iniFile?, extraFiles = {}) {
  const page = pages.find(({ file }) => file === `docs/guides/${name}.md`);
  const files = Object.fromEntries(page.blocks.filter(({ path }) => path).map(({ path, code }) => [path, code]));
  if (iniFile) {
    const loose = blocksOf(page, 'ini').flatMap(({ path, code }) => (path ? [] : code));
    const path = `application/configs/${iniFile}`;
    files[path] = files[path].replace(/\[production\]\n|$/, (start) => start + loose.join(''));
  }
  const root = project(t, { ...files, ...extraFiles });
  symlinkSync(join(projectRoot, 'node_modules/zod'), join(dirname(root), 'node_modules/zod'));
  return root;
}

async function open(t, root, options = {}) {
  const app = await createTestApp({ root, ...options });
  t.after(() => app.close());
  return app;
}

test('the routing guide', async (t) => {
  const controllers = { archive: controller({ indexAction: () => new Response('') }) };
  const client = (await open(t, projectOf(t, 'routing', 'routes.ini'), { controllers })).client();
  assert.match((await client.get('/wish/7')).body, /Wish 7.*href="\/wish\/8"/s);
  assert.match((await client.get('/wishes/show/id/7')).body, /Wish 7/);
  assert.equal((await client.get('/wish/kite')).status, 404);
  assert.equal((await client.get('/archive/2024')).params.page, '1');
  assert.equal((await client.get('/archive/2024/3')).params.page, '3');
  assert.deepEqual((await client.get('/boats/7')).json(), { id: '7' });
  assert.equal((await client.post('/boats')).status, 405);
});

test('the controller guide', async (t) => {
  const root = projectOf(t, 'controllers', undefined, { 'application/views/scripts/shop/index.liquid': '' });
  const client = (await open(t, root)).client({ followRedirects: false });
  assert.equal((await client.get('/hello/greet?name=Ada')).body.trim(), '<h1>Hello, Ada!</h1>');
  assert.equal((await client.get('/theme/dark')).status, 405);
  assert.match(String((await client.post('/theme/dark')).headers['set-cookie']), /theme=dark/);
  assert.equal((await client.get('/shop')).headers['cache-control'], 'no-store');
});

test('the configuration guide', async (t) => {
  const root = projectOf(t, 'configuration', 'application.ini', { 'application/terms.txt': 'No refunds' });
  const { services } = await open(t, root);
  assert.deepEqual([services.prices.format(250), services.terms], ['2.50 EUR', 'No refunds']);
});

test('the plugin guide', async (t) => {
  const root = projectOf(t, 'plugins');
  const { default: office, officeOnly } = await import(pathToFileURL(join(dirname(root), 'src/index.ts')).href);
  const index = controller({ indexAction: () => new Response('') }, { controller: [officeOnly()] });
  const app = await open(t, root, { controllers: { index }, plugins: [office({ addresses: '10.0.0.0/8, loopback' })] });
  const { status, headers } = await app.client().get('/');
  assert.deepEqual([status, headers['x-served-by']], [200, 'harbour']);
  assert.equal((await app.client({ ip: '192.0.2.1' }).get('/')).status, 403);
});

test("the Koa guide's application", async (t) => {
  const client = (await open(t, projectOf(t, 'koa'))).client();
  assert.match((await client.get('/shop')).body, /Welcome to the shop.*href="\/shop\//s);
});
