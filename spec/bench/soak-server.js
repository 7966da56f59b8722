// The site under soak. It tells its parent its port, and then its heap and handles whenever it is asked.
import { Readable } from 'node:stream';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { asFunction, Controller, contexts, createApp, deadline } from 'forecourt';

const counts = { unhandled: 0, logged: {}, scopesOpen: 0 };
process.on('unhandledRejection', () => counts.unhandled++);
process.on('warning', () => counts.unhandled++);

class SoakController extends Controller {
  static annotations = { pageAction: [contexts('json', 'xml')], lateAction: [deadline(20)] };

  pageAction() {
    return { items: ['a <b>', 'c', this.getParam('n')] };
  }

  forwardAction() {
    this.forward({ action: 'page' });
  }

  async sessionAction() {
    await this.exchange.session.set('n', this.getParam('n', ''));
    this.redirect('/soak/page');
  }

  async echoAction() {
    this.json([this.request.body, this.exchange.services.scoped, await this.exchange.uploads.get('file')?.text()]);
  }

  streamAction() {
    this.response.body = Readable.from(Array(16).fill(Buffer.alloc(4096, 'x')));
  }

  async waitAction() {
    await setTimeout(10, this.exchange.services.scoped, { signal: this.exchange.signal });
    this.json(1);
  }

  async lateAction() {
    await setTimeout(60, this.exchange.services.scoped);
    this.json(1);
  }

  async failAction() {
    await setImmediate();
    throw new Error('on purpose');
  }
}

function count(line) {
  const { msg, err } = JSON.parse(line);
  const kind = err?.code ?? msg;
  counts.logged[kind] = (counts.logged[kind] ?? 0) + 1;
}

const app = await createApp({
  env: 'production',
  controllers: { soak: SoakController },
  views: {
    'soak/page': "{% head_script code: 'go()' %}{% for item in items %}{% render 'row', item: item %}{% endfor %}",
    row: '<p>{{ item }}</p>',
  },
  layouts: { layout: '{% head_script %}{{ content }}' },
  services: {
    scoped: asFunction(() => ++counts.scopesOpen)
      .scoped()
      .disposer(() => counts.scopesOpen--),
  },
  config: {
    resources: {
      log: { access: true, destination: { write: count } },
      session: { store: 'memory', max_sessions: 200 },
      securityHeaders: { csp: true },
      input: { maxBodySize: '64K', uploadDirectory: process.argv[2] },
    },
  },
});
const server = await app.listen({ port: 0, host: '127.0.0.1' });

process.on('disconnect', () => app.close());
process.on('message', async () => {
  // Late actions and closing sockets need a moment, and what they held needs a second collection.
  for (let round = 0; round < 3; round++) await setTimeout(400).then(globalThis.gc);
  process.send({ ...counts, heap: process.memoryUsage().heapUsed, handles: process.getActiveResourcesInfo().sort() });
});
process.send(server.address().port);
