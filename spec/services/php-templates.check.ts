// Real PHP against the converter and the view. PHP_SEED and PHP_ROUNDS choose other cases, and more of them.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { phpFunctions } from 'forecourt/views';
import { convertTemplate } from '../../plugins/zf1/legacy/convert/template.js';
import { generateCall, generateOperation, operators } from './php-templates/calls.js';
import { compareWithPhp } from './php-templates/compare.js';
import { seeded } from './php-templates/random.js';
import { generateTemplate } from './php-templates/templates.js';
import { kindsByFunction } from './php-templates/values.js';

const firstSeed = Number(process.env.PHP_SEED ?? 1);
const zones = ['UTC', 'Europe/Berlin', 'America/New_York'];

/** Converted lines end in LF, and escaped quotes are spelt otherwise. A browser sees no difference. */
const asHtml = (output) => output?.replace(/\r+\n/g, '\n').replaceAll('&#34;', '&quot;').replaceAll('&#39;', "'");

function report(t, tally) {
  t.diagnostic(
    Object.entries(tally)
      .map(([outcome, cases]) => `${outcome}: ${cases.length}`)
      .join(', '),
  );
  const shortest = tally.faults.toSorted((a, b) => a.source.length - b.source.length).slice(0, 3);
  assert.equal(tally.faults.length, 0, JSON.stringify(shortest, null, 2));
}

test('every function but time() has arguments to be tried with', () => {
  assert.deepEqual([...kindsByFunction.keys(), 'time'].sort(), Object.keys(phpFunctions).sort());
});

for (let seed = firstSeed; seed < firstSeed + Number(process.env.PHP_ROUNDS ?? 1); seed++) {
  const zone = zones[seed % zones.length];

  test(`functions and operators give what PHP gives, or refuse (seed ${seed})`, async (t) => {
    const random = seeded(seed);
    const calls = [...kindsByFunction.keys()].flatMap((name) => random.some(20, 20, () => generateCall(random, name)));
    const operations = operators.flatMap((it) => random.some(40, 40, () => generateOperation(random, it)));
    const tally = await compareWithPhp([...calls, ...operations], zone);
    report(t, tally);
    const proven = new Set(tally.equal.map(({ name }) => name));
    assert.deepEqual(
      [...kindsByFunction.keys(), ...operators].filter((name) => !proven.has(name)),
      [],
    );
    assert.ok(tally.unsupported.length < 0.03 * calls.length);
  });

  test(`a converted template prints what PHP prints, or refuses (seed ${seed})`, async (t) => {
    const random = seeded(seed);
    const cases = random.some(1000, 1000, () => {
      const { source, variables } = generateTemplate(random);
      return { source, variables, liquid: convertTemplate(source).liquid };
    });
    const tally = await compareWithPhp(cases, zone, asHtml);
    report(t, tally);
    assert.ok(tally.equal.length > 0.6 * cases.length, 'too few templates convert and render');
    assert.ok(tally.unsupported.length < 0.03 * cases.length);
  });
}
