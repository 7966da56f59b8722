// Starts servers on one core, and loads them with wrk from another.
import assert from 'node:assert/strict';
import { execFile, execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { availableParallelism, cpus } from 'node:os';
import { promisify } from 'node:util';

const manyConnections = 32;
const isInstalled = (command) => !spawnSync(command, ['--version']).error;
if (!isInstalled('wrk')) {
  console.error('The benchmark needs wrk. Install it, for example with: apt-get install wrk');
  process.exit(1);
}

const canPin = isInstalled('taskset') && availableParallelism() > 1;
const onCore = (core, [command, ...args]) => (canPin ? ['taskset', ['-c', core, command, ...args]] : [command, args]);

export const setting = `Node ${process.version}, ${cpus()[0].model}, ${canPin ? 'server and load on separate cores' : 'unpinned'}, wrk with ${manyConnections} connections`;

/**
 * Runs a script that prints its port or origin. `work` gets the origin, the process id, and a function that returns the
 * microseconds of CPU used so far, if the script replies to a message with `process.cpuUsage()`.
 */
export async function withServer(args, work, { env = {}, pinned = true } = {}) {
  const options = {
    stdio: ['ignore', 'pipe', 'inherit', 'ipc'],
    env: { ...process.env, NODE_ENV: 'production', ...env },
  };
  const child = spawn(...(pinned ? onCore('0', [process.execPath, ...args]) : [process.execPath, args]), options);
  const stop = () => child.kill('SIGKILL');
  const exited = once(child, 'exit');
  const cpuTime = async () => {
    child.send('usage');
    const [{ user, system }] = await once(child, 'message');
    return user + system;
  };
  process.once('exit', stop);
  try {
    const [line] = await Promise.race([once(child.stdout, 'data'), exited.then(() => assert.fail(`${args} ended`))]);
    return await work(`http://127.0.0.1:${/\d+(?=\/?\s*$)/.exec(line)[0]}`, child.pid, cpuTime);
  } finally {
    process.off('exit', stop);
    stop();
    await exited;
  }
}

/** Returns the number of requests, their rate a second, and the median and 99th percentile of their times in µs. */
export function load(url, seconds, { connections = manyConnections, cookie } = {}) {
  const flags = ['-t1', `-c${connections}`, `-d${seconds}s`, '--latency', '--timeout=10s'];
  if (cookie) flags.push('-H', `Cookie: ${cookie}`);
  const report = String(execFileSync(...onCore('1', ['wrk', ...flags, url])));
  assert.doesNotMatch(report, /Non-2xx|Socket errors/);
  const percentile = (share) => {
    const [, time, unit] = new RegExp(`^\\s+${share}%\\s+([\\d.]+)(\\w+)`, 'm').exec(report);
    return time * { us: 1, ms: 1e3, s: 1e6 }[unit];
  };
  return {
    count: Number(/(\d+) requests in/.exec(report)[1]),
    rate: Number(/Requests\/sec:\s*([\d.]+)/.exec(report)[1]),
    p50: percentile(50),
    p99: percentile(99),
  };
}

/** Like `load`, but lets others run at the same time. Returns the number of requests. */
export async function loadInBackground(url, seconds) {
  const { stdout } = await promisify(execFile)(
    ...onCore('1', ['wrk', '-t1', `-c${manyConnections}`, `-d${seconds}s`, url]),
  );
  assert.doesNotMatch(stdout, /Non-2xx|Socket errors/);
  return Number(/(\d+) requests in/.exec(stdout)[1]);
}
