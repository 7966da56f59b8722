import assert from 'node:assert/strict';
import { symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { boot, coded, controller, project, sayNames } from '../../support/app.js';

async function site(t, resources = {}) {
  const root = project(t, {
    'secret.txt': 'SECRET',
    'public/css/site.css': 'body{}',
    'public/å 100%.txt': 'odd',
    'public/LICENSE': 'plain',
    'public/empty.txt': '',
    'public/docs/index.html': 'docs',
    'public/.well-known/security.txt': 'contact',
    'public/.htaccess': 'SECRET',
    'public/index.php': 'SECRET',
    'public/old.PHP.bak': 'SECRET',
  });
  symlinkSync(join(root, '../secret.txt'), join(root, '../public/link.txt'));
  const app = await boot(t, { root, resources, controllers: { css: controller({ indexAction: sayNames }) } });
  return Object.assign(app, { folder: join(root, '../public') });
}

test('files in public/ are served, new ones too, and folders leave their URLs to controllers', async (t) => {
  const app = await site(t);
  writeFileSync(join(app.folder, 'new.txt'), 'new');
  const bodies = {
    '/css/site.css?v=1': 'body{}',
    '/%C3%A5%20100%25.txt': 'odd',
    '/LICENSE': 'plain',
    '/empty.txt': '',
    '/docs/': 'docs',
    '/.well-known/security.txt': 'contact',
    '/new.txt': 'new',
    '/css': 'default/css/index',
  };
  for (const [url, expected] of Object.entries(bodies)) {
    const { status, body } = await app.get(url);
    assert.deepEqual([status, body], [200, expected], url);
  }
  assert.equal((await app.inject({ method: 'POST', url: '/css/site.css' })).status, 404);
});

test('caching, ranges and HEAD work, under a base URL too, and send still runs', async (t) => {
  const app = await site(t, { staticFiles: { maxAge: 60 }, router: { baseUrl: '/shop' } });
  app.on('send', ({ response }) => response.setHeader('X-Sent', 'yes'));
  const url = '/shop/css/site.css';
  const { headers } = await app.get(url);
  assert.deepEqual(
    [headers['content-type'], headers['cache-control'], headers['x-sent']],
    ['text/css; charset=utf-8', 'public, max-age=60', 'yes'],
  );
  assert.equal((await app.get(url, { 'if-none-match': headers.etag })).status, 304);
  const part = await app.get(url, { range: 'bytes=0-3' });
  assert.deepEqual([part.status, part.body], [206, 'body']);
  assert.equal((await app.get(url, { range: 'bytes=99-' })).status, 416);
  const head = await app.inject({ method: 'HEAD', url });
  assert.deepEqual([head.headers['content-length'], head.body], ['6', '']);
});

test('nothing hidden, outside the folder, or written in PHP is served', async (t) => {
  const app = await site(t);
  const urls = `/../secret.txt /%2e%2e/secret.txt /css/..%2f..%2fsecret.txt /..%5csecret.txt /.htaccess /index.php /index.ph%70 /old.PHP.bak /link.txt /a%00.txt /%zz.txt /css/site.css/x.y /${'a'.repeat(300)}.txt`;
  for (const url of urls.split(' ')) assert.equal((await app.get(url)).status, 404, url);
});

test('links out of the folder are followed on request, and a missing folder stops the boot', async (t) => {
  assert.equal((await (await site(t, { staticFiles: { followSymlinks: true } })).get('/link.txt')).body, 'SECRET');
  await assert.rejects(
    site(t, { staticFiles: { root: 'no-such-folder' } }),
    coded('PLUGIN_OPTIONS', 'staticFiles.root'),
  );
});
