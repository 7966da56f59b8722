import assert from 'node:assert/strict';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { parsed } from '../support/html.js';
import { runAcl } from './drivers/acl.js';
import { runView } from './drivers/view.js';
import { readCases } from './runner.js';

const quirksOf = (area) =>
  readCases(fileURLToPath(new URL('./cases', import.meta.url)), area).cases.filter(({ quirk }) => quirk);

const sensible = {
  'quirk-script-drops-async': '<script src="/s.js" async integrity="sha256-abc"></script>',
  'quirk-two-charsets': '<meta charset="utf-8">',
  'quirk-style-drops-media-query': '<style media="(min-width: 60em)">p {}</style>',
  'quirk-prepend-scrambles-offsets':
    '<script src="/first.js"></script><script src="/early.js"></script><script src="/late.js"></script>',
  // The owner may do everything, and nobody else anything.
  'quirk-global-remove-allow-plants-deny': `${'n'.repeat(20)}${'Y'.repeat(10)}${'n'.repeat(10)}`,
  // Everyone may still look.
  'quirk-global-remove-deny-wipes-privileges': 'Ynn'.repeat(4),
};

for (const testCase of quirksOf('view')) {
  test(testCase.quirk, async () => assert.deepEqual(parsed(await runView(testCase)), parsed(sensible[testCase.id])));
}

for (const testCase of quirksOf('acl')) {
  test(testCase.quirk, async () => assert.deepEqual(await runAcl(testCase), [sensible[testCase.id]]));
}
