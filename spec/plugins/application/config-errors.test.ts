import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { inspect } from 'node:util';
import { readConfig } from 'forecourt/plugins/config';
import { coded, tempFolder } from '../../support/app.js';

const read = (t, name, text, options?) =>
  readConfig(join(tempFolder(t, { 'package.json': '{"type":"module"}', [name]: text }), name), options);
const times = (count, make) => Array.from({ length: count }, (_, at) => make(at)).join('');
const zf = '<c xmlns:zf="http://framework.zend.com/xml/zend-config-xml/1.0/">';

// Wherever "hunter2" stands, the error must not show it.
for (const [place, text, code, cause] of [
  ['a.ini:2', 'a = 1\nb = "hunter2\nc = "x"\n', 'CONFIG_SYNTAX', 'double quote is never closed'],
  ['a.ini:3', 'a = 1\r\n\r\npassword hunter2', 'CONFIG_SYNTAX', 'key = value'],
  ['a.ini:2', 'a = 1\rb = hunter2!', 'CONFIG_SYNTAX', 'misplaced operator'],
  ['a.ini:1', 'a = (hunter2', 'CONFIG_SYNTAX', '"(" is never closed'],
  ['a.ini:1', 'a = hunter2|', 'CONFIG_SYNTAX', 'lacks its operand'],
  ['a.ini:1', 'a = ${hunter2', 'CONFIG_SYNTAX', '"${" is never closed'],
  ['a.ini:2', '\n[live\n', 'CONFIG_SYNTAX', '"[" is never closed'],
  ['a.ini:2', 'a = hunter2\na.b = hunter2', 'CONFIG_KEY_CONFLICT', '"a.b" goes under "a"'],
  ['a.ini:1', 'a..b = hunter2', 'CONFIG_KEY_INVALID', '"a..b" has an empty part'],
  ['a.ini:3', '[a]\n[b]\n[c : a : b]', 'CONFIG_PARENTS', '"c" extends more than one'],
  ['a.ini:2', '[live]\n[b : Live]', 'CONFIG_PARENT_MISSING', 'Did you mean "live"?'],
  ['a.ini:2', '[a : b]\n[b : a]', 'CONFIG_CYCLE', 'a → b → a'],
  ['a.xml:2', '<c>\n<a>hunter2</b></c>', 'CONFIG_SYNTAX', 'Missing end tag for element a'],
  ['a.xml:2', '<c>\r<a>x&hunter2;</a></c>', 'CONFIG_SYNTAX', "entity isn't defined"],
  ['a.xml:2', '<c>\n<a extends="b"/></c>', 'CONFIG_PARENT_MISSING', '"a" extends "b"'],
  ['a.xml:2', `${zf}<a>\n<zf:const zf:name="NOPE"/></a></c>`, 'CONFIG_CONSTANT', '"NOPE"'],
  ['a.xml:2', `${zf}<a>\n<zf:other/></a></c>`, 'CONFIG_DIRECTIVE', 'zf:const'],
  ['a.xml:2', '<!DOCTYPE c [\n<!ENTITY a "hunter2"><!ENTITY b "&a;&a;">]><c>&b;</c>', 'CONFIG_ENTITY', 'entities'],
  ['a.xml:1', '<!DOCTYPE c [<!ENTITY a SYSTEM "package.json">]><c><a>&a;</a></c>', 'CONFIG_ENTITY', 'entities'],
  ['a.yaml:2', 'a:\n\tb: hunter2', 'CONFIG_SYNTAX', 'Tabs'],
  ['a.yaml:2', 'a: 1\na: hunter2', 'CONFIG_SYNTAX', '"a" is there twice'],
  ['a.yaml:2', 'a: 1\nb: *hunter2', 'CONFIG_SYNTAX', 'alias has no anchor'],
  ['a.yaml:2', 'a: &a\n  b: *a', 'CONFIG_SYNTAX', 'no anchor that ends before it'],
  ['a.yaml:2', 'a: 1\nb: !hunter2', 'CONFIG_SYNTAX', 'no known tag'],
  ['a.yaml:1', 'a: |hunter2', 'CONFIG_SYNTAX', 'extra characters'],
  ['a.yaml:1', 'a: "\\Uhunter2x"', 'CONFIG_SYNTAX', 'Invalid escape'],
  ['a.yaml:2', 'a:\n  <<: hunter2', 'CONFIG_SYNTAX', '"<<" can merge only'],
  ['a.yaml:1', '[a, b]: 1', 'CONFIG_SYNTAX', 'a key must be text'],
  ['a.yaml:2', 'a: 1\n---\nb: 2', 'CONFIG_SYNTAX', 'multiple documents.'],
  ['a.yaml:2', 'a: {}\nb:\n  _extends: [a]', 'CONFIG_SYNTAX', '_extends must name one'],
  ['a.yaml:2', 'a: {}\nb:\n  _extends: c', 'CONFIG_PARENT_MISSING', '"b" extends "c"'],
  ['a.yaml', 'hunter2', 'CONFIG_SYNTAX', 'top level'],
  ['a.json:3', '{\n"a": 1,\n"b": hunter2,\n"c": 2\n}', 'CONFIG_SYNTAX', 'Unexpected token'],
  ['a.json:2', '{\n"a": ["hunter2",],\n"b": 1\n}', 'CONFIG_SYNTAX', 'no comma before'],
  ['a.json:2', '{"a": 1,\n}', 'CONFIG_SYNTAX', 'no comma before'],
  ['a.json:2', '{\n// hunter2\n}', 'CONFIG_SYNTAX', 'no comments'],
  ['a.yaml:2', 'a:\n  b:\xa0hunter2\n  c: 1', 'CONFIG_SYNTAX', 'no-break space'],
  ['a.json:3', '{\n"a": "hunter2"\n"b": 1}', 'CONFIG_SYNTAX', "Expected ','"],
  ['a.json:2', '{\n"a":\n', 'CONFIG_SYNTAX', 'Unexpected end'],
  ['a.json:3', '{"a": {"b": ["\\"b\\":", {}]},\n\n"b": {"_extends": "c"}}', 'CONFIG_PARENT_MISSING', '"b" extends "c"'],
  ['a.json:3', '[\n{"a": [1, 2]},\n{"_extends": "c"}]', 'CONFIG_PARENT_MISSING', '"1" extends "c"'],
  ['a.js', 'export const a = 1;', 'CONFIG_SYNTAX', 'no default export'],
]) {
  test(`${place}: ${code}, ${cause}`, async (t) => {
    await assert.rejects(read(t, place.split(':')[0], text), (error) => {
      assert.doesNotMatch(inspect(error), /hunter2/);
      return coded(code, `${place}: `, cause)(error);
    });
  });
}

test('a missing file, a folder and an unknown format are named', async (t) => {
  const folder = tempFolder(t, { 'a.toml': '', 'b.ini/.keep': '' });
  for (const name of ['a.ini', 'b.ini', 'a.toml/c.ini'])
    await assert.rejects(readConfig(join(folder, name)), coded('CONFIG_INVALID', `no file ${join(folder, name)}`));
  await assert.rejects(readConfig(join(folder, 'a.toml')), coded('CONFIG_INVALID', 'a.toml', 'no known format'));
});

test('no key reaches a prototype, in any format', async (t) => {
  const json = '{"__proto__":{"open":"1"},"s":{"__proto__":{"open":"1"},"constructor":{"prototype":{"open":"1"}}}}';
  for (const [name, text] of Object.entries({
    'a.ini': '[__proto__]\nopen = 1\n[s]\n__proto__[open] = 1\nconstructor.prototype.open = 1',
    'a.xml':
      '<c><__proto__ open="1"/><s __proto__="1"><__proto__ open="1"/><constructor><prototype open="1"/></constructor></s></c>',
    'a.yaml': json,
    'a.json': json,
    'a.js': `export default JSON.parse('${json}');`,
  })) {
    assert.deepEqual(await read(t, name, text), { s: { constructor: { prototype: { open: '1' } } } }, name);
    assert.equal({}.open, undefined);
  }
});

test('a name from a prototype is no constant, variable or section', async (t) => {
  assert.deepEqual(await read(t, 'a.ini', 'a = toString\nb = ${constructor}', { env: {} }), { a: 'toString', b: '' });
  await assert.rejects(read(t, 'a.json', '{"a":{"_extends":"constructor"}}'), coded('CONFIG_PARENT_MISSING'));
});

const deep = 'more than 64 levels';
const many = 'more than 1000000 keys';
for (const [what, name, text, cause] of [
  ['more than 4 MiB', 'a.ini', ';'.repeat(4 * 1024 * 1024 + 1), 'larger than 4194304 bytes'],
  ['a deep key', 'a.ini', `${'a.'.repeat(64)}a = 1`, deep],
  ['many parentheses', 'a.ini', `a = ${'('.repeat(100_000)}`, deep],
  ['many tildes', 'a.ini', `a = ${'~'.repeat(100_000)}1`, deep],
  ['a long line of heirs', 'a.ini', `[s0]\n${times(70, (at) => `[s${at + 1} : s${at}]\n`)}`, deep],
  ['deep elements', 'a.xml', '<a>'.repeat(70) + '</a>'.repeat(70), deep],
  ['elements deeper than the stack', 'a.xml', '<a>'.repeat(50_000) + '</a>'.repeat(50_000), 'nested too deeply'],
  ['deep lists', 'a.json', '['.repeat(50_000) + ']'.repeat(50_000), deep],
  ['many brackets', 'a.yaml', `a: ${'['.repeat(1_000_000)}`, deep],
  [
    'aliases that nest deeply',
    'a.yaml',
    `a0: &a0 x\n${times(70, (at) => `a${at + 1}: &a${at + 1} [*a${at}]\n`)}`,
    deep,
  ],
  ['an alias bomb', 'a.yaml', `a0: &a0 {}\n${times(40, (at) => `a${at + 1}: &a${at + 1} [*a${at}, *a${at}]\n`)}`, many],
  [
    'many heirs of a large section',
    'a.json',
    `{"p":{"a":[${'1,'.repeat(2000)}1]}${times(600, (at) => `,"s${at}":{"_extends":"p"}`)}}`,
    many,
  ],
  ['an object inside itself', 'a.js', 'const a = {}; a.a = a; export default a;', deep],
]) {
  test(`${name} with ${what} is refused`, (t) =>
    assert.rejects(read(t, name, text), coded('CONFIG_LIMIT', name, cause)));
}

test('a key of 64 levels is read', async (t) => {
  const tree = await read(t, 'a.ini', `${'a.'.repeat(63)}a = 1`);
  assert.equal(JSON.stringify(tree), `${'{"a":'.repeat(64)}"1"${'}'.repeat(64)}`);
});

test('long runs that a pattern could go back over are read in one pass', async (t) => {
  await assert.rejects(read(t, 'a.ini', `a[${' '.repeat(200_000)}`), coded('CONFIG_SYNTAX', 'a.ini:1:'));
  const a = '${a:-'.repeat(100_000);
  assert.deepEqual(await read(t, 'a.json', JSON.stringify({ a })), { a });
});
