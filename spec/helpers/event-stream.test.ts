import assert from 'node:assert/strict';
import { EventEmitter, on, once } from 'node:events';
import { get } from 'node:http';
import { PassThrough, Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { describe, test } from 'node:test';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { ActionHelper } from 'forecourt';
import Koa from 'koa';
import { boot, bootAction, coded, controller, gate, serve, until } from '../support/app.js';

async function open(url, headers = {}) {
  const [response] = await once(get(url, { headers }), 'response');
  return response.on('error', () => {});
}

const streaming = (t, source, options?) =>
  bootAction(t, function () {
    this.helpers.eventStream(source, options);
  });

async function* waitForAbort({ signal }) {
  yield await setTimeout(60_000, 'late', { signal });
}

describe('helpers.eventStream', () => {
  test('writes each field, and keeps line breaks inside the data', async (t) => {
    const app = await streaming(t, [
      'plain',
      { event: 'price', id: 7, retry: 500, data: { tea: 2 } },
      { data: 'a\r\n\nevent: forged\rb' },
      { event: 'ping' },
      { id: 0 },
      { data: null },
    ]);
    const { headers, body } = await app.get('/');
    assert.equal(
      body,
      'data: plain\n\nevent: price\nid: 7\nretry: 500\ndata: {"tea":2}\n\n' +
        'data: a\ndata: \ndata: event: forged\ndata: b\n\nevent: ping\ndata: \n\nid: 0\n\ndata: null\n\n',
    );
    assert.equal(headers['content-type'], 'text/event-stream; charset=utf-8');
    assert.equal(headers['cache-control'], 'no-store, no-transform');
  });

  test('passes on Last-Event-ID, which browsers send as UTF-8', async (t) => {
    const app = await streaming(t, async ({ lastEventId }) => [{ data: [lastEventId] }]);
    const origin = await serve(t, app);
    const sent = await fetch(origin, { headers: { 'last-event-id': Buffer.from('å7').toString('latin1') } });
    assert.equal(await sent.text(), 'data: ["å7"]\n\n');
    assert.equal((await app.get('/')).body, 'data: [null]\n\n');
  });

  for (const [event, part] of [
    [{ event: 'a\ndata: forged' }, '"event" has a line break'],
    [{ id: 'a\0' }, '"id" has a line break'],
    [{ retry: '1\n' }, '"retry"'],
    [{ price: 2 }, 'no option "price"'],
    [7, 'takes an object'],
  ]) {
    test(`logs the event ${JSON.stringify(event)} and breaks the connection`, async (t) => {
      const app = await streaming(t, [event]);
      await assert.rejects(async () => (await fetch(await serve(t, app))).text());
      assert.equal(app.logged.length, 1);
      coded('ARGUMENT_INVALID', part)(app.logged[0].err);
    });
  }

  test('wrong arguments are an error page', async (t) => {
    for (const args of [['text'], [[], { heartbeat: -1 }], [[], { beat: 1 }]]) {
      const app = await streaming(t, ...args);
      assert.equal((await app.get('/')).status, 500);
      assert.equal(app.logged[0].err.code, 'ARGUMENT_INVALID');
    }
  });

  test('sends comments while the source is silent', async (t) => {
    const response = await open(await serve(t, await streaming(t, waitForAbort, { heartbeat: 5 })));
    assert.match(String((await once(response, 'data'))[0]), /^(:\n\n)+$/);
  });

  test('stops every kind of source when the client leaves, and logs nothing', async (t) => {
    const [emitter, readable, stopped] = [new EventEmitter(), new PassThrough({ objectMode: true }), []];
    const sources = [
      async function* (client) {
        try {
          yield* waitForAbort(client);
        } finally {
          stopped.push('generator');
        }
      },
      () => on(emitter, 'price'),
      readable,
      new ReadableStream({ cancel: () => void stopped.push('web') }),
    ];
    for (const source of sources) {
      const app = await streaming(t, source);
      const host = new Koa().use(app.middleware()).on('error', (error) => app.logged.push(error));
      (await open(await serve(t, host))).destroy();
      await app.close({ linger: 0 });
      await setImmediate();
      assert.deepEqual(app.logged, []);
    }
    assert.deepEqual([stopped, emitter.listenerCount('price'), readable.destroyed], [['generator', 'web'], 0, true]);
  });

  test('pauses the source while the client does not read, and still closes', async (t) => {
    let made = 0;
    const app = await streaming(t, function* () {
      for (; made < 2000; made++) yield 'x'.repeat(100_000);
    });
    await open(await serve(t, app));
    for (let seen = -1; seen !== made; await setTimeout(50)) seen = made;
    assert.ok(made < 500, `${made} events were made`);
    await app.close({ timeout: 5000 });
    assert.deepEqual(app.logged, []);
  });

  test('HEAD, or an error after the call, does not start the source', async (t) => {
    const app = await bootAction(t, function () {
      this.helpers.eventStream(() => assert.fail('started'));
      if (this.getParam('fail')) throw new Error('later');
    });
    assert.match((await app.inject({ url: '/', method: 'HEAD' })).headers['content-type'], /event-stream/);
    assert.match((await app.get('/?fail=1')).headers['content-type'], /html/);
    assert.deepEqual(
      app.logged.map(({ err }) => err.message),
      ['later'],
    );
  });

  test("a module's own helper of that name wins everywhere", async (t) => {
    class Own extends ActionHelper {
      direct() {
        this.response.body = 'own';
      }
    }
    const index = controller({
      indexAction() {
        this.helpers.eventStream();
      },
    });
    const app = await boot(t, { controllers: { index }, modules: { news: { helpers: { eventStream: Own } } } });
    assert.equal((await app.get('/')).body, 'own');
  });
});

describe('an event stream with no data yet', () => {
  const type = { 'Content-Type': 'Text/Event-Stream; charset=utf-8' };
  const ways = {
    'the helper'() {
      this.helpers.eventStream(waitForAbort);
    },
    'response.body'() {
      this.response.body = new PassThrough();
      this.exchange.ctx.set(type);
    },
    'ctx.body'() {
      this.exchange.ctx.set(type);
      this.exchange.ctx.body = new ReadableStream();
    },
    'a Response'() {
      return new Response(new ReadableStream(), { headers: type });
    },
    'ctx.res, left open'() {
      this.exchange.ctx.respond = false;
      this.exchange.ctx.res.writeHead(200, type);
      this.response.end();
    },
    async 'ctx.res'() {
      const { ctx, signal } = this.exchange;
      ctx.respond = false;
      ctx.res.writeHead(200, type).flushHeaders();
      await once(signal, 'abort');
      ctx.res.write('too late');
      this.response.end();
    },
  };
  for (const [way, action] of Object.entries(ways)) {
    for (const mounted of [false, true]) {
      test(`by ${way}${mounted ? ', mounted,' : ''} sends its headers, and ends when the app closes`, async (t) => {
        const app = await bootAction(t, action);
        const host = new Koa().on('error', (error) => app.logged.push(error));
        host.use(async (ctx, next) => {
          await next();
          ctx.set('X-Host', 'after');
        });
        const response = await open(await serve(t, mounted ? host.use(app.middleware()) : app));
        assert.equal(response.statusCode, 200);
        assert.equal(response.headers['x-host'], mounted && !way.startsWith('ctx.res') ? 'after' : undefined);
        const [body] = await Promise.all([text(response), app.close({ timeout: 3000 })]);
        assert.deepEqual([body, app.logged], ['', []]);
      });
    }
  }

  test('ends when it begins during the close, while a download gets its time', async (t) => {
    const [closing, download] = [gate(), new PassThrough()];
    const index = controller({
      async eventsAction() {
        await closing.opened;
        this.helpers.eventStream(waitForAbort);
      },
      fileAction() {
        download.write('first ');
        this.response.body = Readable.from(download);
      },
    });
    const app = await boot(t, { controllers: { index } });
    let arrived = 0;
    app.on('preDispatch', () => arrived++);
    const origin = await serve(t, app);
    const [events, file] = [open(`${origin}/index/events`), await open(`${origin}/index/file`)];
    await until(() => arrived === 2);
    const closed = app.close({ timeout: 3000, linger: 0 });
    closing.open();
    assert.equal(await text(await events), '');
    download.end('last');
    assert.equal(await text(file), 'first last');
    await closed;
    assert.deepEqual(app.logged, []);
  });
});
