import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { projectRoot } from './app.js';

/** Gives a project the packages that `npm install` would, as links. */
export function linkPackages(folder, names = ['@types', 'kysely', 'typescript', 'zod']) {
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(projectRoot, join(folder, 'node_modules/forecourt'));
  for (const name of names) symlinkSync(join(projectRoot, 'node_modules', name), join(folder, 'node_modules', name));
}

/** Runs `forecourt dev`, or another command that serves. `next` waits for output that comes after the call. */
export async function startDev(cwd, command = 'dev') {
  const bin = join(projectRoot, 'dist/plugins/tools/console/bin.js');
  const child = spawn(process.execPath, [bin, command], { cwd, env: { PATH: process.env.PATH, PORT: '0' } });
  const exited = once(child, 'exit');
  const dev = {
    child,
    output: '',
    stop: () => (child.kill(), exited),
    async next(pattern, from = dev.output.length) {
      const deadline = Date.now() + 90_000;
      while (!pattern.test(dev.output.slice(from))) {
        if (Date.now() > deadline || child.exitCode !== null) throw new Error(`No ${pattern} in:\n${dev.output}`);
        await setTimeout(2);
      }
      return dev.output.slice(from);
    },
  };
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (dev.output += text));
  const [, origin] = /Listening on (\S+)/.exec(await dev.next(/Listening on \S+ /));
  return Object.assign(dev, { origin });
}
