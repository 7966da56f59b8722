import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { StackIndex } from 'forecourt';
import { boot, project, projectRoot } from '../support/app.js';

const read = (...path) => readFileSync(join(projectRoot, ...path), 'utf8');
const captured = (text, pattern) => [...text.matchAll(pattern)].map((match) => match.slice(1));

test('the manual lists exactly the error codes in the source', () => {
  const source = ['kernel', 'views', 'helpers', 'plugins'].flatMap((folder) =>
    readdirSync(join(projectRoot, folder), { recursive: true })
      .filter((file) => file.endsWith('.ts'))
      .map((file) => read(folder, file)),
  );
  const thrown = new Set(captured(source.join(), /(?:new ForecourtError|super)\(\s*'([A-Z_]+)'/g).flat());
  assert.deepEqual(captured(read('docs/reference/error-codes.md'), /^\| `([A-Z_]+)` \|/gm).flat(), [...thrown].sort());
});

test("the manual's stack indexes are the real ones", () => {
  const rows = captured(read('docs/reference/plugins.md'), /^\| (-?\d+) \| `(\w+)`/gm);
  assert.deepEqual(Object.fromEntries(rows.map(([index, name]) => [name, Number(index)])), StackIndex);
});

test("the README's first page works", async (t) => {
  const files = captured(read('README.md'), /```\w+\n(?:\/\/|\{% #) (application\/\S+).*\n([^`]+)```/g);
  const app = await boot(t, { root: project(t, Object.fromEntries(files)) });
  assert.equal((await app.get('/hello?name=Ada')).body, '<h1>Hello, Ada!</h1>\n');
});
