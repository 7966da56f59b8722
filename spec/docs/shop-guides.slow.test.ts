// The guides' files, copied into a new project as a reader would copy them.
import assert from 'node:assert/strict';
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { after, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { createTestApp } from 'forecourt/testing';
import { projectRoot, tempFolder } from '../support/app.js';
import { forecourtIn } from '../support/command.js';
import { pages } from '../support/manual/pages.js';

const guides = ['database', 'forms', 'views', 'apis', 'mail', 'caching'].map((name) => `docs/guides/${name}.md`);
const files = pages
  .filter(({ file }) => guides.includes(file))
  .flatMap(({ blocks }) => blocks)
  // The only INI file moves the database to another server.
  .filter(({ path, language }) => path && language !== 'ini');

const folder = tempFolder({ after });
assert.equal((await forecourtIn(folder)('new', '.')).code, 0);
mkdirSync(join(folder, 'node_modules'));
for (const name of ['forecourt', 'kysely', 'zod'])
  symlinkSync(join(projectRoot, 'node_modules', name), join(folder, 'node_modules', name));
for (const { path, code } of files) {
  mkdirSync(dirname(join(folder, path)), { recursive: true });
  writeFileSync(join(folder, path), code);
}

async function openShop(t) {
  const app = await createTestApp({ root: join(folder, 'application') });
  t.after(() => app.close());
  const { seed } = await import(pathToFileURL(join(folder, 'application/seeds/shop.ts')).href);
  await seed(app.services.db);
  return { app, client: app.client() };
}

test('the database guide lists products in pages, and shows one', async (t) => {
  const { app, client } = await openShop(t);
  const more = Array.from({ length: 20 }, (_, at) => ({ name: `Blend ${at + 1}`, price: '1.00', category_id: 1 }));
  await app.services.db.insertInto('products').values(more).execute();

  assert.match((await client.get('/catalog')).body, /Assam<\/a> in Tea[^]*href="\/catalog\?page=2"/);
  assert.deepEqual((await client.get('/catalog?page=2')).body.match(/Blend \d+/g), ['Blend 20']);
  assert.match((await client.get('/catalog/show/id/1')).body, /€4\.50/);
  for (const id of ['99', 'tea', '1.9', '4294967297'])
    assert.equal((await client.get(`/catalog/show/id/${id}`)).status, 404);
});

test('the forms guide adds, edits and deletes a product', async (t) => {
  const { client } = await openShop(t);
  const form = { name: 'Sencha', price: '6.20', category_id: '1' };
  assert.match((await client.get('/products/add')).body, /<select[^]*<option value="1"[^>]*>Tea/);
  for (const mistake of [{ name: ' ' }, { name: 'Assam' }, { price: 'free' }, { category_id: '9' }])
    assert.equal((await client.post('/products/add', { form: { ...form, ...mistake } })).status, 422);

  assert.match((await client.post('/products/add', { form })).body, /Sencha<\/a> in Tea/);
  assert.match((await client.get('/products/edit/id/2')).body, /value="6\.20"/);
  assert.equal((await client.post('/products/edit/id/2', { form })).status, 200);
  assert.equal((await client.post('/products/edit/id/2', { form: { ...form, name: 'Assam' } })).status, 422);
  assert.match((await client.post('/products/edit/id/2', { form: { ...form, name: 'Matcha' } })).body, /Matcha/);
  assert.doesNotMatch((await client.post('/products/delete/id/2')).body, /Matcha/);
});

test('the guides to views, JSON, mail and caching do what they say', async (t) => {
  const { app, client } = await openShop(t);
  assert.match((await client.get('/teas')).body, /<title>Teas<\/title>[^]*q=Earl%20Grey">Earl Grey/);
  assert.deepEqual((await client.get('/stock')).json(), { teas: ['Assam'] });
  assert.equal((await client.post('/stock/reserve', { json: { quantity: 2 } })).status, 201);
  const invalid = await client.post('/stock/reserve', { json: { quantity: 0 } });
  assert.deepEqual([invalid.status, Object.keys(invalid.json().errors)], [422, ['quantity']]);
  await client.post('/orders/confirm');
  assert.match(app.outbox[0].links[0], /^http:\/\/localhost.*\/orders$/);
  assert.deepEqual((await client.get('/offers')).json(), ['Assam', 'Sencha']);
});
