import assert from 'node:assert/strict';
import { test } from 'node:test';
import { definePlugin } from 'forecourt/kernel';
import Koa from 'koa';
import { boot, bootKernel, controller, sayNames, serve } from '../support/app.js';

const tinyRouter = definePlugin({
  name: 'router',
  hooks: () => ({
    route({ request }) {
      const [, controller, action] = request.path.split('~');
      request.rewrite({ module: 'default', controller, action });
    },
  }),
});

const tinyDispatcher = definePlugin({
  name: 'dispatcher',
  hooks: () => ({
    dispatch({ request, response }) {
      if (request.action === 'old') request.forward({ action: 'new' });
      else response.write(`${request.controller}#${request.action}`);
    },
  }),
});

test('a kernel with no plugins answers 404', async (t) => {
  const app = await bootKernel(t);
  assert.deepEqual(app.plugins.list(), []);
  assert.equal((await app.get('/')).status, 404);
  assert.deepEqual(app.errors, []);
});

test('a kernel with no plugins lets its host answer', async (t) => {
  const app = await bootKernel(t);
  const origin = await serve(
    t,
    new Koa().use(app.middleware()).use((ctx) => (ctx.body = 'host')),
  );
  assert.equal(await (await fetch(origin)).text(), 'host');
});

test('one listener is enough to serve a page', async (t) => {
  const app = await bootKernel(t);
  app.on('postDispatch', ({ request, response }) => response.write(`${request.path} ${request.getParam('a')}`));
  const { status, body } = await app.get('/here?a=1');
  assert.deepEqual([status, body], [200, '/here 1']);
});

test('a ten-line router and dispatcher make a working kernel', async (t) => {
  const app = await bootKernel(t, [tinyRouter(), tinyDispatcher()]);
  assert.equal((await app.get('/~pump~old')).body, 'pump#new');
});

test('they also replace their namesakes in the standard stack, alone or together', async (t) => {
  const controllers = { pump: controller({ fillAction: sayNames }) };
  const layouts = { layout: '<{{ content }}>' };
  const answer = async (plugins, url) => (await (await boot(t, { plugins, controllers, layouts })).get(url)).body;
  assert.equal(await answer([tinyRouter()], '/~PUMP~fill'), 'default/pump/fill');
  assert.equal(await answer([tinyDispatcher()], '/pump/old'), '<pump#new>');
  assert.equal(await answer([tinyRouter(), tinyDispatcher()], '/~pump~old'), '<pump#new>');
});
