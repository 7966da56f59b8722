// Starts servers on one core, and loads them with wrk from another.
import assert from 'node:assert/strict';
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { availableParallelism, cpus } from 'node:os';

const connections = 32;
const isInstalled = (command) => !spawnSync(command, ['--version']).error;
if (!isInstalled('wrk')) {
  console.error('The benchmark needs wrk. Install it, for example with: apt-get install wrk');
  process.exit(1);
}

const canPin = isInstalled('taskset') && availableParallelism() > 1;
const onCore = (core, [command, ...args]) => (canPin ? ['taskset', ['-c', core, command, ...args]] : [command, args]);

export const setting = `Node ${process.version}, ${cpus()[0].model}, ${canPin ? 'server and load on separate cores' : 'unpinned'}, wrk with ${connections} connections`;

/** Runs a script that prints its port or origin, and gives its origin and process id to `work`. */
export async function withServer(args, work, { env = {}, pinned = true } = {}) {
  const options = { stdio: ['ignore', 'pipe', 'inherit'], env: { ...process.env, NODE_ENV: 'production', ...env } };
  const child = spawn(...(pinned ? onCore('0', [process.execPath, ...args]) : [process.execPath, args]), options);
  const stop = () => child.kill('SIGKILL');
  const exited = once(child, 'exit');
  process.once('exit', stop);
  try {
    const [line] = await Promise.race([once(child.stdout, 'data'), exited.then(() => assert.fail(`${args} ended`))]);
    return await work(`http://127.0.0.1:${/\d+(?=\/?\s*$)/.exec(line)[0]}`, child.pid);
  } finally {
    process.off('exit', stop);
    stop();
    await exited;
  }
}

/** Requests a second, and the 99th percentile in milliseconds. */
export function load(url, seconds) {
  const report = String(
    execFileSync(
      ...onCore('1', ['wrk', '-t1', `-c${connections}`, `-d${seconds}s`, '--latency', '--timeout=10s', url]),
    ),
  );
  assert.doesNotMatch(report, /Non-2xx|Socket errors/);
  const [, p99, unit] = /99%\s+([\d.]+)(\w+)/.exec(report);
  return { rate: Number(/Requests\/sec:\s*([\d.]+)/.exec(report)[1]), p99: p99 * { us: 0.001, ms: 1, s: 1000 }[unit] };
}
