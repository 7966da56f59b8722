import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { project, projectRoot } from './app.js';

/** Type-checks one file of an application against the published types. */
export function assertCompiles(t, source) {
  const compilerOptions = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    module: 'nodenext',
    target: 'es2023',
    types: ['node'],
    typeRoots: [join(projectRoot, 'node_modules/@types')],
  };
  const folder = project(t, {
    'application/tsconfig.json': JSON.stringify({ compilerOptions }),
    'application/main.ts': source,
  });
  const tsc = join(projectRoot, 'node_modules/typescript/bin/tsc');
  const { status, stdout } = spawnSync(process.execPath, [tsc, '-p', folder], { encoding: 'utf8' });
  assert.deepEqual([stdout, status], ['', 0]);
}
