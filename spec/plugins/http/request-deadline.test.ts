import assert from 'node:assert/strict';
import { once } from 'node:events';
import { describe, test } from 'node:test';
import { text } from 'node:stream/consumers';
import { setTimeout } from 'node:timers/promises';
import { asFunction, contexts, deadline } from 'forecourt';
import Koa from 'koa';
import {
  boot,
  bootAction,
  coded,
  controller,
  gate,
  plugin,
  sayNames,
  serve,
  socketTo,
  until,
} from '../../support/app.js';

const never = () => new Promise(() => {});

describe('the deadline', () => {
  const resources = { requestDeadline: { timeout: 20 }, session: { store: 'memory' } };

  test('a late action gets a 503, its signal aborts, and nothing that it does afterwards is sent', async (t) => {
    const [late, done, seen] = [gate(), gate(), []];
    async function action() {
      const { exchange, response } = this;
      seen.push(exchange.services.held);
      response.setHeader('Content-Disposition', 'attachment');
      await once(exchange.signal, 'abort');
      await late.opened;
      response.setHeader('X-Late', 'yes');
      response.setCookie('late', 'yes');
      exchange.ctx.body = response.body = 'late';
      exchange.ctx.res.write('late');
      done.open();
      await setTimeout(1, undefined, { signal: exchange.signal });
    }
    const held = asFunction(() => 'held')
      .scoped()
      .disposer(() => seen.push('disposed'));
    const app = await bootAction(t, action, { resources, services: { held } });
    for (const event of ['postDispatch', 'send']) app.on(event, () => void seen.push(event));
    // Middleware that dawdles leaves the action time to try.
    const koa = new Koa()
      .use((_, next) =>
        next()
          .then(late.open)
          .then(() => done.opened),
      )
      .use(app.middleware());
    const answer = await fetch(await serve(t, koa));
    await done.opened;
    await until(() => seen.includes('disposed'));
    const headers = ['x-late', 'set-cookie', 'content-disposition', 'x-frame-options'].map((it) =>
      answer.headers.get(it),
    );
    assert.deepEqual(
      [answer.status, await answer.text(), headers],
      [503, 'Service Unavailable', [null, null, null, 'SAMEORIGIN']],
    );
    assert.deepEqual(
      [seen, app.logged.map(({ err }) => err.code)],
      [['held', 'send', 'disposed'], ['DEADLINE_EXCEEDED']],
    );
  });

  test('it holds wherever a request hangs', async (t) => {
    for (const event of ['routeStartup', 'guard', 'dispatchLoopShutdown', 'send']) {
      const app = await bootAction(t, sayNames, { resources, plugins: [plugin('stuck', { [event]: never })] });
      assert.equal((await app.get('/')).status, 503, event);
    }
    const index = controller({ indexAction: () => ({ stuck: never() }) }, { indexAction: [contexts('json')] });
    const app = await boot(t, { controllers: { index }, views: { 'index/index': '{{ stuck }}' }, resources });
    assert.equal((await app.get('/')).status, 503);
    assert.equal(JSON.parse((await app.get('/?format=json')).body).status, 503);
  });

  test("@deadline replaces the site's, and a begun answer or the host's is not cut short", async (t) => {
    async function slowAction() {
      if (this.getParam('begun')) this.exchange.ctx.res.writeHead(200).write('begun ');
      await setTimeout(60);
      this.response.body = 'done';
    }
    const index = controller({ slowAction, longAction: slowAction }, { longAction: [deadline(0)] });
    const app = await boot(t, { controllers: { index }, resources });
    const origin = await serve(
      t,
      new Koa().use(app.middleware()).use(async (ctx) => (ctx.body = await setTimeout(60, 'host'))),
    );
    const bodies = ['/index/long', '/index/slow?begun=1', '/other'].map(async (path) =>
      (await fetch(origin + path)).text(),
    );
    assert.deepEqual([await Promise.all(bodies), app.logged], [['done', 'begun done', 'host'], []]);
    const short = await boot(t, {
      controllers: { index: controller({ indexAction: never }, { controller: [deadline(5)] }) },
    });
    assert.equal((await short.get('/')).status, 503);
    assert.throws(() => deadline('5s'), coded('ANNOTATION_INVALID'));
  });

  test('a body that keeps coming gets more time, and one that stalls does not', async (t) => {
    const origin = await serve(t, await bootAction(t, sayNames, { resources: { requestDeadline: { timeout: 150 } } }));
    const post = async (length) => {
      const socket = socketTo(origin).setNoDelay();
      socket.write(
        `POST / HTTP/1.1\r\nHost: a\r\nConnection: close\r\nContent-Type: application/json\r\nContent-Length: ${length}\r\n\r\n`,
      );
      for (let sent = 0; sent < 20; sent++) socket.write(await setTimeout(10, '1'));
      return (await text(socket)).split(' ')[1];
    };
    assert.deepEqual(await Promise.all([post(20), post(21)]), ['200', '503']);
  });

  test('the signal aborts when the client leaves, and not after a whole answer', async (t) => {
    const signals = [];
    const app = await bootAction(t, async function () {
      signals.push(this.exchange.signal);
      if (this.getParam('wait')) await setTimeout(60_000, undefined, { signal: this.exchange.signal });
      this.json(1);
    });
    await app.get('/');
    const socket = socketTo(await serve(t, app));
    socket.write('GET /?wait=1 HTTP/1.1\r\nHost: a\r\n\r\n');
    await until(() => signals.length === 2);
    socket.destroy();
    await app.close();
    assert.deepEqual([signals.map(({ reason }) => reason?.code), app.logged], [[undefined, 'CLIENT_GONE'], []]);
  });
});
