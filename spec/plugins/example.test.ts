import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { load } from 'cheerio';
import { boot, form, projectRoot } from '../support/app.js';

test('the example site lists, adds and removes wishes, keeps a trail of that, and has both error pages', async (t) => {
  const app = await boot(t, { root: join(projectRoot, 'examples/wishlist/application') });
  const visit = async (request) => {
    const { status, body, headers } = await app.inject(request);
    return { status, $: load(body), location: headers.location };
  };
  const listed = async () => (await visit({ url: '/' })).$('.cards li').length;
  assert.equal(await listed(), 3);

  const refused = await visit(form('/wishes/add', 'title=+&note=%3Ckept%3E'));
  assert.deepEqual([refused.status, refused.$('textarea').val()], [422, '<kept>']);
  const { location } = await visit(form('/wishes/add', 'title=%3Cb%3EA+kite'));
  assert.equal((await visit({ url: location })).$('h1').text(), '<b>A kite');
  assert.equal(await listed(), 4);
  const { $ } = await visit({ url: location });
  assert.deepEqual(
    [$('title').text(), $('.active').text(), $('footer p').text()],
    ['<b>A kite · Wish list', 'All wishes', '4 wishes'],
  );
  const themed = await visit({ url: '/', headers: { cookie: 'theme=notebook' } });
  assert.deepEqual([themed.$('.notebook li').length, themed.$('.cards').length], [4, 0]);

  assert.equal((await visit({ url: '/admin/index/remove/id/4' })).status, 405);
  assert.equal((await visit(form('/admin/index/remove', 'id=4'))).location, '/admin');
  const trail = (await visit({ url: '/audit' })).$;
  assert.deepEqual(
    trail('.audit-entry td:not(:first-child)')
      .toArray()
      .map((cell) => trail(cell).text()),
    ['POST /admin/index/remove', 'done (303)', 'POST /wishes/add', 'done (303)', 'POST /wishes/add', 'refused (422)'],
  );
  for (const [url, status, title] of [
    [location, 404, 'Not Found'],
    ['/admin/index/fail', 500, 'Internal Server Error'],
  ]) {
    const answer = await visit({ url });
    assert.deepEqual([answer.status, answer.$('main h1').text()], [status, title]);
  }
});
