import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { readConfig } from 'forecourt/plugins/config';
import { tempFolder } from '../../support/app.js';

const runs = { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 400) };

const sample = `top = 1
[production]
; a note
site.name = "Harbour \\"one\\" \${HOST}"
site.path = APPLICATION_PATH '/x' y
level = (E_ALL & ~E_NOTICE) | 1
ports[] = Oban
ports[far] = on
[testing : production]
site.name = other
`;
const tokens = [...'[]=:;.#"\'\\$(){}|&^~! \t\r\n\0\xa0é0', '${', '[]', '--', '__proto__', 'null', '[a : a]'];
const edit = fc.tuple(
  fc.nat(sample.length),
  fc.nat(4),
  fc.oneof(fc.constantFrom('', ...tokens), fc.string({ maxLength: 3 })),
);
const mutated = fc
  .array(edit, { minLength: 1, maxLength: 6 })
  .map((edits) => edits.reduce((text, [at, cut, put]) => text.slice(0, at) + put + text.slice(at + cut), sample));

function assertIsTree(value) {
  if (typeof value === 'string') return;
  assert.equal(Object.getPrototypeOf(value), Array.isArray(value) ? Array.prototype : Object.prototype);
  Object.values(value).forEach(assertIsTree);
}

test('a damaged INI file gives a tree of strings, or a coded error with its line', async (t) => {
  const file = join(tempFolder(t), 'a.ini');
  const outcomes = new Set();
  const property = fc.asyncProperty(mutated, fc.constantFrom(null, 'testing'), async (text, section) => {
    writeFileSync(file, text);
    const { tree, error } = await readConfig(file, { section, env: {} }).then(
      (tree) => ({ tree }),
      (error) => ({ error }),
    );
    outcomes.add(error?.code ?? 'tree');
    if (!error) return assertIsTree(tree);
    assert.match(error.message, /^(CONFIG_SECTION_MISSING|FILE_ENCODING): .*a\.ini |^CONFIG_\w+: .*a\.ini:\d+: /);
  });
  await fc.assert(property, runs);
  for (const outcome of ['tree', 'CONFIG_SYNTAX', 'CONFIG_PARENT_MISSING']) assert.ok(outcomes.has(outcome), outcome);
});

test('any text comes back from double quotes as it went in', async (t) => {
  const file = join(tempFolder(t), 'a.ini');
  const unit = fc.constantFrom(...tokens.filter((token) => !/[\0\r\n]/.test(token)));
  const property = fc.asyncProperty(fc.string({ unit }), async (a) => {
    writeFileSync(file, `a = "${a.replace(/["\\$]/g, '\\$&')}"\nb = 1`);
    assert.deepEqual(await readConfig(file), { a, b: '1' });
  });
  await fc.assert(property, runs);
});
