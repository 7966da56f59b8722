// Needs the npm registry, and Chromium: on the PATH, or named by CHROMIUM.
// Follows the tutorial as written, but with a free port and a mail server on loopback. dockerfile.check.ts covers Docker.
import assert from 'node:assert/strict';
import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { test } from 'node:test';
import { chromium } from 'playwright-core';
import { projectRoot, tempFolder, until } from '../support/app.js';
import { parsePage } from '../support/manual/pages.js';
import { shell, startServer } from '../support/shell.js';
import { startSmtp } from '../support/smtp.js';

const file = 'docs/getting-started/tutorial.md';
const { blocks, prose } = parsePage(file, readFileSync(join(projectRoot, file), 'utf8'));

/** Returns the page's next block, so that none can be skipped. */
function next(language) {
  const block = blocks.shift();
  assert.equal(block.language, language, block.where);
  return block;
}

/** Returns the text, if the page promises it to the reader. */
function promised(text) {
  assert.ok(prose.replace(/\s+/g, ' ').includes(text), `The tutorial does not say "${text}"`);
  return text;
}

test('the tutorial works as written', { timeout: 1_800_000 }, async (t) => {
  let cwd = tempFolder(t);
  let server;
  assert.equal((await shell(projectRoot, `npm pack --ignore-scripts --pack-destination '${cwd}'`)).code, 0);

  async function runCommands(exitCode = 0) {
    let printed = '';
    for (const line of next('sh').code.trim().split('\n')) {
      if (line.startsWith('cd ')) {
        cwd = join(cwd, line.slice(3));
      } else if (['npm run dev', 'npm start'].includes(line)) {
        server = await startServer(t, line.split(' '), { cwd });
      } else {
        const { code, output } = await shell(cwd, line);
        assert.equal(code, exitCode, `${line}\n${output}`);
        printed += output;
      }
    }
    return printed;
  }
  function write({ path, code }) {
    mkdirSync(dirname(join(cwd, path)), { recursive: true });
    writeFileSync(join(cwd, path), code);
  }
  function edit(path, from, to) {
    const code = readFileSync(join(cwd, path), 'utf8');
    assert.ok(code.includes(from), `${path} has no ${from}`);
    write({ path, code: code.replace(from, to) });
  }

  const executablePath = process.env.CHROMIUM ?? (await shell(cwd, 'which chromium')).output.trim();
  const browser = await chromium.launch({ executablePath });
  t.after(() => browser.close());
  const page = await browser.newPage();
  page.setDefaultTimeout(60_000);
  const see = (text) => page.getByText(text).first().waitFor();
  const follow = (name) => page.getByRole('link', { name }).first().click();
  const open = (path) => page.goto(server.origin + path);
  async function submit(fields) {
    for (const [name, value] of Object.entries(fields)) {
      const input = page.locator(`main [name=${name}]:not([type=hidden])`);
      await (typeof value === 'boolean' ? input.setChecked(value) : input.fill(value));
    }
    await page.locator('main form button').click();
  }
  /** Waits until the development server has taken up the last change, as a reader's pace would. */
  async function visit(path, text) {
    await page.goto('about:blank');
    const hasText = async () =>
      (await (await page.request.get(server.origin + path, { headers })).text()).includes(text);
    const headers = { accept: 'text/html' };
    for (let tries = 0; tries < 100 && !(await hasText()); tries++) await page.waitForTimeout(200);
    await open(path);
    await see(text);
  }
  const account = { email: 'ann@example.com', password: 'a long first password' };
  async function choosePasswordAndLogIn(link) {
    const { pathname, search } = new URL(link);
    await open(pathname + search);
    await submit({ password: account.password });
    await see('Your account is ready');
    await submit(account);
    await page.waitForURL((url) => !url.pathname.startsWith('/auth'));
    await visit('/books', 'Add book');
  }

  // 1. Create the project
  await runCommands();
  await visit('/', promised('Welcome to Forecourt'));

  // 2. Add a table and its forms
  await runCommands();
  await visit('/books', promised('There are no books yet'));
  for (const book of [
    { title: promised('<b>Emma'), author: 'Jane Austen', finished: true },
    { title: 'Ulysses', author: 'James Joyce', finished: false },
  ]) {
    await open('/books');
    await follow(promised('Add book'));
    await submit(book);
    await see(promised('The book was added'));
  }

  // 3. Write a page of your own
  write(next('ts'));
  const template = next('liquid');
  write(template);
  await visit('/', ', by Jane Austen');
  await see(promised('Books I have read'));
  assert.equal(await page.getByText('Emma').count(), 0);
  const report = await runCommands(1);
  assert.ok(report.includes(next('text').code.trim()), report);
  await until(() => server.output.includes('Did you mean "title"?'));
  edit(template.path, 'titel', 'title');
  await see('<b>Emma, by Jane Austen');
  assert.equal(await page.getByText('Ulysses').count(), 0);

  // 4. Test the page
  write(next('ts'));
  promised('Seven tests pass');
  assert.match(await runCommands(), /pass 7\n/);

  // 5. Add accounts
  await runCommands();
  const [, importLine, classHead] = /^(import .*\n)\n([^{]*\{)/.exec(next('ts').code);
  const controller = promised('application/controllers/BooksController.ts');
  edit(controller, importLine.replace('authorize, ', ''), importLine);
  edit(controller, classHead.replace('@authorize()\n', ''), classHead);
  await visit('/books', promised('Log in'));
  await follow('Sign up');
  await page.waitForURL('**/sign-up?return=%2Fbooks');
  await submit({ email: account.email });
  await see('Check your mail');
  await visit(promised('/_forecourt/mail'), 'Confirm your address');
  await follow('Confirm your address');
  await choosePasswordAndLogIn(await page.locator('a[href*="token="]').first().getAttribute('href'));
  assert.match(await (await fetch(server.origin)).text(), /Books I have read/);
  edit(promised('test/books.test.ts'), promised('const visitor = {};'), next('ts').code);
  await runCommands();

  // 6. Deploy
  await page.goto('about:blank');
  await server.interrupt();
  const copy = tempFolder(t);
  cpSync(cwd, copy, { recursive: true, filter: (path) => !['node_modules', 'data'].includes(basename(path)) });
  cwd = copy;
  const { received, transport } = await startSmtp(t);
  const config = next('ini');
  write(config);
  edit(config.path, 'smtp.example.com', `${transport.host}\nresources.mail.transport.port = ${transport.port}`);
  await runCommands();
  assert.ok(server.output.includes(next('text').code.trim().replace('http://127.0.0.1:3000', server.origin)));
  await visit('/', 'Books I have read');
  assert.equal(await page.getByText('Emma').count(), 0);
  assert.equal((await open('/_forecourt/mail')).status(), 404);
  await open('/auth/sign-up');
  await submit({ email: account.email });
  await until(() => received.length > 0);
  const message = received[0].raw.replaceAll('=\r\n', '').replaceAll('=3D', '=');
  await choosePasswordAndLogIn(/https:\/\/shelf\.example\.com\S+token=\w+/.exec(message)[0]);

  assert.match(next('sh').code, /^docker build/);
  assert.deepEqual(blocks, []);
});
