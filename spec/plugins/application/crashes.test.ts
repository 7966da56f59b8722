// More cases, with `dev` and a terminal, are in services/crashes.check.ts.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { closeOnSignals } from 'forecourt';
import { boot, until } from '../../support/app.js';
import { bin, crashingSite, serving } from '../../support/serving.js';

test('a left-out await is one entry that names its request, and other requests finish before the exit', async (t) => {
  const server = await serving(t, crashingSite(t, 'resources.log.levl = 1'), [bin, 'start']);
  const slow = server.get('/index/slow');
  await until(() => server.out.includes('slow began'));
  const saved = await server.get('/save/hush', { method: 'POST' });
  assert.deepEqual([await (await slow).json(), await server.exited], ['finished', [1, null]]);
  const [entry, ...more] = server.entries().filter(({ level }) => level > 40);
  assert.deepEqual(
    [entry.method, entry.path, entry.requestId, entry.trail, more],
    ['POST', '/save/***', saved.headers.get('x-request-id'), ['default/index/save'], []],
  );
  assert.match(`${entry.msg} ${entry.err.message}`, /missing "await".*no such table: boats/);
  assert.match(server.err, /^Warning: .*"log" has no option "levl".*\n$/);
});

test('only closeOnSignals listens to the process, until it is undone', async (t) => {
  const events = ['uncaughtException', 'uncaughtExceptionMonitor', 'unhandledRejection', 'SIGTERM'];
  const counts = () => events.map((event) => process.listenerCount(event));
  const before = counts();
  const app = await boot(t);
  assert.deepEqual(counts(), before);
  const undo = closeOnSignals(app);
  assert.notDeepEqual(counts(), before);
  undo();
  assert.deepEqual(counts(), before);
});
