// Each check also gets a faulty page, to show that it finds what it is for.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { standardPlugins } from 'forecourt';
import { iniFaults } from '../support/manual/ini.js';
import { linkFaults } from '../support/manual/links.js';
import { liquidFaults } from '../support/manual/liquid.js';
import { optionFaults } from '../support/manual/options.js';
import { pages, parsePage } from '../support/manual/pages.js';
import { builtIn } from '../support/manual/schemas.js';
import { typeFaults } from '../support/manual/type-check.js';

const faulty = (language, ...blocks) =>
  parsePage('faulty.md', blocks.map((code) => `\`\`\`${language}\n${code}\n\`\`\`\n`).join(''));

/** Demands that the manual has no fault, and that the faulty page has exactly the expected ones. */
async function expectFaults(found, ...expected) {
  const faults = [];
  for await (const fault of found) faults.push(fault);
  const planted = faults.filter((fault) => fault.startsWith('faulty.md'));
  assert.deepEqual(
    faults.filter((fault) => !planted.includes(fault)),
    [],
  );
  assert.equal(planted.length, expected.length, planted.join('\n'));
  for (const pattern of expected) assert.match(planted.join('\n'), pattern);
}

test('every block in the manual is in a language that is checked, or in one that is known not to be', () => {
  const [checked, unchecked] = [
    ['ts', 'js', 'liquid', 'ini', 'json'],
    ['text', 'sh', 'xml', 'php', 'nginx', 'html', 'css', 'sql', 'yaml', 'systemd'],
  ];
  for (const { file, prose } of pages) assert.doesNotMatch(prose, /^\W*(```|~~~)/m, `${file} has a stray fence`);
  for (const { language, code, where } of pages.flatMap(({ blocks }) => blocks)) {
    assert.ok([...checked, ...unchecked].includes(language), `${where} has the language "${language}"`);
    if (language === 'json') assert.doesNotThrow(() => JSON.parse(code), where);
  }
});

test("the manual's TypeScript and JavaScript compile", (t) => {
  const page = faulty(
    'ts',
    'this.redirect(7);',
    'send({ reply }) {}',
    'interface MaintenanceStore { read(): string }',
    '// whole.ts\nexport default class extends Controller {}',
    '// twice.ts\nexport const count: string = 1;',
    '// twice.ts\nexport const count = 1;',
    "// user.ts\nimport { count } from './twice.js';\ncount.trim();",
  );
  return expectFaults(
    typeFaults(t, [...pages, page]),
    /md:2: .*'number' is not assignable/,
    /md:5: .*'reply' does not exist/,
    /md:9: .*'write' is missing/,
    /md:9: .*read\(\)/,
    /md:12: Cannot find name 'Controller'/,
    /md:25: .*'trim' does not exist/,
  );
});

test("the manual's templates parse", (t) => {
  const page = faulty('liquid', '{% head_titel %}', '{{ 1 | shout }}', '{% if open %}');
  return expectFaults(liquidFaults(t, [...pages, page]), /md:1: .*head_titel/, /md:4: .*shout/, /md:7: .*not closed/);
});

test("the manual's INI files parse, and name real options", (t) => {
  const page = faulty('ini', 'a = "open', '[live]\nresources.rateLimiter.rules.all.limt = 1', 'resources.sesion = on');
  return expectFaults(iniFaults(t, [...pages, page]), /md:1: /, /md:4: .*rules\.all\.limt/, /md:8: .*sesion/);
});

test("the manual's links lead somewhere", () => {
  const page = parsePage('faulty.md', '# Top\n[a](#top) [b](gone.md) [c](README.md#gone)\n');
  return expectFaults(linkFaults([...pages, page]), /gone\.md/, /README\.md#gone/);
});

test("the manual's tables have each plugin's options and defaults", () => {
  for (const { name } of standardPlugins()) assert.ok(builtIn.has(name), `${name} has no entry in package.json`);
  const page = parsePage('faulty.md', '| `resources.health` | Default |\n| - | - |\n| `timeout` | 7 |\n| `path` | |\n');
  assert.ok([...optionFaults([page])].includes('no table has health.livePath'));
  return expectFaults(optionFaults([...pages, page]), /timeout is 1000, not 7/, /no option path/);
});
