import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { load } from 'cheerio';
import { boot, projectRoot, tempFolder } from '../support/app.js';
import { visitorOf } from '../support/visitor.js';
import { tourWishList } from '../support/wishlist.js';

const inTempFile = (t) => ({ params: { dbname: join(tempFolder(t), 'wishes.sqlite') } });

test('on the example site, friends sign up, keep lists and reserve wishes', (t) => tourWishList(t, inTempFile(t)));

test('the example site has a theme, an audit trail and both error pages, and a login outlives a restart', async (t) => {
  const options = {
    root: join(projectRoot, 'examples/wishlist/application'),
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
