// A JSON action through the standard stack, beside a bare Koa handler that sends the same bytes.
import assert from 'node:assert/strict';
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { availableParallelism, cpus } from 'node:os';
import { fileURLToPath } from 'node:url';
import { median } from './statistics.js';

const [rounds, warmUp, seconds, connections, target] = [5, 2, 4, 32, 0.7];

const isInstalled = (command) => !spawnSync(command, ['--version']).error;
if (!isInstalled('wrk')) {
  console.error('The benchmark needs wrk. Install it, for example with: apt-get install wrk');
  process.exit(1);
}

const canPin = isInstalled('taskset') && availableParallelism() > 1;
const onCore = (core, [command, ...args]) => (canPin ? ['taskset', ['-c', core, command, ...args]] : [command, args]);

let running;
process.on('exit', () => running?.kill());

async function start(name) {
  const script = fileURLToPath(new URL('./server.js', import.meta.url));
  const child = spawn(...onCore('0', [process.execPath, script, name]), { stdio: ['ignore', 'pipe', 'inherit'] });
  running = child;
  const [port] = await once(child.stdout, 'data');
  const url = `http://127.0.0.1:${Number.parseInt(port)}/api/hello`;
  const answer = await fetch(url);
  assert.equal(answer.headers.get('content-type'), 'application/json; charset=utf-8');
  assert.equal(await answer.text(), '{"hello":"world"}');
  return url;
}

function requestsPerSecond(url, duration) {
  const report = String(execFileSync(...onCore('1', ['wrk', '-t1', `-c${connections}`, `-d${duration}s`, url])));
  assert.doesNotMatch(report, /Non-2xx|Socket errors/);
  return Number(/Requests\/sec:\s*([\d.]+)/.exec(report)[1]);
}

// A new process for each round, since two runs of one server can differ by a tenth.
async function measure(name) {
  const url = await start(name);
  requestsPerSecond(url, warmUp);
  const rate = requestsPerSecond(url, seconds);
  running.kill();
  await once(running, 'exit');
  return rate;
}

const [koa, forecourt] = ['koa', 'forecourt'].map((name) => ({ name, rates: [] }));
for (let round = 0; round < rounds; round++) {
  for (const { name, rates } of [koa, forecourt]) rates.push(await measure(name));
}

console.log(
  `Node ${process.version}, ${cpus()[0].model}, ${canPin ? 'server and load on separate cores' : 'unpinned'}`,
);
console.log(`wrk, ${connections} connections, medians of ${rounds} interleaved rounds of ${seconds} s`);
for (const { name, rates } of [koa, forecourt])
  console.log(`${name.padEnd(10)} ${median(rates).toFixed(0)} requests/s`);
const ratios = forecourt.rates.map((rate, round) => rate / koa.rates[round]);
const [ratio, lowest, highest] = [median(ratios), Math.min(...ratios), Math.max(...ratios)].map((it) => it.toFixed(2));
console.log(`ratio      ${ratio} (rounds from ${lowest} to ${highest}; the target is ${target})`);
