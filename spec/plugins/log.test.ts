import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { bootAction, tempFolder } from '../support/app.js';

function fail() {
  this.exchange.services.log.info('about to fail');
  throw new Error('outer', { cause: new Error('inner') });
}

test('an error is logged once, with its cause and without the query', async (t) => {
  const destination = join(tempFolder(t), 'logs', 'site.log');
  const app = await bootAction(t, fail, { resources: { log: { destination } } });
  await app.get('/?token=secret');
  await app.close();
  const text = readFileSync(destination, 'utf8');
  const [note, error, ...more] = text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  assert.deepEqual(
    [note.msg, error.msg, error.err.cause.message, error.path, more],
    ['about to fail', 'outer', 'inner', '/', []],
  );
  assert.doesNotMatch(text, /secret/);
});

test('a 404 is logged only at the debug level', async (t) => {
  for (const [level, lines] of [
    ['info', 0],
    ['debug', 1],
  ]) {
    const app = await bootAction(t, fail, { resources: { log: { level } } });
    await app.get('/nowhere');
    assert.equal(app.logged.length, lines);
  }
});
