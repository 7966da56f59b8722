import assert from 'node:assert/strict';
import { join } from 'node:path';
import { load } from 'cheerio';
import { asValue } from 'forecourt';
import { boot, projectRoot } from './app.js';
import { visitorOf } from './visitor.js';

/** Stands in for the bootstrap step that adds the sample lists. */
export const noSamples = { samples: asValue(null) };

/** Two friends use the example site, on the database that `db` describes. */
export async function tourWishList(t, db) {
  const root = join(projectRoot, 'examples/wishlist/application');
  const app = await boot(t, { root, services: noSamples, resources: { db, session: { store: 'memory' } } });
  const [ada, bo] = [visitorOf(app), visitorOf(app)];
  const page = async (answer) => load((await answer).body);
  const password = 'long enough för it';

  assert.equal((await ada.post('/auth/sign-up', { name: 'Ada', password })).location, '/list/ada');
  assert.equal((await bo.post('/auth/sign-up', { name: 'ada', password })).status, 422);
  const refused = await ada.post('/wishes/add', { title: ' ', note: '<kept>' });
  assert.deepEqual([refused.status, (await page(refused))('textarea').val()], [422, '<kept>']);
  const $refused = await page(refused);
  assert.equal(
    $refused(`#${$refused('[aria-invalid=true]').attr('aria-describedby').split(' ').at(-1)}.errors`).text(),
    'Say what you wish for.',
  );
  const picture = (type) => new File([Buffer.from([0x47, 0, 0x49, 0x46])], 'drake å.gif', { type });
  const wrongKind = await page(ada.upload('/wishes/add', { title: 'A kite', picture: picture('text/html') }));
  assert.deepEqual(
    [wrongKind('#form-title').val(), wrongKind('.errors').text()],
    ['A kite', 'Choose a PNG, JPEG, GIF or WebP picture.'],
  );
  const { location: wish } = await ada.upload('/wishes/add', { title: '<b>A kite 🪁', picture: picture('image/gif') });
  assert.ok(wish, app.logged.at(-1)?.msg);
  const id = wish.split('/').at(-1);
  const $ = await page(bo.get(wish));
  assert.deepEqual(
    [$('title').text(), $('.active').text(), $('footer p').text()],
    ['<b>A kite 🪁 · Wish list', 'All wishes', '1 wish'],
  );
  const shown = await bo.get($('img').attr('src'));
  assert.deepEqual([shown.headers['content-type'], shown.body], ['image/gif', 'G\0IF']);

  assert.equal((await bo.post('/auth/sign-up', { name: 'wishes', password })).status, 422);
  await bo.post('/auth/sign-up', { name: 'bo', password });
  await bo.post('/auth/logout');
  const { location: login } = await bo.get('/wishes/add');
  assert.equal((await bo.post(login, { name: 'bo', password: 'wrong' })).status, 422);
  assert.equal((await bo.post(login, { name: 'bo', password })).location, '/wishes/add');
  await bo.post('/wishes/add', { title: 'Socks' });
  const listed = async (url) => (await page(bo.get(url)))('.cards a').text();
  assert.deepEqual([await listed('/'), await listed('/list/bo')], ['<b>A kite 🪁Socks', 'Socks']);
  assert.deepEqual([await listed('/bo'), (await bo.get('/nobody')).status], ['Socks', 404]);

  const reserve = async (visitor) => (await visitor.post('/wishes/reserve', { id })).status;
  assert.deepEqual([await reserve(ada), await reserve(bo), await reserve(bo)], [409, 303, 409]);
  const reservation = async (visitor) => (await page(visitor.get(wish)))('#reserved').text();
  assert.deepEqual([await reservation(bo), await reservation(ada)], ['Reserved by bo.', '']);
  const badges = async (visitor) => (await page(visitor.get('/')))('.badge').length;
  assert.deepEqual([await badges(bo), await badges(ada), await badges(app)], [1, 0, 0]);
  const release = async (visitor) => (await visitor.post('/wishes/release', { id })).status;
  assert.deepEqual([await release(ada), await release(bo)], [409, 303]);
  const flash = async () => (await page(bo.get(wish)))('.flash').text();
  assert.deepEqual([await flash(), await flash()], ['You have taken your reservation back.', '']);
  assert.deepEqual([await reservation(bo), await release(bo), await reserve(bo)], ['', 409, 303]);

  const published = { id, owner: 'ada', title: '<b>A kite 🪁', note: '' };
  assert.deepEqual(JSON.parse((await app.get(`/api/wishes/${id}`)).body), { wish: published });
  assert.match((await app.get('/api/wishes?format=xml')).body, /<wishes><item>.*<title>&lt;b&gt;A kite 🪁</);
  const [created, invalid] = [
    await bo.json('/api/wishes', { title: 'Tea' }),
    await bo.json('/api/wishes', { title: 7 }),
  ];
  assert.equal(JSON.parse((await app.get(created.location)).body).wish.title, 'Tea');
  assert.deepEqual(JSON.parse(invalid.body).errors, { title: ['Say what you wish for.'] });

  const menuSize = async (visitor) => (await page(visitor.get('/')))('nav a').length;
  assert.deepEqual([await menuSize(bo), await menuSize(ada)], [2, 4]);
  for (const url of ['/admin', '/audit']) assert.equal((await bo.get(url)).status, 403);
  assert.equal((await bo.post('/wishes/remove', { id })).status, 403);
  assert.equal((await ada.get(`/admin/index/remove/id/${id}`)).status, 405);
  assert.equal((await ada.post('/wishes/remove', { id })).location, '/list/ada');

  for (let at = 10; at < 30; at++) await app.services.wishes.add({ owner: 'bo', title: `Zip ${at}`, note: '' });
  for (const [url, items, sizes] of [
    ['/bo', '.cards li', [12, 10]],
    ['/list/bo', '.cards li', [12, 10]],
    ['/admin', 'tbody tr', [20, 2]],
  ]) {
    const first = await page(ada.get(url));
    const second = await page(ada.get(first('.pagination a').last().attr('href')));
    assert.deepEqual([first(items).length, second(items).length], sizes);
  }
  await app.close();
}
