import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { boot, projectRoot } from '../support/app.js';
import { parsePage, quoted, tablesOf } from '../support/manual/pages.js';

const read = (file) => readFileSync(join(projectRoot, file), 'utf8');

test('the lifecycle page lists the standard plugins at each event, in running order', async (t) => {
  const plugins = (await boot(t)).plugins.list();
  const [[, ...rows]] = tablesOf(parsePage('docs/reference/lifecycle.md', read('docs/reference/lifecycle.md')));
  assert.equal(rows.length, 11);
  for (const [event, listed] of rows) {
    const listening = plugins.filter(({ listensTo }) => listensTo.includes(quoted(event)[0])).map(({ name }) => name);
    assert.deepEqual(quoted(listed), listening, event);
  }
});

test("the kernel's core has at most 800 lines of code", () => {
  const files = readdirSync(join(projectRoot, 'kernel')).filter((file) => file.endsWith('.ts'));
  const code = files
    .flatMap((file) => read(`kernel/${file}`).split('\n'))
    .filter((it) => !/^\s*(\/\/|\/?\*|$)/.test(it));
  assert.ok(code.length > 0 && code.length <= 800, `It has ${code.length}.`);
});
