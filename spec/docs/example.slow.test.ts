import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { load } from 'cheerio';
import { createTestApp } from 'forecourt/testing';
import { boot, project, projectRoot, tempFolder } from '../support/app.js';
import { visitorOf } from '../support/visitor.js';
import { noSamples, tourWishList } from '../support/wishlist.js';

const root = join(projectRoot, 'examples/wishlist/application');
const inTempFile = (t) => ({ params: { dbname: join(tempFolder(t), 'wishes.sqlite') } });

test('on the example site, friends sign up, keep lists and reserve wishes', (t) => tourWishList(t, inTempFile(t)));

test('the example site has a theme, an audit trail and both error pages, and a login outlives a restart', async (t) => {
  const options = {
    root,
    services: noSamples,
    resources: { db: inTempFile(t), session: { save_path: tempFolder(t) } },
  };
  let app = await boot(t, options);
  const admin = visitorOf({ inject: (request) => app.inject(request) });
  await admin.post('/auth/sign-up', { name: 'ada', password: 'long enough' });
  await app.close();
  app = await boot(t, options);

  const { location } = await admin.post('/wishes/add', { title: 'A kite' });
  const themed = load((await app.get('/', { cookie: 'theme=notebook' })).body);
  assert.deepEqual([themed('.notebook li').length, themed('.cards').length], [1, 0]);
  assert.equal((await admin.post('/admin/index/remove', { id: location.split('/').at(-1) })).location, '/admin');
  const trail = load((await admin.get('/audit')).body);
  assert.equal(trail('.audit-entry td:nth-child(2)').text(), 'POST /admin/index/removePOST /wishes/add');
  for (const [url, status, title] of [
    [location, 404, 'Not Found'],
    ['/admin/index/fail', 500, 'Internal Server Error'],
  ]) {
    const answer = await admin.get(url);
    assert.deepEqual([answer.status, load(answer.body)('main h1').text()], [status, title]);
  }
  await app.close();
});

test('the example site adds its samples once, nobody logs in to them, and the first to sign up is the admin', async (t) => {
  const options = { root, resources: { db: inTempFile(t), session: { store: 'memory' } } };
  let app = await boot(t, options);
  const home = load((await app.get('/')).body);
  const links = home('a[href^="/wish/"]').map((_, link) => link.attribs.href);
  assert.deepEqual([home('h2').length, links.length, new Set(links).size], [3, 7, 7]);
  assert.match((await app.get(home('.cards img').attr('src'))).headers['content-type'], /^image\/svg\+xml/);

  const visitor = visitorOf(app);
  for (const password of ['', 'otter'])
    assert.equal((await visitor.post('/auth/login', { name: 'otter', password })).status, 422);
  assert.equal((await visitor.post('/auth/sign-up', { name: 'otter', password: 'long enough' })).status, 422);
  await visitor.post('/auth/sign-up', { name: 'ada', password: 'long enough' });
  assert.equal((await visitor.post('/admin/index/remove', { id: links[0].split('/').at(-1) })).location, '/admin');
  await app.close();
  app = await boot(t, options);
  assert.equal(await app.services.wishes.count(), 6);
  await app.close();
});

test("the example's tables.d.ts is what db types writes, and a script boots without the audit plugin's module", async (t) => {
  const app = await boot(t, { root, steps: [], resources: { db: inTempFile(t) } });
  assert.equal((await app.services['forecourt:migrations'].migrate()).length, 2);
  const copy = await boot(t, { root: project(t, {}), resources: { db: app.services.config.resources.db } });
  const written = await copy.services['forecourt:dbSchema'].writeTypes();
  assert.equal(readFileSync(written, 'utf8'), readFileSync(join(root, 'tables.d.ts'), 'utf8'));
});

test('the example site speaks German to those who ask for it or switch to it', async (t) => {
  const resources = { db: inTempFile(t), session: { store: 'memory' } };
  const app = await boot(t, { root, services: noSamples, resources });
  const summary = ({ body }) => {
    const $ = load(body);
    return [$('html').attr('lang'), $('h1').text(), $('footer p').text(), $('button[name=to]').text()];
  };
  const german = ['de', 'Bekomm, was du dir wünschst', '0 Wünsche', 'English'];
  assert.deepEqual(summary(await app.get('/', { 'accept-language': 'de-AT' })), german);

  const visitor = visitorOf(app);
  assert.deepEqual(summary(await visitor.get('/')), ['en', 'Get what you wish for', '0 wishes', 'Deutsch']);
  assert.equal((await visitor.post('/language', { to: 'de' })).status, 303);
  assert.deepEqual(summary(await visitor.get('/')), german);
  assert.equal((await visitor.post('/language', { to: 'xx' })).status, 400);
  const findings = await Promise.all(app.services.consoleCommands.checks.map((check) => check(app.services)));
  assert.deepEqual(findings.flat(), []);
});

test('on the example site, a mailed link sets a new password once, and ends the old login', async (t) => {
  const app = await createTestApp({ root, config: { resources: { session: { store: 'memory' } } } });
  t.after(() => app.close());
  const [old, fresh] = [app.client({ followRedirects: false }), app.client({ followRedirects: false })];
  await old.post('/auth/sign-up', { form: { name: 'ada', password: 'long enough', email: 'ada@example.com' } });
  assert.equal((await old.get('/wishes/add')).status, 200);

  await fresh.post('/password/forgot', { form: { name: 'ada' } });
  const [{ to, links }] = app.outbox;
  const link = links[0].replace(/^http:\/\/[^/]+/, '');
  assert.deepEqual([to, (await fresh.get(link)).status], [['ada@example.com'], 200]);
  await fresh.post(link, { form: { password: 'a newer password' } });
  assert.deepEqual([(await fresh.get(link)).status, (await old.get('/wishes/add')).status], [303, 302]);
  assert.equal((await fresh.post('/auth/login', { form: { name: 'ada', password: 'a newer password' } })).status, 303);
});
