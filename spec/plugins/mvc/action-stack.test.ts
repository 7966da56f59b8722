import assert from 'node:assert/strict';
import { test } from 'node:test';
import { boot, controller, plugin } from '../../support/app.js';

const views = { 'index/index': '{{ waiting }};', 'index/first': 'first {{ id }};', 'index/second': 'second;' };
const index = controller({
  indexAction() {
    const { actionStack } = this.exchange;
    actionStack.push({ action: 'first' });
    actionStack.push({ action: 'second' });
    actionStack.clearRequestParams = this.getParam('clear') === '1';
    const waiting = actionStack.entries.map(({ action }) => action).join();
    assert.equal(actionStack.pop().action, 'second');
    return { waiting };
  },
  firstAction() {
    return { id: this.getParam('id') };
  },
  secondAction() {},
});

test('entries can be read and taken off, and one request can choose to clear params', async (t) => {
  const app = await boot(t, { controllers: { index }, views });
  assert.equal((await app.get('/index/index/id/7?clear=1')).body, 'first,second;first ;');
  assert.equal((await app.get('/index/index/id/7')).body, 'first,second;first 7;');
});

test('an entry pushed before routing takes the missing names from the routed request', async (t) => {
  const early = plugin('early', { routeStartup: ({ actionStack }) => actionStack.push({ action: 'second' }) });
  const app = await boot(t, { modules: { shop: { controllers: { index }, views } }, plugins: [early] });
  assert.equal((await app.get('/shop/index/first')).body, 'first ;second;');
});
