import assert from 'node:assert/strict';
import { createServer } from 'node:http';
import { test } from 'node:test';
import { boot, serve, tempFolder } from '../../support/app.js';

test('beside PHP, files that an .htaccess may protect are left to its server', async (t) => {
  const rules = {
    open: 'Require all granted\n# Deny from all\nRewriteRule ^.*$ index.php [NC,L]',
    denied: 'Order deny,allow\r\n  deny from all',
    login: 'AuthType Basic\nRequire valid-user',
    rewritten: 'RewriteRule \\.txt$ - [NC,F]',
  };
  const files = Object.entries(rules).flatMap(([name, text]) => [
    [`${name}/.htaccess`, text],
    [`${name}/deep/a.txt`, 'file'],
  ]);
  const root = tempFolder(t, { ...Object.fromEntries(files), 'odd/.htaccess/x': '', 'odd/deep/a.txt': 'file' });
  const cookies = ['a', 'b', 'c', 'd', 'e'].map((name) => `${name}=${'x'.repeat(3500)}`);
  const url = await serve(
    t,
    createServer((_, res) => res.setHeader('set-cookie', cookies).end('passed on')),
  );
  const app = await boot(t, { resources: { staticFiles: { root }, legacy: { url } } });
  assert.equal((await app.get('/open/deep/a.txt')).body, 'file');
  for (const name of ['denied', 'login', 'rewritten', 'odd']) {
    const { body, headers } = await app.get(`/${name}/deep/a.txt`);
    assert.deepEqual([body, headers['set-cookie']], ['passed on', cookies], name);
  }
});
