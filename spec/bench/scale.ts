// How a large application starts, what unused parts cost, and what compiling gives the example site.
import assert from 'node:assert/strict';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { load, setting, withServer } from './load.js';
import { median, ratioOf } from './statistics.js';

const projectRoot = join(import.meta.dirname, '../..');
const folder = mkdtempSync(join(tmpdir(), 'forecourt-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true }));
const times = (length, make) => Array.from({ length }, (_, at) => make(at));

async function start() {
  for (const path of ['application/controllers', 'application/views/scripts/c0', 'node_modules'])
    mkdirSync(join(folder, path), { recursive: true });
  symlinkSync(projectRoot, join(folder, 'node_modules/forecourt'));
  const controller =
    "import { Controller } from 'forecourt';\nexport default class extends Controller { indexAction() { return { a: 1 }; } }";
  for (let at = 0; at < 100; at++)
    writeFileSync(join(folder, `application/controllers/C${at}Controller.js`), controller);
  writeFileSync(join(folder, 'application/views/scripts/c0/index.liquid'), 'page {{ a }}');
  writeFileSync(join(folder, 'package.json'), '{"type":"module"}');
  writeFileSync(
    join(folder, 'server.js'),
    `import { createApp } from 'forecourt';
    const app = await createApp({ root: new URL('./application', import.meta.url) });
    console.log((await app.listen({ port: 0, host: '127.0.0.1' })).address().port);`,
  );
  const runs = [];
  for (let round = 0; round < 7; round++) {
    const began = performance.now();
    await withServer(
      [join(folder, 'server.js')],
      async (origin, pid) => {
        assert.equal(await (await fetch(`${origin}/c0`)).text(), 'page 1');
        const ms = performance.now() - began;
        await setTimeout(1000);
        runs.push({ ms, mb: /VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1] / 1024 });
      },
      { pinned: false },
    );
  }
  const [ms, mb] = ['ms', 'mb'].map((key) => median(runs.map((run) => run[key])).toFixed(0));
  console.log(`100 controllers: the first page ${ms} ms after starting, and then ${mb} MB resident`);
}

async function example() {
  const script = join(import.meta.dirname, 'example-server.js');
  for (const count of [20, 100]) {
    const [rates, pages] = [{ on: [], off: [] }, new Set()];
    for (let round = 0; round < 3; round++) {
      for (const compile of ['on', 'off']) {
        const work = async (origin) => {
          pages.add((await (await fetch(origin)).text()).replace(/nonce=".*?"|[\da-f-]{36}/g, ''));
          load(origin, 6);
          rates[compile].push(load(origin, 3).rate);
        };
        await withServer([script, compile, count], work, { env: { DATA_PATH: folder } });
      }
    }
    assert.deepEqual(
      [...pages].map((page) => page.split('/wish/').length - 1),
      [count],
    );
    const [on, off] = [rates.on, rates.off].map((it) => median(it).toFixed(0));
    console.log(
      `The example's list of ${count}: ${on} requests/s compiled, ${off} interpreted, ratio ${ratioOf(rates.on, rates.off)}`,
    );
  }
}

/** Short turns between servers that stay up, as a difference of a few percent drowns in the drift of longer ones. */
async function idle(names = ['Forecourt', '1,000 controllers', '50 idle plugins'], urls = []) {
  if (urls.length < names.length) {
    const script = join(import.meta.dirname, 'server.js');
    return withServer([script, 'simple', names[urls.length]], (origin) =>
      idle(names, [...urls, `${origin}/api/wishes/7`]),
    );
  }
  for (const url of urls) load(url, 2);
  const rounds = times(15, () => urls.map((url) => load(url, 1).rate));
  const ratesOf = (at) => rounds.map((rates) => rates[at]);
  for (const at of [1, 2]) console.log(`${names[at]}: ${ratioOf(ratesOf(at), ratesOf(0))} of the rate without them`);
}

console.log(setting);
const parts = { start, idle, example };
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(parts)) await parts[name]();
