import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { readConfig } from 'forecourt/plugins/config';
import { coded, tempFolder } from '../../support/app.js';

const read = (t, name, text, options?) => readConfig(join(tempFolder(t, { [name]: text }), name), options);
const ini = (t, lines) => read(t, 'a.ini', `[live]\n${lines}\n`, { section: 'live', env: { HOST: 'oban' } });
const xml = (t, inside, section = null) => read(t, 'a.xml', `<settings>${inside}</settings>`, { section });

for (const [name, lines, tree] of [
  ['a boolean word in a phrase is text', 'a = no entry\nb = lights on', { a: 'no entry', b: 'lights on' }],
  ['a line that starts with # is a comment', '#db.port = 1\n  # a note\na = #fff', { a: '#fff' }],
  ['a line with no = that starts with -- or // is a comment', '-- one\n  // two\na = 1\n-----', { a: '1' }],
  ['an = in a bare value is text', 'a = b=c\nurl = /find?q=1', { a: 'b=c', url: '/find?q=1' }],
  [
    'operators between words are text',
    'a = sail|motor\nb = fish & chips ; note',
    { a: 'sail|motor', b: 'fish & chips' },
  ],
  ['operators between numbers still count', 'a = E_ALL & ~E_NOTICE\nb = 1|2', { a: '32759', b: '3' }],
  ['__proto__ is dropped', '__proto__.open = 1\na.__proto__ = 2\na.b = 3', { a: { b: '3' } }],
  ['a branch named 0 is an ordinary sibling', 'l.name = a\nl.0.x = b', { l: { name: 'a', 0: { x: 'b' } } }],
  ['a branch named 0 can follow one named 1', 'l.1.x = a\nl.0.x = b', { l: { 0: { x: 'b' }, 1: { x: 'a' } } }],
  ['punctuation with no = is skipped', 'a = 1\n:#boats\n/* note */\n*****\n]\n-->\n\x1a\nb = 2', { a: '1', b: '2' }],
  ['a tab ends stray text, and a setting can follow', '*\ta = 1\nb\t[x]\t= 2', { a: '1', b: { x: '2' } }],
  ['a dollar sign makes text of an operator or semicolon', 'a = x$|y\nb = x$;y', { a: 'x$|y', b: 'x$;y' }],
  [
    'constants, variables and quotes count in brackets',
    'a[E_ERROR] = x\na[${HOST}] = y\na[b"c"] = z',
    { a: { 1: 'x', oban: 'y', bc: 'z' } },
  ],
  ['a boolean word can be a key', 'yes = 1\nnone = x', { yes: '1', none: 'x' }],
  ['a repeated section adds to the first', 'x = 1\ny = 1\n[other]\n[live]\ny = 2', { x: '1', y: '2' }],
]) {
  test(`INI: ${name}`, async (t) => assert.deepEqual(await ini(t, lines), tree));
}

test('INI: a repeated section keeps its parent', async (t) => {
  assert.deepEqual(await read(t, 'a.ini', '[p]\nx = 1\n[c : p]\n[c]\ny = 2', { section: 'c' }), { x: '1', y: '2' });
});

test('INI: words with no = are an error', async (t) => {
  await assert.rejects(ini(t, 'lonely\na = 1'), coded('CONFIG_SYNTAX', 'a.ini:2:', 'key = value'));
  await assert.rejects(ini(t, 'a = 1\nstray words'), coded('CONFIG_SYNTAX', 'a.ini:3:', 'key = value'));
});

test('INI: a bare apostrophe is an error, even with another on a later line', async (t) => {
  for (const lines of ["a = it's\nb = 2", "a = O'Neil\nb = 2\nc = it's"])
    await assert.rejects(ini(t, lines), coded('CONFIG_SYNTAX', 'a.ini:2:', 'single quote', 'double quotes'));
});

test('INI: an operator beside a variable or a quote is an error, as neither would be read', async (t) => {
  for (const lines of ['url = ${HOST}/find?a=1&b=2', 'a = "sail" | "motor"'])
    await assert.rejects(ini(t, lines), coded('CONFIG_SYNTAX', 'a.ini:2:', 'double quotes'));
  assert.deepEqual(await ini(t, 'url = "${HOST}/find?a=1&b=2"'), { url: 'oban/find?a=1&b=2' });
});

test('XML: the text of an element with attributes is kept as its value', async (t) => {
  const tree = await xml(t, '<live><fee unit="eur">12</fee></live>', 'live');
  assert.deepEqual(tree, { fee: { unit: 'eur', value: '12' } });
});

test('XML: an empty root or section is an empty tree', async (t) => {
  assert.deepEqual(
    [await xml(t, ''), await xml(t, '<live/>', 'live'), await xml(t, '<live>\n</live>', 'live')],
    [{}, {}, {}],
  );
});

test('XML: a repeated section is an error', async (t) => {
  await assert.rejects(
    xml(t, '<s><x>1</x></s>\n<s><y>2</y></s>', 's'),
    coded('CONFIG_SYNTAX', 'a.xml:2:', '<s> is there twice'),
  );
});
