import assert from 'node:assert/strict';
import { test } from 'node:test';
import { boot, controller } from '../../support/app.js';

test('inject can give the address and the scheme of a request', async (t) => {
  const index = controller({
    indexAction() {
      this.json([this.exchange.ctx.ip, this.exchange.ctx.secure]);
    },
  });
  const app = await boot(t, { controllers: { index } });
  const { body } = await app.inject({ url: '/', socket: { remoteAddress: '192.0.2.1', encrypted: true } });
  assert.equal(body, '["192.0.2.1",true]');
});
