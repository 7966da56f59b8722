// Measures one size of one kind for growth.ts, in a process of its own, and prints the time and the memory as JSON.
import assert from 'node:assert/strict';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { GCProfiler, getHeapStatistics } from 'node:v8';
import { asValue, Controller, createApp } from 'forecourt';
import { wishes } from './site.js';

const times = (length, make) => Array.from({ length }, (_, at) => make(at));
const heapUsed = () => getHeapStatistics().used_heap_size;
const folder = mkdtempSync(join(tmpdir(), 'forecourt-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true }));

/** The time of one request for the simple page, and the memory that the request allocates. */
async function rows(size) {
  const page = wishes.page(1);
  const items = times(size, (at) => ({ ...page.items[at % page.items.length], id: at }));
  const services = { wishes: asValue({ page: () => ({ ...page, items }) }) };
  const app = await createApp({ root: new URL('./application', import.meta.url), env: 'production', services });
  const count = 100_000 / size;
  const requestAll = async () => {
    for (let at = 0; at < count; at++) assert.equal((await app.inject({ url: '/wishes/list' })).status, 200);
  };
  await requestAll();

  const profiler = new GCProfiler();
  profiler.start();
  const [start, before] = [performance.now(), heapUsed()];
  await requestAll();
  const ms = performance.now() - start;
  let bytes = heapUsed() - before;
  for (const { beforeGC, afterGC } of profiler.stop().statistics)
    bytes += beforeGC.heapStatistics.usedHeapSize - afterGC.heapStatistics.usedHeapSize;
  await app.close();
  return { ms: ms / count, mb: bytes / count / 1e6 };
}

class PagesController extends Controller {
  idAction() {
    this.json(this.getParam('id'));
  }

  async showAction() {
    this.response.body = await this.view.render(`pages/p${this.getParam('id')}`, { items: ['a', 'b'] });
  }
}

/** The time to boot and to request every URL once, and the heap that the application then holds. */
async function bootAndVisit(urls, config) {
  const boot = () => createApp({ root: folder, env: 'production', controllers: { pages: PagesController }, config });
  // A first application loads the code, which is the same at any size.
  const first = await boot();
  await first.inject({ url: urls[0] });
  globalThis.gc();
  const [start, before] = [performance.now(), heapUsed()];
  const app = await boot();
  for (const url of urls) assert.equal((await app.inject({ url })).status, 200);
  const ms = performance.now() - start;
  globalThis.gc();
  const mb = (heapUsed() - before) / 1e6;
  await Promise.all([first.close(), app.close()]);
  return { ms, mb };
}

function routes(size) {
  const defaults = { controller: 'pages', action: 'id' };
  const all = Object.fromEntries(times(size, (at) => [`r${at}`, { route: `api/things${at}/:id`, defaults }]));
  const urls = times(size, (at) => `/api/things${at}/7`);
  return bootAndVisit(urls, { resources: { router: { routes: all } } });
}

function templates(size) {
  const scripts = join(folder, 'views/scripts/pages');
  mkdirSync(scripts, { recursive: true });
  for (let at = 0; at < size; at++) {
    const text = `<h1>Page ${at}</h1>{% for item in items %}<p id="p${at}">{{ item | upcase }}</p>{% endfor %}`;
    writeFileSync(join(scripts, `p${at}.liquid`), text);
  }
  return bootAndVisit(times(size, (at) => `/pages/show/id/${at}`));
}

const [kind, size] = process.argv.slice(2);
console.log(JSON.stringify(await { rows, routes, templates }[kind](Number(size))));
