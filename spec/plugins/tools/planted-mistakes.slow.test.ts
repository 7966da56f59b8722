import assert from 'node:assert/strict';
import { cpSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { projectRoot, tempFolder } from '../../support/app.js';
import { forecourtIn } from '../../support/command.js';
import { inExample, inScaffold } from '../../support/planted-mistakes.js';

function workshop(t, files = {}) {
  const folder = tempFolder(t, files);
  symlinkSync(join(projectRoot, 'node_modules'), join(folder, 'node_modules'));
  return folder;
}

function copyOf(t, path) {
  const folder = workshop(t, { 'package.json': '{"type":"module"}' });
  for (const name of ['application', 'public'])
    cpSync(join(projectRoot, path, name), join(folder, name), { recursive: true });
  return folder;
}

async function templateFindings(t, folder) {
  const { out, err } = await forecourtIn(folder, { APPLICATION_ENV: 'testing', DATA_PATH: tempFolder(t) })(
    'check',
    '--json',
  );
  assert.ok(out.startsWith('['), out + err);
  return JSON.parse(out).filter(({ kind }) => kind === 'template');
}

/** Plants the mistakes, and returns those that are not found at their line. Nothing else may be reported. */
async function missedIn(t, folder, mistakes) {
  assert.deepEqual(await templateFindings(t, folder), []);
  const planted = Object.values(mistakes)
    .flat()
    .map(([name, right, wrong]) => {
      const file = `application/${name}.liquid`;
      const text = readFileSync(join(folder, file), 'utf8');
      assert.ok(text.includes(right), `${file} lacks ${right}`);
      writeFileSync(join(folder, file), text.replace(right, wrong));
      return { place: `${file}:${text.slice(0, text.indexOf(right)).split('\n').length}`, wrong };
    });
  const places = planted.map(({ place }) => place);
  assert.equal(new Set(places).size, places.length);
  const findings = await templateFindings(t, folder);
  for (const { message } of findings) t.diagnostic(message);
  assert.deepEqual(
    findings.filter(({ file, line }) => !places.includes(`${file}:${line}`)),
    [],
  );
  return planted.filter(({ place }) => !findings.some(({ file, line }) => `${file}:${line}` === place));
}

test('at least 48 of 50 mistakes in the example and a scaffold are found at their line, and nothing else is', async (t) => {
  const scaffolded = async () => {
    const folder = workshop(t);
    await forecourtIn(folder)('new', 'site');
    const site = join(folder, 'site');
    assert.deepEqual(await templateFindings(t, site), []);
    const fields = 'name:string length:integer? sunk:boolean launched:date notes:text?';
    for (const command of [`generate scaffold boat ${fields}`, 'generate auth', 'db migrate', 'db types'])
      assert.equal((await forecourtIn(site)(...command.split(' '))).code, 0, command);
    return missedIn(t, site, inScaffold);
  };
  const missed = (await Promise.all([missedIn(t, copyOf(t, 'examples/wishlist'), inExample), scaffolded()])).flat();
  assert.equal([inExample, inScaffold].flatMap((it) => Object.values(it).flat()).length, 50);
  t.diagnostic(`Found ${50 - missed.length} of 50. Missed: ${JSON.stringify(missed)}`);
  assert.ok(missed.length <= 2, JSON.stringify(missed));
});

test('the application that was written for 0.1.0 has no finding', async (t) => {
  assert.deepEqual(await templateFindings(t, copyOf(t, 'spec/released/0.1.0')), []);
});

test('check passes the example with no note', async (t) => {
  const env = { APPLICATION_ENV: 'testing', DATA_PATH: tempFolder(t) };
  const { code, out } = await forecourtIn(join(projectRoot, 'examples/wishlist'), env)('check');
  assert.deepEqual([code, out], [0, 'Found no problems and no notes.\n']);
});
