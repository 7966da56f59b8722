// Needs the npm registry, and Chromium: on the PATH, or named by CHROMIUM.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { chromium } from 'playwright-core';
import { projectRoot } from '../support/app.js';
import { run } from '../support/packed-project.js';
import { startServer } from '../support/process.js';

const read = (path) => readFileSync(join(projectRoot, path), 'utf8');

test('the docs site builds, and works in a browser without other sites', async (t) => {
  await run(projectRoot, 'npm', 'run', 'docs');
  const origin = await startServer(t, '.site/serve.js', { cwd: projectRoot, env: { PORT: '0' } });
  const executablePath = process.env.CHROMIUM ?? (await run(projectRoot, 'which', 'chromium')).trim();
  const browser = await chromium.launch({ executablePath });
  t.after(() => browser.close());
  const page = await browser.newPage();
  page.setDefaultTimeout(60_000);
  const faults = [];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
  page.on('request', (request) => request.url().startsWith(origin) || faults.push(request.url()));

  async function search(words, target) {
    await page.goto(origin, { waitUntil: 'networkidle' });
    await page.getByRole('button', { name: 'Search' }).click();
    await page.locator('#localsearch-input').fill(words);
    // The results of the previous search stay until the new results come.
    await page.locator(`.result[href^="${target}"]`, { hasText: words }).first().click();
    await page.waitForURL((url) => url.pathname.startsWith(target));
    await page.locator('main').getByText(words).first().waitFor();
  }

  await t.test('the sidebar leads to a guide with highlighted code', async () => {
    await page.goto(origin);
    await page.locator('.VPSidebar a[href="/guides/views.html"]').click();
    await page.waitForURL('**/guides/views.html');
    const tokens = page.locator('.language-liquid .line span');
    await tokens.first().waitFor();
    const colours = await tokens.evaluateAll((all) => all.map((it) => globalThis.getComputedStyle(it).color));
    assert.ok(new Set(colours).size > 2);
  });

  await t.test("Liquid's braces are printed as written, in sentences, tables and code blocks", async () => {
    const printed = [];
    for (const path of ['guides/views', 'reference/views', 'reference/view-helpers', 'reference/escaping']) {
      const prose = read(`docs/${path}.md`).replace(/^ *```[^]*?^ *```/gm, '');
      const written = [...prose.matchAll(/`([^`]+)`/g)].map(([, code]) => code.replaceAll('\\|', '|'));
      await page.goto(`${origin}/${path}.html`, { waitUntil: 'networkidle' });
      const shown = await page.locator('main :not(pre) > code').allTextContents();
      for (const code of written.filter((it) => it.includes('{{'))) {
        assert.ok(shown.includes(code.replaceAll('\n', ' ')), `${path}: ${code}`);
        printed.push(code);
      }
    }
    assert.notDeepEqual(printed, []);
    await page.goto(`${origin}/guides/controllers.html`, { waitUntil: 'networkidle' });
    assert.match(await page.locator('main').textContent(), /\{\{ name \}\}/);
  });

  await t.test('the search finds a word of the manual', () => search('systemd', '/guides/deployment'));
  await t.test('the search finds a name of the API', () => search('definePlugin', '/api/'));

  await t.test('the API reference has a page for every entry of the package', async () => {
    const entries = Object.keys(JSON.parse(read('package.json')).exports).filter((it) => it !== './package.json');
    await page.goto(`${origin}/api/`);
    assert.deepEqual(
      await page.locator('main li a').allTextContents(),
      entries.map((it) => `forecourt${it.slice(1)}`),
    );
  });
  assert.deepEqual(faults, []);
});
