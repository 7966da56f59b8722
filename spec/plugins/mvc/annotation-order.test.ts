import assert from 'node:assert/strict';
import { test } from 'node:test';
import { ajax, allowGuests, authorize, Controller, defineAnnotation } from 'forecourt';
import { bootWithLogin } from '../../support/access.js';
import { boot, controller, plugin, sayNames } from '../../support/app.js';

class Page extends Controller {
  indexAction() {
    this.json('page');
  }
}

test('@authorize() beats @allowGuests() in the same place, however the two are written', async (t) => {
  for (const [first, second] of [
    [allowGuests(), authorize('admin')],
    [authorize('admin'), allowGuests()],
  ]) {
    class OnAction extends Page {
      @first @second indexAction() {
        super.indexAction();
      }
    }
    @first
    @second
    class OnClass extends Page {}
    @first
    class Mixed extends Page {
      static annotations = { controller: [second] };
    }
    class Heir extends OnAction {}
    const controllers = { action: OnAction, all: OnClass, mixed: Mixed, heir: Heir };
    const statuses = await (await bootWithLogin(t, { controllers })).statuses('/action', '/all', '/mixed', '/heir');
    assert.deepEqual(Object.values(statuses), Array(4).fill('302 403 403 200'));
  }
});

test("@allowGuests() on a class lifts no action's @authorize(), and one on a base lifts no subclass's", async (t) => {
  const Guarded = controller({ indexAction: sayNames }, { indexAction: [authorize('admin')] });
  const OpenAction = controller({ indexAction: sayNames }, { indexAction: [allowGuests()] });
  @allowGuests()
  class OpenClass extends Page {}
  @allowGuests()
  class One extends Guarded {}
  @authorize('admin')
  class Two extends OpenClass {}
  class Three extends OpenAction {
    static annotations = { indexAction: [authorize('admin')] };
  }
  const app = await bootWithLogin(t, { controllers: { one: One, two: Two, three: Three } });
  assert.deepEqual(Object.values(await app.statuses('/one', '/two', '/three')), Array(3).fill('302 403 403 200'));
});

test('@ajax({ only: true }) beats @ajax() in either order', async (t) => {
  const pair = [ajax(), ajax({ only: true })];
  for (const indexAction of [pair, pair.toReversed()]) {
    const index = controller({ indexAction: sayNames }, { indexAction });
    const app = await boot(t, { controllers: { index }, resources: { ajaxGuard: true } });
    assert.equal((await app.get('/')).status, 400);
  }
});

test('merge makes one value of those in the same place, and leaves other places apart', async (t) => {
  const level = defineAnnotation('level', (value: number) => value, { merge: Math.max });
  function guard({ target, helpers, response }) {
    helpers.json(level.allOf(target));
    response.end();
  }
  const pair = [level(1), level(2)];
  for (const indexAction of [pair, pair.toReversed()]) {
    const index = controller({ indexAction: sayNames }, { indexAction, controller: [level(3)] });
    const app = await boot(t, { controllers: { index }, plugins: [plugin('levels', { guard })] });
    assert.equal((await app.get('/')).body, '[2,3]');
  }
});
