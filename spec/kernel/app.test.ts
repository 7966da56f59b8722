import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createKernel } from 'forecourt/kernel';
import { bootAction, bootKernel, gate, plugin, serve, until } from '../support/app.js';

test("inject gives the headers as Node's client does, and takes any method and body", async (t) => {
  const app = await bootAction(t, function () {
    for (const value of ['a', 'b']) this.response.appendHeader('X-Many', value);
    this.response.setCookie('one', '1');
    this.json([this.request.method, this.request.body, this.getParam('q'), this.exchange.ctx.ip]);
  });
  const { headers, body } = await app.inject({
    method: 'DELETE',
    url: '/?q=å b',
    body: new URLSearchParams({ a: '1' }),
  });
  assert.deepEqual([headers['x-many'], headers['set-cookie'].length], ['a, b', 1]);
  assert.deepEqual(JSON.parse(body), ['DELETE', { a: '1' }, 'å b', '127.0.0.1']);
});

test('listen rejects when the port is taken', async (t) => {
  const app = await bootKernel(t);
  const { port } = new URL(await serve(t, app));
  await assert.rejects(app.listen({ port: Number(port), host: '127.0.0.1' }), { code: 'EADDRINUSE' });
});

async function withSlowRequest(t) {
  const { open, opened } = gate();
  const trace = [];
  const dispatch = async ({ response }) => {
    trace.push('began');
    await opened;
    response.write('done');
  };
  const app = await bootKernel(t, [plugin('slow', { dispatch, close: () => trace.push('closed') })]);
  const origin = await serve(t, app);
  const running = fetch(origin);
  await until(() => trace.length > 0);
  return { app, origin, running, open, trace };
}

test('close refuses new connections and lets running requests finish first', async (t) => {
  const { app, origin, running, open, trace } = await withSlowRequest(t);
  const closing = app.close();
  await assert.rejects(fetch(origin));
  assert.deepEqual(trace, ['began']);
  open();
  assert.equal(await (await running).text(), 'done');
  await closing;
  assert.deepEqual(trace, ['began', 'closed']);
});

test('close gives up on a request that outlasts the timeout', async (t) => {
  const { app, running, trace } = await withSlowRequest(t);
  await Promise.all([app.close({ timeout: 0 }), assert.rejects(running)]);
  assert.deepEqual(trace, ['began', 'closed']);
});

test('env comes from the option, APPLICATION_ENV, NODE_ENV, or is production', async (t) => {
  const original = process.env;
  t.after(() => (process.env = original));
  const envWith = async (variables, env?) => {
    process.env = variables;
    return (await createKernel({ env })).services.env;
  };
  assert.equal(await envWith({ APPLICATION_ENV: 'a', NODE_ENV: 'n' }, 'given'), 'given');
  assert.equal(await envWith({ APPLICATION_ENV: 'a', NODE_ENV: 'n' }), 'a');
  assert.equal(await envWith({ NODE_ENV: 'n' }), 'n');
  assert.equal(await envWith({}), 'production');
});
