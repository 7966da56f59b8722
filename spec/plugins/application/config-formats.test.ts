import assert from 'node:assert/strict';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { readConfig } from 'forecourt/plugins/config';
import { coded, tempFolder } from '../../support/app.js';

const write = (t, name, text) => join(tempFolder(t, { 'package.json': '{"type":"module"}', [name]: text }), name);
const read = (t, name, text, options?) => readConfig(write(t, name, text), options);

const production = { site: { name: 'Café €5', mode: 'live' }, ports: ['Oban', 'Mull'] };
const development = { ...production, site: { name: 'Café €5', mode: 'draft' } };
const json = JSON.stringify({ production, development: { _extends: 'production', site: { mode: 'draft' } } }, null, 2);
const texts = {
  ini: `[production]
site.name = Café €5
site.mode = "live"
ports[] = Oban
ports[] = Mull
[development : production]
site.mode = draft
`,
  xml: `<?xml version="1.0"?>
<config>
  <production>
    <site mode="live"><name>Café €5</name></site>
    <ports>Oban</ports>
    <ports>Mull</ports>
  </production>
  <development extends="production"><site mode="draft"/></development>
</config>
`,
  yaml: `production:
  site:
    name: Café €5
    mode: live
  ports: [Oban, Mull]
development:
  _extends: production
  site: { mode: draft }
`,
  json,
};
const modules = { js: `export default ${json};`, ts: `export default ${json} as object;` };

for (const [format, text] of Object.entries({ ...texts, ...modules })) {
  test(`${format} gives the same settings as every other format`, async (t) => {
    const file = write(t, `a.${format}`, text);
    assert.deepEqual(await readConfig(pathToFileURL(file)), { production, development });
    assert.deepEqual(await readConfig(file, { section: 'development' }), development);
    assert.deepEqual(await readConfig(file, { section: ['production', 'development'] }), production);
    assert.deepEqual(await readConfig(file, { section: 'development', skipExtends: true }), {
      site: { mode: 'draft' },
    });
    await assert.rejects(
      readConfig(file, { section: 'prodution' }),
      coded('CONFIG_SECTION_MISSING', file, 'mean "production"'),
    );
  });
}

test('constants and variables are read in INI, YAML and JSON', async (t) => {
  const options = { constants: { APPLICATION_PATH: '/site' }, env: { HOST: 'oban' } };
  const tree = { views: '/site/views', host: 'oban', port: '80', other: 'NOT_KNOWN' };
  for (const [name, text] of Object.entries({
    'a.ini': 'views = APPLICATION_PATH "/views"\nhost = ${HOST}\nport = ${PORT:-80}\nother = NOT_KNOWN',
    'a.yml': 'views: APPLICATION_PATH "/views"\nhost: ${HOST}\nport: ${PORT:-80}\nother: NOT_KNOWN',
    'a.json': '{"views":"APPLICATION_PATH/views","host":"${HOST}","port":"${PORT:-80}","other":"NOT_KNOWN"}',
  }))
    assert.deepEqual(await read(t, name, text, options), tree, name);
});

test('YAML keeps its types, and its keys as they were written', async (t) => {
  const tree = await read(t, 'a.yaml', 'a: { n: 8, t: true, no: ~, list: [], map: {}, 01: x, E_ALL: y }');
  assert.deepEqual(tree, { a: { n: 8, t: true, no: null, list: [], map: {}, '01': 'x', E_ALL: 'y' } });
});

test('YAML merges anchors, with own keys and earlier anchors winning', async (t) => {
  const text = 'a: &a { x: 1, y: 1 }\nb: &b { y: 2, z: 2 }\nc: { x: 3, <<: [*a, *b] }\nd: { <<: *a, y: 4 }';
  const { c, d } = await read(t, 'a.yaml', text);
  assert.deepEqual(
    [c, d],
    [
      { x: 3, y: 1, z: 2 },
      { x: 1, y: 4 },
    ],
  );
});

test('a YAML anchor can be used hundreds of times', async (t) => {
  const { list } = await read(t, 'a.yaml', `a: &a { x: 1 }\nlist: [${'*a, '.repeat(300)}]`);
  assert.deepEqual(list, Array(300).fill({ x: 1 }));
});

describe('files as people save them', () => {
  const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');
  const bytes = (text) => Buffer.from(text, 'latin1');
  for (const [way, save] of Object.entries({
    'a byte-order mark': (text) => `\ufeff${text}`,
    CRLF: (text) => text.replaceAll('\n', '\r\n'),
    CR: (text) => text.replaceAll('\n', '\r'),
    'UTF-16': utf16,
    'big-endian UTF-16': (text) => utf16(text).swap16(),
    'Windows-1252': (text) => bytes(text.replace('€', '\x80')),
    'stray spaces': (text) => text.replaceAll('\n', '  \n\n'),
  })) {
    test(`with ${way}, every format gives the same`, async (t) => {
      for (const [format, text] of Object.entries(texts))
        assert.deepEqual(await read(t, `a.${format}`, save(text)), { production, development }, format);
    });
  }

  test('INI takes tabs and no-break spaces as blanks', async (t) => {
    const text = ' [ live ] \n\ta\t=\tx y\t\nb\xa0=\xa0On\xa0\nc[ k ]\xa0=\xa0"x"\xa0\nd = 5\xa0kg';
    assert.deepEqual(await read(t, 'a.ini', text), { live: { a: 'x y', b: '1', c: { k: 'x' }, d: '5\xa0kg' } });
  });

  test('XML is read in the encoding that it declares', async (t) => {
    const text = bytes('<?xml version="1.0" encoding="windows-1251"?><c><a>\xcc\xee\xf0\xe5</a></c>');
    assert.deepEqual(await read(t, 'a.xml', text), { a: 'Море' });
  });

  test('another code page, or damaged UTF-8, is refused with its line', async (t) => {
    for (const text of ['a = 1\nb = \xcc\xee\xf0\xe5', 'a = Caf\xc3\xa9\nb = Zo\xeb'])
      await assert.rejects(read(t, 'a.ini', bytes(text)), coded('FILE_ENCODING', 'a.ini:2:', 'Save it as UTF-8'));
  });

  test('another code page does no harm in a comment', async (t) => {
    assert.deepEqual(await read(t, 'a.ini', bytes('; \xcc\xee\xf0\xe5\na = S\xe3o Jo\xe3o')), { a: 'São João' });
  });

  test('UTF-16 with no mark is refused', async (t) => {
    await assert.rejects(
      read(t, 'a.ini', Buffer.from('a = 1', 'utf16le')),
      coded('FILE_ENCODING', 'a.ini', 'Save it as UTF-8'),
    );
  });
});
