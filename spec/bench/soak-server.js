// The site under soak. It tells its parent its port and a bearer token, and then its heap and handles when asked.
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { asFunction, asValue, cachePage, Controller, contexts, cors, createApp, deadline, defineForm } from 'forecourt';
import { requireScopes } from 'forecourt/plugins/apiTokens';
import * as z from 'zod';

const [folder, uploads] = process.argv.slice(2);
const counts = { unhandled: 0, logged: {}, scopesOpen: 0, streamsOpen: 0, mails: 0 };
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
    const { scoped } = this.exchange.services;
    await once(this.exchange.signal, 'abort');
    this.json(await setTimeout(20, scoped));
  }

  async failAction() {
    await setImmediate();
    throw new Error('on purpose');
  }
}

const boatForm = defineForm(
  z.object({ name: z.string().min(1).max(80), length: z.number().positive(), tags: z.array(z.string()) }),
);

class BoatsController extends Controller {
  static annotations = {
    cachedAction: [cachePage({ ttl: 60, tags: ['boats'] })],
    apiAction: [cors({ origins: ['https://app.example.com'] }), requireScopes('boats:read')],
  };

  async listAction() {
    const query = this.exchange.services.db.selectFrom('boats').selectAll().orderBy('id');
    return { boats: await this.helpers.paginate(query, { perPage: 20 }), n: this.getParam('n', '') };
  }

  async cachedAction() {
    const { cache } = this.exchange.services;
    const n = this.getParam('n', '');
    return { text: await cache.remember(`text ${n}`, { tags: [`tag ${n}`] }, () => n.repeat(200)) };
  }

  async addAction() {
    const form = await this.helpers.form(boatForm);
    if (!form.valid) return { form };
    await this.exchange.services.cache.clearTags('boats');
    this.redirect('/boats/list', { status: 303 });
  }

  async mailAction() {
    const { mail } = this.exchange.services;
    const attachments = [{ filename: 'a.txt', content: 'x'.repeat(2000) }];
    const message = { to: 'ann@example.com', subject: 'A boat', template: 'letter', data: { n: 1 }, attachments };
    mail.sendLater(message);
    this.json((await mail.send(message)).subject);
  }

  async apiAction() {
    this.json(await this.exchange.auth.identity());
  }

  largeAction() {
    this.response.setHeader('Content-Type', 'text/plain');
    this.response.body = this.getParam('whole')
      ? 'boat '.repeat(10_000)
      : Readable.from(Array(16).fill('x'.repeat(4096)));
  }

  eventsAction() {
    const count = this.getParam('endless') ? Infinity : 3;
    this.helpers.eventStream(async function* ({ signal, lastEventId }) {
      counts.streamsOpen++;
      try {
        for (let id = 0; id < count; id++) yield await setTimeout(1, { id, data: lastEventId }, { signal });
      } finally {
        counts.streamsOpen--;
      }
    });
  }
}

const boatList = `<h1>{{ 'Our boats' | t }}</h1><p>{{ '%d boat' | plural: '%d boats', boats.totalItemCount }}</p>
<script>const n = {{ n }};</script>
{% cache 'boats', boats.current, n, tags: 'boats' %}{% head_link '/boats.css' %}
{% for boat in boats.items %}<a href="/boats?name={{ boat.name }}" onclick="go({{ boat.name }})">{{ boat.name }}</a>{% endfor %}
{% endcache %}{% pagination_control boats %}`;

const languages = join(folder, 'languages');
mkdirSync(languages);
writeFileSync(join(languages, 'de.csv'), 'Our boats;Unsere Boote\n%d boat;%d Boot;%d Boote\n');
writeFileSync(join(languages, 'en.csv'), 'Our boats;Our boats\n');

/** Creates the tables, and returns a bearer token's secret. */
async function fillDatabase(services) {
  const { db, consoleCommands, apiTokens } = services;
  const input = { args: [], options: {}, root: folder, extension: 'js' };
  const { files } = await consoleCommands.generators.get('api-tokens').run(input, services);
  const migration = join(folder, 'migration.mjs');
  writeFileSync(migration, Object.values(files)[0]);
  await (await import(pathToFileURL(migration).href)).up(db);

  const table = (name) => db.schema.createTable(name).addColumn('id', 'integer').addColumn('name', 'text');
  await table('boats').execute();
  await table('users').addColumn('password', 'text').execute();
  const boats = Array.from({ length: 200 }, (_, id) => ({ id, name: `<Boat> "${id}"` }));
  await db.insertInto('boats').values(boats).execute();
  await db.insertInto('users').values({ id: 1, name: 'ann' }).execute();
  return (await apiTokens.create(1, { scopes: ['boats:read'] })).secret;
}

function count(line) {
  const { msg, err } = JSON.parse(line);
  const kind = err?.code ?? msg;
  counts.logged[kind] = (counts.logged[kind] ?? 0) + 1;
}

const app = await createApp({
  env: 'production',
  controllers: { soak: SoakController, boats: BoatsController },
  views: {
    'soak/page': "{% head_script code: 'go()' %}{% for item in items %}{% render 'row', item: item %}{% endfor %}",
    row: '<p>{{ item }}</p>',
    'boats/list': boatList,
    'boats/cached': '<p>{{ text }}</p>',
    'boats/add': "{% form form, submit: 'Save' %}",
    letter: `<p>{{ 'Our boats' | t }}: <a href="https://example.com/{{ n }}">{{ n }}</a></p>`,
  },
  layouts: { layout: '{% head_script %}{{ content }}' },
  services: {
    // Messages are composed and counted, and not delivered.
    'forecourt:outbox': asValue({ push: () => ++counts.mails }),
    scoped: asFunction(() => ++counts.scopesOpen)
      .scoped()
      .disposer(() => counts.scopesOpen--),
  },
  config: {
    resources: {
      log: { access: true, destination: { write: count } },
      session: { store: 'memory', max_sessions: 200 },
      securityHeaders: { csp: true },
      input: { maxBodySize: '64K', uploadDirectory: uploads },
      view: { escaping: 'contextual' },
      cache: { store: 'memory', maxEntries: 200 },
      db: { adapter: 'pdo_sqlite', params: { dbname: ':memory:' } },
      authTable: { table: 'users', identityColumn: 'name', refresh: 60 },
      apiTokens: {},
      translate: { data: languages, locale: 'en' },
      proxy: { trusted: '127.0.0.1' },
      cors: {},
      compression: {},
      etag: {},
    },
  },
});
const token = await fillDatabase(app.services);
const server = await app.listen({ port: 0, host: '127.0.0.1' });
// On a busy machine a client can stall for seconds, and would then write to a connection that is being closed.
server.keepAliveTimeout = 600_000;

process.on('disconnect', () => app.close());
process.on('message', async () => {
  // Late actions and closing sockets need a moment, and what they held needs a second collection.
  for (let round = 0; round < 3; round++) await setTimeout(400).then(globalThis.gc);
  process.send({ ...counts, heap: process.memoryUsage().heapUsed, handles: process.getActiveResourcesInfo().sort() });
});
process.send({ port: server.address().port, token });
