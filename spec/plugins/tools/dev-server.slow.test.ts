// The browser's side of `forecourt dev` is in services/project.check.ts.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { project, projectRoot, until } from '../../support/app.js';

const source = (result) => `import { Controller } from 'forecourt';
export default class extends Controller { indexAction() { return ${result}; } }`;

test('dev shows a mistake in the code, and serves the page again once it is corrected', async (t) => {
  const root = project(t, {
    'application/controllers/IndexController.js': source("{ word: 'first' }"),
    'application/views/scripts/index/index.liquid': '<body>{{ word }}</body>',
  });
  const bin = join(projectRoot, 'dist/plugins/tools/console/bin.js');
  const child = spawn(process.execPath, [bin, 'dev'], { cwd: dirname(root), env: { PORT: '0' } });
  const exited = once(child, 'exit');
  t.after(() => child.kill() && exited);
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
  await until(() => /Listening on \S+ /.test(output));
  const page = async () => (await fetch(/Listening on (\S+)/.exec(output)[1])).text();
  const save = async (result) => {
    const restarts = output.split('Restarting').length;
    writeFileSync(join(root, 'controllers/IndexController.js'), source(result));
    await until(() => output.split('Restarting').length > restarts);
  };

  assert.match(await page(), /first[^]*reload\.js/);
  await save('oops oops');
  assert.match(await page(), /IndexController\.js/);
  await save("{ word: 'second' }");
  assert.match(await page(), /second/);
  await save("(this.response.setHeader('Content-Security-Policy', 'sandbox allow-popups'), { word: 'boxed' })");
  assert.equal(await page(), '<body>boxed</body>');
});
