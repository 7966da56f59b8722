import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { promisify } from 'node:util';

/** A user's environment. With NODE_TEST_CONTEXT, a project's own tests would not run. */
export const userEnv = {
  ...process.env,
  NODE_TEST_CONTEXT: undefined,
  APPLICATION_ENV: undefined,
  HOST: undefined,
  PORT: '0',
  npm_config_audit: 'false',
  npm_config_fund: 'false',
  npm_config_prefer_offline: 'true',
};

/** Runs a line of shell, and returns its exit code and all that it printed. */
export async function shell(cwd, line) {
  const result = await promisify(execFile)('sh', ['-c', line], { cwd, env: userEnv }).catch((error) => error);
  return { code: result instanceof Error ? (result.code ?? result.signal) : 0, output: result.stdout + result.stderr };
}

/** Starts a server in a process group of its own, and waits until it listens. `interrupt` does what Ctrl+C does. */
export async function startServer(t, [command, ...args], options) {
  const child = spawn(command, args, { env: userEnv, detached: true, ...options });
  const closed = once(child, 'close');
  let isClosed = false;
  child.on('close', () => (isClosed = true));
  const interrupt = () => isClosed || (process.kill(-child.pid, 'SIGINT') && closed);
  t.after(interrupt);

  const server = { child, closed, interrupt, output: '', origin: '' };
  server.origin = await new Promise((resolve, reject) => {
    child.on('close', () => reject(new Error(`The server ended:\n${server.output}`)));
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (text) => {
        server.output += text;
        const origin = /Listening on (\S+) .*\n/.exec(server.output)?.[1];
        if (origin) resolve(origin);
      });
    }
  });
  return server;
}
