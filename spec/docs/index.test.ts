import assert from 'node:assert/strict';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { projectRoot } from '../support/app.js';

const docs = join(projectRoot, 'docs');
const pages = readdirSync(docs, { recursive: true }).filter((file) => file.endsWith('.md'));
const sizeOf = (files) => files.reduce((sum, file) => sum + statSync(join(docs, file)).size, 0);

test("the manual's index lists every page once", () => {
  const index = readFileSync(join(docs, 'README.md'), 'utf8');
  const listed = [...index.matchAll(/^- \[.+?\]\((.+?\.md)\)/gm)].map(([, path]) => path);
  assert.deepEqual(listed.sort(), pages.filter((file) => file !== 'README.md').sort());
});

test('the manual stays short', () => {
  const outsideReference = sizeOf(pages.filter((file) => !file.startsWith('reference/')));
  assert.ok(outsideReference <= 150_000, `The pages outside reference/ have ${outsideReference} bytes.`);
  assert.ok(sizeOf(pages) <= 300_000, `The manual has ${sizeOf(pages)} bytes.`);
});
