// Needs Chromium: on the PATH, or named by CHROMIUM. With SCREENSHOTS, it saves pictures in that folder.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { chromium } from 'playwright-core';
import { project } from '../support/app.js';
import { startServer } from '../support/process.js';

const files = {
  'server.js': `import { createApp } from 'forecourt';
const securityHeaders = { csp: { 'default-src': "'none'" } };
const app = await createApp({ root: 'application', config: { resources: { securityHeaders, log: { level: 'silent' } } } });
const server = await app.listen({ port: 0, host: '127.0.0.1' });
console.log('http://127.0.0.1:' + server.address().port);`,
  'application/controllers/WishesController.ts': `import { Controller } from 'forecourt';

interface Wish {
  title: string;
}

export default class WishesController extends Controller {
  latestAction(): void {
    this.forward({ action: 'index' });
  }

  async indexAction(): Promise<{ wishes: Wish[] }> {
    await new Promise((resolve) => setTimeout(resolve, 100)); // So that the templates' bars start visibly later.
    return { wishes: [{ title: 'Kite' }, { title: 'Skates' }, { title: 'Atlas' }] };
  }

  importAction(): void {
    try {
      new URL('<nowhere>');
    } catch (cause) {
      throw new Error('The list could not be imported', { cause });
    }
  }

  printAction(): void {}
  lostAction(): void {}
}`,
  'application/modules/admin/plugins/audit.js': `import { definePlugin } from 'forecourt';
export default definePlugin({ name: 'audit', hooks: () => ({ dispatchLoopStartup() {} }) });`,
  'application/layouts/scripts/layout.liquid': '<!DOCTYPE html><title>Wishes</title>{{ content }}',
  'application/views/scripts/wishes/index.liquid':
    '{% for wish in wishes %}{% render "wishes/card", wish: wish %}{% endfor %}',
  'application/views/scripts/wishes/card.liquid': '<p>{{ wish.title }}</p>',
  'application/views/scripts/wishes/print.liquid': '<h1>Wishes</h1>\n<p>{{ "kite" | upcas }}</p>\n<hr>',
};

test('the timeline and the error pages work in a real browser, under a strict Content-Security-Policy', async (t) => {
  const executablePath = process.env.CHROMIUM ?? execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim();
  const browser = await chromium.launch({ executablePath });
  t.after(() => browser.close());
  const cwd = dirname(project(t, files));
  const origin = await startServer(t, 'server.js', { cwd, env: { APPLICATION_ENV: 'development' } });
  const page = await browser.newPage({ viewport: { width: 1100, height: 600 } });
  const blocked = [];
  page.on('console', (message) => /Content.Security.Policy/.test(message.text()) && blocked.push(message.text()));
  const folder = process.env.SCREENSHOTS;
  const shoot = (name) => folder && page.screenshot({ path: join(folder, `${name}.png`), fullPage: true });
  const follow = (name) => page.getByRole('link', { name }).first().click();
  const marked = () => page.locator('mark').allTextContents();

  assert.equal((await page.goto(`${origin}/wishes/import`)).status(), 500);
  assert.equal(await page.locator('h1').textContent(), 'The list could not be imported');
  assert.match((await marked()).join('\n'), /^21 +throw new Error.*\n19 +new URL\('<nowhere>'\);$/);
  await shoot('error');
  await follow("The application's own page");
  await page.getByText('Something went wrong on our side').waitFor();

  await page.goto(`${origin}/wishes/print`);
  assert.deepEqual(await marked(), ['2<p>{{ "kite" | upcas }}</p>']);
  await shoot('liquid');
  await page.goto(`${origin}/wishes/lost`);
  assert.match(await page.locator('.folders').textContent(), /application\/views\/scripts/);
  await shoot('missing');

  assert.equal((await page.goto(`${origin}/wishs/latest`)).status(), 404);
  await shoot('not-found');
  await follow('/wishes/latest');
  await page.getByText('Skates').waitFor();
  await page.reload();
  const metrics = await page.evaluate(() =>
    performance.getEntriesByType('navigation')[0].serverTiming.map((it) => it.name),
  );
  for (const name of ['total', 'pass2', 'forward', 'dispatch', 'plugin', 'template'])
    assert.ok(metrics.includes(name), name);

  blocked.length = 0;
  await page.goto(`${origin}/_forecourt/`);
  await shoot('list');
  await follow('GET /wishes/latest');
  await page.getByText('skipped: only for admin').waitFor();
  assert.match(
    await page.locator('.trail').textContent(),
    /WishesController.latestAction forwarded to default\/wishes\/index/,
  );
  const barOf = (text) => page.locator('.row', { hasText: text }).locator('.track i').boundingBox();
  const [outer, inner] = [await barOf('pass 2'), await barOf('wishes/card.liquid × 3')];
  assert.ok(inner.x > outer.x && inner.x < outer.x + outer.width);
  await shoot('timeline');
  const folded = page.locator('details', { hasText: 'routeStartup' }).locator('.plugin.row').first();
  if (!(await folded.isVisible())) await page.getByText('routeStartup').click();
  await folded.waitFor();

  const background = () => page.evaluate(() => globalThis.getComputedStyle(globalThis.document.body).backgroundColor);
  const light = await background();
  await page.emulateMedia({ colorScheme: 'dark' });
  await page.setViewportSize({ width: 375, height: 700 });
  assert.notEqual(await background(), light);
  for (const [name, url] of Object.entries({ timeline: page.url(), error: `${origin}/wishes/import` })) {
    await page.goto(url);
    assert.equal(await page.evaluate(() => globalThis.document.documentElement.scrollWidth), 375);
    await shoot(`phone-${name}`);
  }
  assert.deepEqual(blocked, []);
});
