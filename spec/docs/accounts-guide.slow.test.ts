// Follows the accounts guide in a new project, with the files and the command that it shows.
import assert from 'node:assert/strict';
import { appendFileSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { after, describe, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { hashPassword } from 'forecourt/plugins/authTable';
import { createTestApp } from 'forecourt/testing';
import { projectRoot, tempFolder } from '../support/app.js';
import { forecourtIn } from '../support/command.js';
import { blocksOf, pages } from '../support/manual/pages.js';

const guide = pages.find(({ file }) => file === 'docs/guides/accounts.md');

describe('the accounts guide', async () => {
  const folder = tempFolder({ after });
  const forecourt = forecourtIn(folder);
  assert.equal((await forecourt('new', '.')).code, 0);
  mkdirSync(join(folder, 'node_modules'));
  for (const name of ['forecourt', 'zod'])
    symlinkSync(join(projectRoot, 'node_modules', name), join(folder, 'node_modules', name));
  assert.equal((await forecourt('generate', 'auth')).code, 0);
  for (const { path, code } of guide.blocks.filter((it) => it.path)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), code);
  }
  const header = blocksOf(guide, 'liquid').find((it) => !it.path);
  appendFileSync(join(folder, 'application/layouts/scripts/layout.liquid'), header.code);
  // The page's own test joins this suite.
  await import(pathToFileURL(join(folder, 'test/admin.test.ts')).href);

  test('a guest fills a basket, logs in and becomes an admin', async (t) => {
    const app = await createTestApp({ root: join(folder, 'application') });
    t.after(() => app.close());
    const { db, consoleCommands } = app.services;
    const form = { email: 'ann@example.com', password: 'a long password' };
    const password = await hashPassword(form.password);
    await db.insertInto('users').values({ email: form.email, password }).execute();
    const client = app.client();

    await client.post('/basket/add', { form: { id: '7' } });
    const basket = await client.post('/basket/add', { form: { id: '7' } });
    assert.match(basket.body, /Added to your basket.*2 × product 7.*Log in/s);

    const { headers } = await client.get('/orders', { followRedirects: false });
    assert.match((await client.post(headers.location, { form })).body, /Orders of ann@example.com/);
    assert.match((await client.get('/basket')).body, /2 × product 7.*href="\/account">ann@/s);
    assert.equal((await client.get('/admin')).status, 403);

    const command = consoleCommands.all.get('make-admin');
    const makeAdmin = (email) => command.run({ args: [email], options: {} }, app.services);
    assert.equal((await makeAdmin('nobody@example.com')).exitCode, 1);
    await makeAdmin('Ann@example.com');
    assert.match((await client.get('/admin')).body, /ann@example.com: admin.*href="\/admin"/s);

    await client.post('/auth/logout');
    assert.doesNotMatch((await client.get('/basket')).body, /× product/);
  });
});
