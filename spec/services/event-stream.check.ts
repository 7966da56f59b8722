// Needs Chromium: on the PATH, or named by CHROMIUM.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { test } from 'node:test';
import { chromium } from 'playwright-core';
import { boot, controller } from '../support/app.js';

const page = `<ul></ul><script>
new EventSource('/index/live').addEventListener('price', ({ data }) => {
  document.querySelector('ul').appendChild(document.createElement('li')).textContent = data;
});
</script>`;

const index = controller({
  indexAction() {
    this.response.body = page;
  },
  liveAction() {
    this.helpers.eventStream(async function* ({ signal, lastEventId }) {
      yield { event: 'price', id: 'å1', retry: 100, data: `after\n${lastEventId}` };
      await once(signal, 'abort');
    });
  },
});

test('a real browser gets events, and resumes from the last one after a restart', async (t) => {
  const executablePath = process.env.CHROMIUM ?? execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim();
  const browser = await chromium.launch({ executablePath });
  t.after(() => browser.close());
  const [first, second] = [await boot(t, { controllers: { index } }), await boot(t, { controllers: { index } })];
  const { port } = (await first.listen({ port: 0, host: '127.0.0.1' })).address();
  const tab = await browser.newPage();
  await tab.goto(`http://127.0.0.1:${port}/`);
  await tab.locator('li').waitFor();

  await first.close({ linger: 0 });
  await second.listen({ port, host: '127.0.0.1' });
  await tab.locator('li').nth(1).waitFor();
  assert.deepEqual(await tab.locator('li').allTextContents(), ['after\nundefined', 'after\nå1']);
  assert.deepEqual([...first.logged, ...second.logged], []);
});
