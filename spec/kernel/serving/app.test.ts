import assert from 'node:assert/strict';
import { once } from 'node:events';
import { PassThrough } from 'node:stream';
import { text } from 'node:stream/consumers';
import { test } from 'node:test';
import { setTimeout } from 'node:timers/promises';
import { asFunction } from 'forecourt';
import { createKernel } from 'forecourt/kernel';
import Koa from 'koa';
import { bootAction, bootKernel, gate, plugin, raw, serve, socketTo, until } from '../../support/app.js';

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
  const server = await app.listen({ port: 0, host: '127.0.0.1' });
  const origin = `http://127.0.0.1:${server.address().port}`;
  const running = fetch(origin);
  await until(() => trace.length > 0);
  return { app, server, origin, running, open, trace };
}

test('close refuses new connections and lets running requests finish first', async (t) => {
  const { app, server, origin, running, open, trace } = await withSlowRequest(t);
  const closing = app.close();
  await until(() => !server.listening);
  await assert.rejects(fetch(origin));
  assert.deepEqual(trace, ['began']);
  open();
  assert.deepEqual([await (await running).text(), (await running).headers.get('connection')], ['done', 'close']);
  await closing;
  assert.deepEqual(trace, ['began', 'closed']);
});

test('close gives up on a request that outlasts the timeout', async (t) => {
  const { app, running, trace } = await withSlowRequest(t);
  await Promise.all([app.close({ timeout: 0 }), assert.rejects(running)]);
  assert.deepEqual(trace, ['began', 'closed']);
});

const post = 'POST / HTTP/1.1\r\nHost: a\r\nContent-Length: 0\r\n\r\n';
const answering = () => plugin('answering', { dispatch: ({ response }) => response.write('done') });

test('close still answers over an idle connection, and those that wait to be accepted', async (t) => {
  const app = await bootKernel(t, [answering()]);
  const origin = await serve(t, app);
  const idle = socketTo(origin);
  idle.write(post);
  await once(idle, 'data');
  const waiting = Array.from({ length: 20 }, () => raw(origin, post.replace('Host', 'Connection: close\r\nHost')));
  // By the next tick they have connected, and the server has had no turn.
  await new Promise((resolve) => process.nextTick(resolve));
  const closing = app.close({ linger: 60_000 });
  for (const answer of await Promise.all(waiting)) assert.match(answer, /done$/);
  await setTimeout(30);
  idle.write(post);
  assert.match(await text(idle), /Connection: close.*done$/s);
  await closing;
  assert.deepEqual(app.errors, []);
});

test('close ends connections that stay silent', { timeout: 10_000 }, async (t) => {
  const app = await bootKernel(t, [answering()]);
  const origin = await serve(t, app);
  const [unused, used] = [raw(origin, ''), socketTo(origin)];
  used.write(post);
  await once(used, 'data');
  await Promise.all([app.close({ linger: 10, timeout: Infinity }), unused, once(used, 'close')]);
  assert.deepEqual(app.errors, []);
});

test("close waits for an inject that has just begun, and for a guest's stream", async (t) => {
  const [trace, stream] = [[], new PassThrough()];
  function dispatch({ request, response }) {
    trace.push(request.path);
    response.body = request.path === '/stream' ? stream : 'done';
  }
  const bootOne = () => bootKernel(t, [plugin('p', { dispatch, close: () => trace.push('closed') })]);
  const [app, guest] = [await bootOne(), await bootOne()];
  await Promise.all([app.get('/inject'), app.close()]);

  stream.write('a');
  const answer = await fetch(`${await serve(t, new Koa().use(guest.middleware()))}/stream`);
  const closing = guest.close();
  await setTimeout(20);
  trace.push('ended');
  stream.end('b');
  assert.equal(await answer.text(), 'ab');
  await closing;
  assert.deepEqual(trace, ['/inject', 'closed', '/stream', 'ended', 'closed']);
});

test('a close hook or disposer that hangs is reported, and the other plugins still close', async (t) => {
  const [trace, never] = [[], () => new Promise(() => {})];
  const closing = (name) => plugin(name, { close: async () => trace.push(name) });
  const pool = asFunction(() => ({}))
    .singleton()
    .disposer(never);
  const app = await bootKernel(t, [closing('a'), plugin('stuck', { close: never }), closing('b')], {
    services: { pool },
  });
  await app.close({ timeout: 0 });
  assert.deepEqual(trace, ['b', 'a']);
  assert.match(app.errors.join(), /CLOSE_TIMEOUT.*"stuck".*CLOSE_TIMEOUT.*disposer/);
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

test('the first response of a turn leaves at once, and the others at its end', async (t) => {
  const app = await bootKernel(t, [plugin('hello', { dispatch: ({ response }) => response.write('hello') })]);
  const handle = app.middleware();
  const trace = [];
  const host = new Koa().use(async (ctx, next) => {
    if (ctx.path === '/1') setImmediate(() => trace.push('end of turn'));
    await handle(ctx, next);
    trace.push(ctx.path);
  });
  const request = (path, connection) => `GET ${path} HTTP/1.1\r\nHost: a\r\nConnection: ${connection}\r\n\r\n`;
  await raw(await serve(t, host), request('/1', 'keep-alive') + request('/2', 'close'));
  assert.deepEqual(trace, ['/1', 'end of turn', '/2']);
});
