import assert from 'node:assert/strict';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readConfig } from 'forecourt/plugins/config';

const errorNames = {
  CONFIG_SYNTAX: 'syntax',
  CONFIG_SECTION_MISSING: 'missing-section',
  CONFIG_PARENT_MISSING: 'missing-parent',
  CONFIG_CYCLE: 'circular-extends',
  CONFIG_PARENTS: 'multiple-parents',
  CONFIG_KEY_CONFLICT: 'key-conflict',
  CONFIG_KEY_INVALID: 'invalid-key',
  CONFIG_CONSTANT: 'unknown-constant',
  CONFIG_DIRECTIVE: 'invalid-directive',
  CONFIG_ENTITY: 'entity-declared',
};

export async function runConfig({ format, text, section, constants, env = {}, options }) {
  const folder = mkdtempSync(join(tmpdir(), 'forecourt-'));
  try {
    const file = join(folder, `case.${format}`);
    writeFileSync(file, text);
    return { tree: await readConfig(file, { section, constants, env, ...options }) };
  } catch (error) {
    if (!errorNames[error.code]) throw error;
    return { error: errorNames[error.code] };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export async function checkConfig(testCase) {
  assert.deepEqual(await runConfig(testCase), testCase.expect);
}
