import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { request } from 'node:http';
import { json } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { Controller, createApp } from 'forecourt';
import { spreadOf } from './statistics.js';

const mebibyte = 1024 * 1024;
const multipart = 'multipart/form-data; boundary=bench';
const partHead = (disposition) => `--bench\r\nContent-Disposition: form-data; ${disposition}\r\n\r\n`;

class IndexController extends Controller {
  indexAction() {
    this.json({
      rows: this.request.body.rows?.length,
      size: this.exchange.uploads.get('file')?.size,
      resident: process.memoryUsage.rss(),
      peak: process.resourceUsage().maxRSS * 1024,
    });
  }
}

function boot() {
  const resources = { input: { maxFileSize: '2G' } };
  return createApp({ env: 'production', controllers: { index: IndexController }, config: { resources } });
}

async function upload(port, mebibytes) {
  const outgoing = request({ host: '127.0.0.1', port, method: 'POST', headers: { 'content-type': multipart } });
  const chunks = [partHead('name="file"; filename="a"'), ...Array(mebibytes).fill(Buffer.alloc(mebibyte, 'x\r\n-'))];
  const [[incoming]] = await Promise.all([
    once(outgoing, 'response'),
    pipeline([...chunks, '\r\n--bench--'], outgoing),
  ]);
  const answer = await json(incoming);
  assert.equal(answer.size, mebibytes * mebibyte);
  return answer;
}

/** The server has a process of its own, so that the client's memory does not count. */
async function measureMemory() {
  const server = fork(new URL(import.meta.url), ['serve']);
  try {
    const [port] = await once(server, 'message');
    const { resident } = await upload(port, 1);
    const start = performance.now();
    const { peak } = await upload(port, 1024);
    const seconds = (performance.now() - start) / 1000;
    console.log(`A 1 GiB upload: ${((peak - resident) / 1e6).toFixed(0)} MB more at the peak, ${seconds.toFixed(1)} s`);
  } finally {
    server.disconnect();
  }
}

const formats = {
  'application/x-www-form-urlencoded': (rows) =>
    String(new URLSearchParams(rows.map((it, at) => [`rows[${at}][title]`, it]))),
  'application/json': (rows) => JSON.stringify({ rows: rows.map((title) => ({ title })) }),
  [multipart]: (rows) =>
    `${rows.map((it, at) => `${partHead(`name="rows[${at}][title]"`)}${it}\r\n`).join('')}--bench--`,
};

async function measureParsing() {
  const app = await boot();
  for (const [type, encode] of Object.entries(formats)) {
    const sizes = [100, 1000, 10_000].map((count) => ({
      count,
      body: encode(Array(count).fill('Crème brûlée')),
      times: [],
    }));
    for (let round = 0; round < 21; round++) {
      for (const { count, body, times } of sizes) {
        const start = performance.now();
        const answer = await app.inject({ url: '/', method: 'POST', headers: { 'content-type': type }, body });
        times.push(performance.now() - start);
        assert.equal(JSON.parse(answer.body).rows, count);
      }
    }
    console.log(type, sizes.map(({ count, times }) => `${count} fields: ${spreadOf(times, 1)} ms`).join(', '));
  }
  await app.close();
}

if (process.argv[2] === 'serve') {
  const app = await boot();
  process.send((await app.listen({ port: 0, host: '127.0.0.1' })).address().port);
  process.on('disconnect', () => app.close());
} else {
  await measureMemory();
  await measureParsing();
}
