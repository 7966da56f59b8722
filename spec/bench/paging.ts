// The first page of a million rows must take two queries, and no more memory than that of a hundred rows.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Controller, createApp } from 'forecourt';
import { sql } from 'kysely';

const requests = 50;
/** SQLite's page cache fills during a count, and the collector's timing varies. A million rows take far more. */
const slack = { heapKb: 256, peakRssKb: 16 * 1024 };

function open(dbname, controllers = {}) {
  const resources = { log: { level: 'silent' }, db: { adapter: 'pdo_sqlite', params: { dbname } } };
  return createApp({ env: 'production', controllers, config: { resources } });
}

async function fill(file, rows) {
  const app = await open(file);
  await sql`create table boats (id integer primary key, name text not null)`.execute(app.services.db);
  await sql`with recursive n(id) as (select 1 union all select id + 1 from n where id < ${rows})
    insert into boats select id, 'Boat number ' || id from n`.execute(app.services.db);
  await app.close();
}

async function measure(file) {
  let queries = 0;
  const counter = { transformQuery: ({ node }) => node, transformResult: async ({ result }) => (queries++, result) };
  class IndexController extends Controller {
    async indexAction() {
      const boats = app.services.db.withPlugin(counter).selectFrom('boats').selectAll().orderBy('id');
      this.helpers.json(await this.helpers.paginate(boats, { perPage: 20 }));
    }
  }
  const app = await open(file, { index: IndexController });
  const times = [];
  let page;
  for (let count = 0; count < requests; count++) {
    const start = performance.now();
    page = JSON.parse((await app.inject({ url: '/' })).body);
    times.push(performance.now() - start);
  }
  globalThis.gc();
  const result = {
    rows: page.totalItemCount,
    queries: queries / requests,
    medianMs: Number(times.sort((a, b) => a - b)[requests / 2].toFixed(1)),
    heapKb: Math.round(process.memoryUsage().heapUsed / 1024),
    peakRssKb: process.resourceUsage().maxRSS,
  };
  await app.close();
  return result;
}

async function compare(folder) {
  const results = [];
  for (const rows of [100, 1_000_000]) {
    const file = join(folder, `${rows}.db`);
    await fill(file, rows);
    // Each size gets a process of its own, so that its peak is its own.
    const args = ['--expose-gc', ...process.execArgv, process.argv[1], file];
    const result = JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8' }));
    assert.deepEqual([result.rows, result.queries], [rows, 2]);
    results.push(result);
  }
  console.table(results);
  const [small, large] = results;
  for (const [name, allowed] of Object.entries(slack))
    assert.ok(large[name] <= small[name] + allowed, `${name} grew with the table`);
}

if (process.argv[2]) console.log(JSON.stringify(await measure(process.argv[2])));
else {
  const folder = mkdtempSync(join(tmpdir(), 'forecourt-paging-'));
  await compare(folder).finally(() => rmSync(folder, { recursive: true }));
}
