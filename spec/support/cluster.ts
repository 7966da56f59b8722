import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { projectRoot } from './app.js';
import { freePort, startPostgres } from './databases.js';

export async function eventually(condition) {
  for (let tries = 0; tries < 1000; tries++) {
    if (await condition()) return;
    await setTimeout(20);
  }
  assert.fail(`never became true: ${condition}`);
}

function isListening(port) {
  return new Promise((resolve) => {
    const socket = connect(port, '127.0.0.1', () => resolve(Boolean(socket.destroy())));
    socket.on('error', () => resolve(false));
  });
}

/** A server that can be stopped and started again on its port. `output` has all that it has printed. */
function daemon(t, port, command, args, env = {}) {
  let child, exited;
  const self = {
    port,
    origin: `http://127.0.0.1:${port}`,
    output: '',
    signal: (signal) => child?.kill(signal),
    async start() {
      child = spawn(command, args, { env: { PATH: `${process.env.PATH}:/usr/sbin`, ...env } });
      exited = once(child, 'close');
      for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (self.output += text));
      await once(child, 'spawn');
      await eventually(() => child.exitCode !== null || isListening(port));
      assert.equal(child.exitCode, null, self.output);
    },
    /** Gives the exit code. */
    async stop(signal = 'SIGTERM') {
      self.signal('SIGCONT');
      self.signal(signal);
      return (await exited)?.[0];
    },
  };
  t.after(() => self.stop());
  return self;
}

/** Redis with persistence, two processes of the example on an empty PostgreSQL, and nginx with the example's config. */
export async function startCluster(t) {
  const folder = mkdtempSync(join(tmpdir(), 'forecourt-cluster-'));
  // nginx's workers run as another user.
  chmodSync(folder, 0o755);
  const { params } = await startPostgres(t);

  const redisPort = await freePort();
  const persistent = ['--dir', folder, '--appendonly', 'yes', '--save', ''];
  const redis = daemon(t, redisPort, 'redis-server', ['--bind', '127.0.0.1', '--port', `${redisPort}`, ...persistent]);
  await redis.start();

  const env = {
    APPLICATION_ENV: 'cluster',
    REDIS_URL: `redis://127.0.0.1:${redisPort}`,
    PGHOST: params.host,
    PGPORT: params.port,
    PGUSER: params.username,
    PGDATABASE: params.dbname,
  };
  const example = join(projectRoot, 'examples/wishlist');
  const site = (port) => daemon(t, port, process.execPath, [join(example, 'server.js')], { ...env, PORT: port });
  const sites = [site(await freePort()), site(await freePort())];
  await Promise.all(sites.map((it) => it.start()));

  const port = await freePort();
  const ports = { 3001: sites[0].port, 3002: sites[1].port, 8080: port };
  const config = readFileSync(join(example, 'nginx.conf'), 'utf8')
    .replace(/\b(3001|3002|8080)\b/g, (given) => ports[given])
    .replaceAll('/var/lib/wishlist', folder);
  writeFileSync(join(folder, 'nginx.conf'), config);
  const nginx = daemon(t, port, 'nginx', ['-e', 'stderr', '-c', join(folder, 'nginx.conf'), '-g', 'daemon off;']);
  t.after(() => rmSync(folder, { recursive: true, force: true }));
  await nginx.start();
  const nginxErrors = () => readFileSync(join(folder, 'error.log'), 'utf8');
  return { redis, redisUrl: env.REDIS_URL, sites, nginx, nginxErrors };
}
