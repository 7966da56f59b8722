// The published declarations leave out @internal members, so a copy of a plugin that uses one does not compile.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { projectRoot } from '../support/app.js';
import { copyPlugins, families } from '../support/plugin-copies.js';

const read = (file) => readFileSync(join(projectRoot, file), 'utf8');

test('copies of all built-in plugins compile against the published kernel, kit, views and helpers', (t) => {
  const { compilerOptions } = JSON.parse(read('tsconfig.json'));
  // All are copied together, since a copy and its original would declare the same services twice.
  const root = copyPlugins(t, [...families, 'standard.ts'], {
    'tsconfig.json': JSON.stringify({ compilerOptions, include: ['plugins'] }),
  });
  const tsc = join(projectRoot, 'node_modules/typescript/bin/tsc');
  const { status, stdout } = spawnSync(process.execPath, [tsc], { cwd: root, encoding: 'utf8' });
  assert.equal(status, 0, stdout);
});
