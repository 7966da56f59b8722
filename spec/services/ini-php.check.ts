import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { readConfig } from 'forecourt/plugins/config';
import { tempFolder } from '../support/app.js';

// These leave out what the manual lists as read differently: comments with #, words with no =, and operators in text.
const from = (...tokens) => fc.array(fc.constantFrom(...tokens), { maxLength: 4 }).map((it) => it.join(''));
const marks = [...':*/<>,@%?+]-\\'];
const ruler = fc.tuple(fc.constantFrom(...marks), from(...marks, '#', ' ', 'boats', ';', '=')).map((it) => it.join(''));
const value = from(
  ...marks,
  ' ',
  '\t',
  '#',
  '{',
  '[',
  ';',
  '"a; b"',
  "'c d'",
  '$;',
  '$|',
  '07',
  'E_ALL',
  'é',
  '${PORT}',
);
const offset = from('a', '1', '"b c"', '${PORT}', '-', ':');
const line = fc.oneof(
  ruler,
  value.map((text) => `key = ${text}`),
  offset.map((text) => `key[${text}] = 1`),
);

test("odd INI lines give the tree that PHP's parse_ini_file gives", async (t) => {
  const lines = fc.sample(line, { seed: 1, numRuns: 1500 });
  const folder = tempFolder(t, Object.fromEntries(lines.map((it, at) => [`${at}.ini`, `y = 1\n${it}\nz = 2\n`])));
  const script = `for ($i = 0; $i < ${lines.length}; $i++) $all[] = @parse_ini_file("$i.ini"); echo json_encode($all);`;
  const env = { PATH: process.env.PATH, PORT: 'oban' };
  const trees = JSON.parse(execFileSync('php', ['-r', script], { cwd: folder, env, encoding: 'utf8' }));

  assert.ok(trees.filter(Boolean).length > 1000);
  for (const [at, tree] of trees.entries()) {
    if (tree) assert.deepEqual([lines[at], await readConfig(join(folder, `${at}.ini`), { env })], [lines[at], tree]);
  }
});
