import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { projectRoot } from './app.js';

/** Runs the built `forecourt` in a folder. */
export function forecourtIn(cwd, env = {}) {
  const bin = join(projectRoot, 'dist/plugins/tools/console/bin.js');
  return (...args) =>
    new Promise((resolve) => {
      const options = { cwd, env: { PATH: process.env.PATH, ...env }, encoding: 'latin1' };
      execFile(process.execPath, [bin, ...args], options, (error, out, err) =>
        resolve({ code: error?.code ?? 0, out, err }),
      );
    });
}
