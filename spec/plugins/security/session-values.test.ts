import assert from 'node:assert/strict';
import { test } from 'node:test';
import { bootAction, coded } from '../../support/app.js';
import { visitorOf } from '../../support/visitor.js';

/** Returns a function that runs some work in a request of one visitor, and settles as the work did. */
async function visit(t) {
  let work, outcome;
  async function action() {
    outcome = work(this.exchange, this.helpers);
    await outcome.catch(() => undefined);
    this.json(null);
  }
  const visitor = visitorOf(await bootAction(t, action, { resources: { session: { store: 'memory' } } }));
  return async (next) => {
    work = next;
    await visitor.get('/');
    return outcome;
  };
}

test('a date comes back as a date at any depth, and text that looks like one stays text', async (t) => {
  const run = await visit(t);
  const at = new Date('2026-03-29T01:30:00.123Z');
  const odd = Object.defineProperty({}, '__proto__', { value: at, enumerable: true });
  for (const value of [at, { a: [1, { at }], 'b\n': new Date(-1e15) }, odd, at.toISOString(), '"x"\n[[]]']) {
    await run(async ({ session, auth }, helpers) => {
      await auth.loginAs({ value });
      await session.set('at', value);
      await helpers.flashMessenger(value);
    });
    const read = await run(async ({ session, auth }, helpers) => [
      (await auth.identity()).value,
      await session.get('at'),
      ...(await helpers.flashMessenger.getMessages()),
    ]);
    assert.deepEqual(read, [value, value, value]);
  }
});

test('any other value is refused with its place and a remedy, and the session stays as it was', async (t) => {
  const run = await visit(t);
  await run(({ auth }) => auth.loginAs({ name: 'ann' }));
  const loop = {};
  loop.self = loop;
  class Boat {}
  for (const [value, ...parts] of [
    [new Map(), 'a Map', '[...map]'],
    [new Set(), 'a Set', '[...set]'],
    [1n, 'a bigint', 'String(value)'],
    [new Boat(), 'an instance of Boat', 'plain object'],
    [Buffer.from('a'), 'binary data', 'base64'],
    [new Date(Number.NaN), 'an invalid Date', 'null'],
    [Promise.resolve(), 'a Promise', 'Await'],
    [Number.NaN, 'NaN', 'finite'],
    [undefined, 'undefined', 'null'],
    [() => 1, 'a function', 'Store text'],
    [loop, 'circular', 'Remove'],
  ]) {
    const nested = { items: [value] };
    for (const [place, work] of [
      ['The session value cart.items.0', ({ session }) => session.set('cart', nested)],
      ['The flash message.items.0', (_, helpers) => helpers.flashMessenger(nested)],
      ['The identity.items.0', ({ auth }) => auth.loginAs(nested)],
    ])
      await assert.rejects(run(work), coded('SESSION_INVALID', place, ...parts));
  }
  assert.deepEqual(await run(({ auth }) => auth.identity()), { name: 'ann' });
});
