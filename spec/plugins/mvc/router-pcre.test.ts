import assert from 'node:assert/strict';
import { test } from 'node:test';
import { coded } from '../../support/app.js';
import { withRouter } from '../../support/routing.js';

const requiring = (pattern, use) => withRouter({ routes: { it: { route: ':v', reqs: { v: pattern } } } }, use);
const raw = String.raw;

// A pattern, values that it takes, and values that it refuses.
const patterns = [
  [raw`\d+`, ['12', '٣'], ['1a', '1\n']],
  [raw`[^\W\d]+`, ['aå_'], ['a1', '-']],
  [raw`[\W\d]+`, ['-1'], ['a', 'å']],
  [raw`[\w-.]+`, ['a-b.c'], ['a,b']],
  [raw`[]a]+[^]]`, [']a-'], ['a]']],
  [raw`[[:^alpha:][:xdigit:]]+`, ['1-F'], ['g']],
  [raw`\p{Lu}\p{Ll}+x`, ['ÅsaX'], ['åsax', 'ÅSAx']],
  [raw`[[:upper:]]\P{L}\p{^N}`, ['A1b'], ['a1b', 'A11']],
  [raw`\p{Greek}\p{L&}\p{Xan}`, ['αa1'], ['aa1']],
  [raw`a(?-i:b)[c-e]`, ['AbD'], ['aBd']],
  [raw`(?-i)a(?i)[^å]`, ['ab'], ['Ab', 'aÅ']],
  [raw`((?-i)a|b)c`, ['aC', 'bC'], ['Bc']],
  [raw`(?x) a \  b+ # note`, ['a bb'], ['abb']],
  [raw`a(?#note)+\Q.*\E+`, ['aa.**'], ['ab']],
  [raw`a++a`, [], ['aa']],
  [raw`(?>a|ab)c`, ['ac'], ['abc']],
  [raw`(?U)(?>a+)a`, ['aa'], ['aaa']],
  [raw`(?>x)(a)(?<n>b)\1\k<n>(?P=n)\g{-1}\g1`, ['xabABbba'], ['xabbabba']],
  [raw`.+(?<=a{2}+)`, ['baa'], ['ba']],
  [raw`a\b.\Bb`, [], ['a-b', 'aåb']],
  [raw`a\b.\bå`, ['a-å'], ['abå']],
  [raw`a.b`, ['a\rb'], ['a\nb']],
  [raw`(?s)a.b\R\h\V\N`, ['a\nb\r\n xy'], ['a\nb xy']],
  [raw`(?m)a$\n^b\Z`, ['a\nb'], ['ab']],
  [raw`\x41\x{e5}\101\o{102}\cI\e[\b]`, ['aÅab\t\x1b\b'], ['a']],
  ['a{,2}}{', ['a{,2}}{'], ['aa']],
  ['😀{2}[😀-😎]', ['😀😀😁'], ['😀😁']],
  [/[a-z]+/g, ['abc', 'abc'], ['ABC', 'a1']],
];

for (const [pattern, taken, refused] of patterns) {
  test(`the requirement ${pattern}`, () =>
    requiring(pattern, async ({ match }) => {
      for (const value of [...taken, ...refused]) {
        assert.equal(
          Boolean(await match(`/${encodeURIComponent(value)}`)),
          taken.includes(value),
          JSON.stringify(value),
        );
      }
    }));
}

const refusals = {
  recursion: [raw`\((?:[^()]|(?R))*\)`, '(a)(?1)', '(?<n>a)(?&n)'],
  conditional: ['(a)?(?(1)b|c)'],
  'branch reset': ['(?|(a)|(b))'],
  verb: ['a(*SKIP)b'],
  '\\K': [raw`a\Kb`, raw`\X`],
  'ignore case in a backreference': [raw`(a)\1(?-i)b`],
  'never closed': ['(a', '[a'],
  'closes nothing': ['a)'],
  'nothing to repeat': ['*a', 'a**'],
  backwards: ['[z-a]'],
  unknown: [raw`\p{Klingon}`, '[[:odd:]]', raw`\y`, '(?^a)'],
  'no earlier group': [raw`\1(a)`],
  backslash: ['a\\'],
  'no character': [raw`\x{110000}`],
  malformed: ['a{3,1}'],
};

for (const [reason, list] of Object.entries(refusals)) {
  test(`the boot is refused, naming the route: ${reason}`, async () => {
    for (const pattern of list)
      await assert.rejects(
        requiring(pattern, () => {}),
        coded('ROUTE_INVALID', '"it"', pattern, reason),
      );
  });
}

test("a regex route's groups keep their numbers beside atomic ones", () =>
  withRouter({ routes: { it: { type: 'regex', route: raw`(?>a+)(\d++)(x)?(?P<n>b)` } } }, async ({ match }) => {
    assert.deepEqual((await match('/aa12b')).params, { 1: '12', 2: '', 3: 'b' });
  }));

test("a reverse template has sprintf's padding and precision", async () => {
  const built = (reverse) =>
    withRouter({ routes: { it: { type: 'regex', route: '(.+)', reverse } } }, ({ url }) => url('it', { 1: '-12abc' }));
  assert.equal(await built("%1$05d/%1$'_8s/%1$-'x7s/%1$.3s/%1$'_5d/100%%"), '/-0012/__-12abc/-12abcx/-12/__-12/100%');
  assert.equal(await built('https://other.test/%s'), 'https://other.test/-12abc');
  await assert.rejects(built('%x'), coded('ROUTE_INVALID', '"it"', '%x'));
});
