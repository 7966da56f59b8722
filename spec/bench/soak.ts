// Sends mixed requests, from badly behaved clients too, and compares the server afterwards with the end of its warm-up.
import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { Agent, request } from 'node:http';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';

const total = Number(process.argv[2] ?? 1_000_000);
// A shorter warm-up would leave compiled code to count as growth.
const [warmUp, clients, heapSlack] = [Math.max(Math.ceil(total / 10), 30_000), 64, 1024 * 1024];

const folder = mkdtempSync(join(tmpdir(), 'forecourt-soak-'));
const uploads = join(folder, 'uploads');
mkdirSync(uploads);
const server = fork(new URL('./soak-server.js', import.meta.url), [folder, uploads], { execArgv: ['--expose-gc'] });
process.on('exit', () => (server.kill(), rmSync(folder, { recursive: true })));
server.on('exit', (code) => assert.fail(`The server ended with ${code}.`));
const [{ port, token }] = await once(server, 'message');
let agent;

const send = (status, method, path, headers, body?) => (n) =>
  new Promise((resolve, reject) => {
    const options = { agent, port, host: '127.0.0.1', path: path.replace('N', n), method, headers };
    const check = (answer) => () =>
      answer.statusCode === status ? resolve() : reject(new Error(`${path} gave ${answer.statusCode}`));
    request(options, (answer) => answer.resume().on('end', check(answer)))
      .on('error', (cause) => reject(new Error(`${path} failed, expecting ${status}`, { cause })))
      .end(body);
  });

const ask = (status, path, type?, body?) =>
  send(status, body ? 'POST' : 'GET', path, type && { 'content-type': type }, body);
const get = (status, path, headers) => send(status, 'GET', path, headers);

/** Writes pieces with pauses between them, and then either waits for the server to close or resets the connection. */
const misbehave =
  (pieces, { reset = false } = {}) =>
  async () => {
    const socket = connect(port, '127.0.0.1').on('error', () => {});
    const closed = new Promise((resolve) => socket.on('close', resolve));
    for (const piece of pieces) await setTimeout(2, socket.write(piece));
    if (reset) socket.resetAndDestroy();
    else socket.resume();
    await closed;
  };

const head = (line, more = '') => `${line} HTTP/1.1\r\nHost: a\r\nConnection: close\r\n${more}\r\n`;
const post = (type, length) => head('POST /soak/echo', `Content-Type: ${type}\r\nContent-Length: ${length}\r\n`);
const [form, json, multipart] = [
  'application/x-www-form-urlencoded',
  'application/json',
  'multipart/form-data; boundary=b',
];
const upload = `--b\r\nContent-Disposition: form-data; name="file"; filename="a"\r\n\r\n${'x'.repeat(2000)}\r\n--b--\r\n`;

const [brotli, gzip] = [{ 'accept-encoding': 'br' }, { 'accept-encoding': 'gzip' }];
const origin = 'https://app.example.com';
const long = (text) => text.repeat(8000 / text.length);

// Each with its share of 150.
const mix = [
  [28, ask(200, '/soak/page/n/N')],
  [15, ask(200, '/soak/page?format=json&n=N')],
  [5, ask(200, '/soak/page?format=xml')],
  [5, ask(200, '/soak/forward')],
  [8, ask(302, '/soak/session?n=N')],
  [8, ask(200, '/soak/echo', form, 'a[]=1&b[c]=2')],
  [8, ask(200, '/soak/echo', json, '{"a":[1,2]}')],
  [1, ask(200, '/soak/echo', multipart, upload)],
  [2, ask(200, '/soak/stream')],
  [5, ask(404, '/unknown-N/thing-N')],
  [2, ask(500, '/soak/fail')],
  [1, ask(503, '/soak/late')],
  [2, ask(400, '/soak/echo', json, '{"a":')],
  [1, ask(413, '/soak/echo', form, 'a'.repeat(70_000))],
  [1, misbehave([head('GET /soak/wait')], { reset: true })],
  [1, misbehave([head('GET /soak/stream')], { reset: true })],
  [1, misbehave([post(form, 100), 'a=1'], { reset: true })],
  [1, misbehave([post(multipart, upload.length), upload.slice(0, 1000)], { reset: true })],
  [1, misbehave((post(form, 9) + 'a=1&b=234').match(/.{1,30}/gs))],
  [1, misbehave(['\x16\x03\x01 not HTTP\r\n\r\n'])],
  [1, misbehave([head('GET /%zz/%00/..%2f?a[=%', 'Cookie: session=%; =;\r\n')])],
  [
    1,
    misbehave([
      head('POST /soak/echo', `Content-Type: ${json}\r\nTransfer-Encoding: chunked\r\n`),
      '2\r\n{"\r\nzz\r\n',
    ]),
  ],
  [1, misbehave([post(multipart, 20), 'x'.repeat(20)])],
  [5, get(200, '/boats/list?page=3', { ...brotli, 'accept-language': 'de' })],
  [4, get(200, '/boats/list?page=N&n=N', { ...gzip, forwarded: 'for=192.0.2.1;proto=https' })],
  [5, get(200, '/boats/cached?n=7', gzip)],
  [4, get(200, '/boats/cached?n=N', brotli)],
  [2, get(304, '/boats/cached?n=7', { 'if-none-match': '*' })],
  [2, ask(200, '/boats/add')],
  [1, ask(303, '/boats/add', form, 'name=Ida&length=9.5&tags[]=a')],
  [2, ask(422, '/boats/add', form, 'name=&length=long&tags[a][b]=c')],
  [2, ask(200, '/boats/mail')],
  [4, get(200, '/boats/api', { origin, authorization: `Bearer ${token}` })],
  [2, send(204, 'OPTIONS', '/boats/api', { origin, 'access-control-request-method': 'GET' })],
  [1, get(200, '/boats/large?whole=1', brotli)],
  [2, get(200, '/boats/large', gzip)],
  [3, get(200, '/boats/events', { 'last-event-id': '7' })],
  [2, misbehave([head('GET /boats/events?endless=1'), ''], { reset: true })],
  [1, misbehave([head('GET /boats/large', 'Accept-Encoding: br\r\n')], { reset: true })],
  [1, get(401, '/boats/api', { authorization: `Bearer ${long('f')}` })],
  [1, get(401, '/boats/api', { authorization: `Bearer fct_${'0'.repeat(64)}` })],
  [1, send(403, 'OPTIONS', '/boats/api', { origin: long('o'), 'access-control-request-method': 'GET' })],
  [1, get(200, '/boats/list?page[toString]=1&page[valueOf]=1', {})],
  [1, get(200, '/boats/list', { 'accept-encoding': long('br;q=,') })],
  [1, get(200, '/boats/list', { 'accept-language': long('de-;q=,') })],
  [1, get(400, '/boats/list', { forwarded: long('for="') })],
  [1, get(200, '/boats/events', { 'last-event-id': long('\xff') })],
].flatMap(([share, sendOne]) => Array(share).fill(sendOne));

async function run(count) {
  let sent = 0;
  // In turn, so that no connection idles until the server closes it under a request.
  agent = new Agent({ keepAlive: true, scheduling: 'fifo' });
  // A stride that shares no factor with the mix's length spreads the kinds evenly.
  const client = async () => {
    while (sent < count) await mix[(++sent * 37) % mix.length](sent);
  };
  await Promise.all(Array.from({ length: clients }, client));
  agent.destroy();
  server.send('measure');
  return (await once(server, 'message'))[0];
}

const before = await run(warmUp);
const start = Date.now();
const after = await run(total);
const megabytes = ({ heap }) => (heap / 1024 / 1024).toFixed(2);
console.log(
  `${total} requests in ${Math.round((Date.now() - start) / 1000)} s, after a warm-up of ${warmUp}, on Node ${process.version}`,
);
console.log(`heap       ${megabytes(before)} MB, then ${megabytes(after)} MB`);
console.log(`handles    ${before.handles.length}, then ${after.handles.length}`);
console.log(`unhandled  ${after.unhandled}`);
console.log(`mails      ${after.mails}`);
console.log('logged    ', after.logged);
assert.deepEqual([after.unhandled, after.scopesOpen, after.streamsOpen], [0, 0, 0]);
assert.deepEqual([after.handles, readdirSync(uploads)], [before.handles, []]);
assert.ok(after.heap - before.heap < heapSlack, 'The heap has grown.');
process.exit(0);
