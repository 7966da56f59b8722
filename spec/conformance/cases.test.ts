import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { projectRoot, tempFolder } from '../support/app.js';
import { readCases, runArea } from './runner.js';

const folder = fileURLToPath(new URL('./cases', import.meta.url));

for (const [area, required] of Object.entries({
  lifecycle: 237,
  routing: 968,
  query: 81,
  view: 170,
  config: 233,
  acl: 93,
  paginator: 100,
})) {
  test(`all ${required} required ${area} cases pass`, async () => {
    const { passed, failures } = await runArea(folder, area);
    assert.deepEqual({ passed, failures }, { passed: required, failures: [] });
  });
}

test('the command lists the cases that fail, counts them, and exits with 1', (t) => {
  const { cases } = readCases(folder, 'lifecycle');
  const wrong = { ...cases[0], id: 'made-wrong', expect: { ...cases[0].expect, body: 'other' } };
  const own = tempFolder(t, {
    'lifecycle.json': JSON.stringify({ cases: [cases[0], wrong, cases.find((it) => it.quirk)] }),
  });
  const args = ['--import', 'tsx', 'spec/conformance/run.ts', own, 'lifecycle'];
  const { status, stdout } = spawnSync(process.execPath, args, { cwd: projectRoot, encoding: 'utf8' });
  assert.equal(status, 1);
  assert.match(stdout, /^FAILED lifecycle made-wrong$/m);
  assert.match(stdout, /\n1 passed, 1 failed, 1 skipped\n$/);
});
