import { spawn } from 'node:child_process';
import { on, once } from 'node:events';
import { tempFolder } from './app.js';

/** Serves a folder with `php -S` on a free port, until the test ends. */
export async function startPhp(t, folder) {
  const settings = [`session.save_path=${tempFolder(t)}`, 'upload_max_filesize=20M', 'post_max_size=20M'];
  const args = [...settings.flatMap((it) => ['-d', it]), '-S', '127.0.0.1:0', '-t', folder];
  const php = spawn('php', args, { stdio: ['ignore', 'ignore', 'pipe'] });
  await once(php, 'spawn');
  const exited = once(php, 'exit');
  const stop = () => php.kill('SIGKILL') && exited;
  t.after(stop);
  let printed = '';
  for await (const [chunk] of on(php.stderr, 'data', { signal: AbortSignal.timeout(10_000) })) {
    const url = /\((http:\/\/127\.0\.0\.1:\d+)\)/.exec((printed += chunk))?.[1];
    if (url) return { url, stop };
  }
}
