import assert from 'node:assert/strict';
import { test } from 'node:test';
import { readParams } from './drivers/query.js';

// For nesting past the limit and bytes that are not UTF-8, see the input plugin's tests.
const sensible = [
  ['__proto__ is dropped', '__proto__[x]=1&a[__proto__][y]=2&__proto__=3&b=4', { b: '4' }],
  ['text after a closing bracket keeps the name plain', 'a[b]c=1', { 'a[b]c': '1' }],
  ['dots stay', 'a.b=1', { 'a.b': '1' }],
  ['spaces stay', '+a+b=1', { ' a b': '1' }],
  ['an unclosed bracket is text', 'a[b=1&c[d][e=2', { 'a[b': '1', 'c[d][e': '2' }],
  ['a space in brackets is a key', 'a[+]=1', { a: { ' ': '1' } }],
  ['a NUL byte does not cut a name', 'a%00b=1', { 'a\0b': '1' }],
];

for (const [title, input, params] of sensible) {
  test(title, async () => {
    assert.deepEqual(await readParams(input), { query: params, body: params });
  });
}
