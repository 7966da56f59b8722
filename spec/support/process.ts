import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';

/** Runs a script under plain `node`, and gives the origin that it prints once it listens. */
export async function startServer(t, script, { cwd, env = {} }) {
  const options = { cwd, env: { PATH: process.env.PATH, ...env }, stdio: ['ignore', 'pipe', 'inherit'] };
  const child = spawn(process.execPath, [script], options);
  const exited = once(child, 'exit');
  t.after(() => child.kill() && exited);
  const lines = createInterface(child.stdout);
  const [line] = await Promise.race([once(lines, 'line'), exited.then(([code]) => [`it exited with ${code}`])]);
  const origin = /http:\/\/127\.0\.0\.1:\d+/.exec(line)?.[0];
  if (!origin) throw new Error(`${script} did not start: ${line}`);
  return origin;
}
