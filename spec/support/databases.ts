import assert from 'node:assert/strict';
import { execFile, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';

const run = promisify(execFile);
const host = '127.0.0.1';
const isRoot = process.getuid?.() === 0;

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, host);
  await once(server, 'listening');
  const { port } = server.address() as { port: number };
  await once(server.close(), 'close');
  return port;
}

/** A folder, and a way to start one server that is stopped before the folder is removed. */
function workplace(t, stopSignal: NodeJS.Signals) {
  const folder = mkdtempSync(join(tmpdir(), 'forecourt-db-'));
  let stop = async (): Promise<unknown> => undefined;
  t.after(async () => {
    await stop();
    rmSync(folder, { recursive: true, force: true });
  });
  const start = (command: string, args: string[], ready: string, user = {}) =>
    new Promise<void>((resolve, reject) => {
      const server = spawn(command, args, { cwd: folder, stdio: ['ignore', 'ignore', 'pipe'], ...user });
      const closed = new Promise((done) => server.on('close', done));
      stop = async () => server.kill(stopSignal) && closed;
      let output = '';
      server.stderr.on('data', (chunk) => (output += chunk).includes(ready) && resolve());
      server.on('error', reject).on('close', () => reject(new Error(`${command} ended:\n${output}`)));
    });
  return { folder, start };
}

/** Starts a throwaway PostgreSQL, and gives the options of `resources.db`. */
export async function startPostgres(t) {
  const root = '/usr/lib/postgresql';
  const bin = (existsSync(root) ? readdirSync(root) : [])
    .map((version) => join(root, version, 'bin'))
    .findLast((it) => existsSync(join(it, 'initdb')));
  assert.ok(bin, 'PostgreSQL is missing. Install the postgresql package.');
  const { folder, start } = workplace(t, 'SIGINT');
  const id = (flag: string) => Number(execFileSync('id', [flag, 'postgres']));
  const user = isRoot ? { uid: id('-u'), gid: id('-g') } : undefined;
  if (user) chownSync(folder, user.uid, user.gid);
  const init = ['-D', folder, '-U', 'forecourt', '-A', 'trust', '-E', 'UTF8', '--locale=C', '--no-sync'];
  await run(join(bin, 'initdb'), init, { cwd: folder, ...user });
  const port = await freePort();
  const args = ['-D', folder, '-h', host, '-p', String(port), '-k', folder, '-F'];
  await start(join(bin, 'postgres'), args, 'ready to accept connections', user);
  return { adapter: 'pdo_pgsql', params: { host, port, username: 'forecourt', dbname: 'postgres' } };
}

/** Starts a throwaway MariaDB, and gives the options of `resources.db`. */
export async function startMariaDb(t, flags: string[] = []) {
  assert.ok(existsSync('/usr/sbin/mariadbd'), 'MariaDB is missing. Install the mariadb-server package.');
  const { folder, start } = workplace(t, 'SIGKILL');
  const common = [
    '--no-defaults',
    `--datadir=${folder}`,
    '--innodb-log-file-size=4M',
    ...(isRoot ? ['--user=root'] : []),
  ];
  await run('mariadb-install-db', [...common, '--auth-root-authentication-method=normal', '--skip-test-db']);
  // The installer's own database is Latin-1. A new folder is a database in the server's character set.
  mkdirSync(join(folder, 'test'));
  const port = await freePort();
  const address = [`--bind-address=${host}`, `--port=${port}`, `--socket=${join(folder, 'socket')}`];
  await start(
    '/usr/sbin/mariadbd',
    [...common, ...address, '--character-set-server=utf8mb4', ...flags],
    'ready for connections',
  );
  return { adapter: 'pdo_mysql', params: { host, port, username: 'root', dbname: 'test' } };
}
