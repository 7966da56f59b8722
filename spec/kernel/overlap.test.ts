import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setImmediate, setTimeout } from 'node:timers/promises';
import fc from 'fast-check';
import { ActionHelper, asFunction } from 'forecourt';
import { boot, controller, form, gate, plugin, until } from '../support/app.js';

test("1,000 overlapping requests with random waits never see each other's state", async (t) => {
  const total = 1000;
  const delays = fc.sample(fc.integer({ min: -2, max: 8 }), { seed: 2, numRuns: 997 });
  let turn = 0;
  const pause = () => {
    const delay = delays[turn++ % delays.length];
    return delay < -1 ? undefined : delay < 0 ? setImmediate() : setTimeout(delay);
  };
  const allArrived = gate();
  const disposed = new Set();
  let arrived = 0;

  class Memo extends ActionHelper {
    async preDispatch() {
      this.id ??= this.request.getParam('id');
      await pause();
    }
  }

  const app = await boot(t, {
    services: {
      basket: asFunction(() => [])
        .scoped()
        .disposer(([id]) => disposed.add(id)),
    },
    helpers: { memo: Memo },
    plugins: [
      plugin('waits', { routeStartup: pause, preDispatch: pause, guard: pause, postDispatch: pause, send: pause }),
    ],
    controllers: {
      page: controller({
        async mainAction() {
          const id = this.getParam('id');
          this.exchange.services.basket.push(id);
          this.exchange.actionStack.push({ action: 'side', params: { side: id } });
          this.view.assign('assigned', id);
          this.exchange.layout.name = id % 2 ? 'odd' : 'even';
          this.response.setHeader('X-Id', id);
          if (++arrived === total) allArrived.open();
          await allArrived.opened;
          await pause();
          return { query: this.getParam('q'), posted: this.getParam('f'), late: pause()?.then(() => id) ?? id };
        },
        async sideAction() {
          this.helpers.viewRenderer.segment = 'side';
          await pause();
          return { side: this.getParam('side'), basket: this.exchange.services.basket, memo: this.helpers.memo.id };
        },
      }),
    },
    views: { 'page/main': '{{ late }} {{ query }} {{ posted }}', 'page/side': '{{ side }} {{ basket }} {{ memo }}' },
    layouts: {
      odd: 'odd {{ assigned }} {{ content }} {{ segments.side }}',
      even: 'even {{ assigned }} {{ content }} {{ segments.side }}',
    },
  });

  await Promise.all(
    Array.from({ length: total }, async (_, id) => {
      const { body, headers } = await app.inject(form(`/page/main/id/${id}?q=${id}`, `f=${id}`));
      assert.deepEqual([body, headers['x-id']], [`${id % 2 ? 'odd' : 'even'}${` ${id}`.repeat(7)}`, String(id)]);
    }),
  );
  await until(() => disposed.size === total);
});
