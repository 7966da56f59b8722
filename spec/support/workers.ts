import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { get } from 'node:http';
import { dirname } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout } from 'node:timers/promises';
import { project } from './app.js';
import { bin } from './serving.js';

export const controllerOf = (version) => `import { setTimeout } from 'node:timers/promises';
import { Controller } from 'forecourt';
export default class extends Controller {
  async indexAction() {
    await setTimeout(Number(this.request.query.wait ?? 0));
    this.response.body = '${version} ' + process.pid;
  }
  crashAction() {
    Promise.reject(new Error('Overboard'));
    this.response.body = 'crashing';
  }
}`;

/** The folder of a JavaScript project whose home page has its version and the process id. */
export function site(t, files = {}, ini = '') {
  const config = { 'application/configs/application.ini': `[production]\n${ini}\n` };
  const controller = { 'application/controllers/IndexController.js': controllerOf('one') };
  return dirname(project(t, { ...config, ...controller, ...files }));
}

/** Runs `forecourt start` on a free port of loopback. `closed` waits for the workers too, as they hold its pipes. */
export function start(t, cwd, args, { env = {}, command = bin, detached = false } = {}) {
  const options = { cwd, detached, env: { PATH: process.env.PATH, PORT: '0', ...env } };
  const child = spawn(process.execPath, [command, 'start', ...args], options);
  const server = {
    child,
    out: '',
    err: '',
    closed: once(child, 'close').then(([code, signal]) => code ?? signal),
    async waitFor(condition) {
      for (const end = Date.now() + 40_000; !condition(); await setTimeout(10))
        if (Date.now() > end) throw new Error(`It never came. The server said: ${server.err}`);
    },
    said: (words, times = 1) => server.waitFor(() => server.err.split(words).length > times),
    async listening() {
      await server.waitFor(() => server.out.includes('Listening on') || child.exitCode !== null);
      const origin = /http:\S+/.exec(server.out)?.[0];
      if (!origin) throw new Error(`It did not start: ${server.err}`);
      return origin;
    },
  };
  child.stdout.on('data', (chunk) => (server.out += chunk));
  child.stderr.on('data', (chunk) => (server.err += chunk));
  t.after(() => child.kill() && server.closed);
  return server;
}

/** Returns a page's text, over a new connection unless an agent is given. */
export async function page(url, options = {}) {
  const request = get(url, { agent: false, signal: AbortSignal.timeout(20_000), ...options });
  const [response] = await once(request, 'response');
  const body = await text(response);
  if (response.statusCode !== 200) throw new Error(`${response.statusCode}: ${body}`);
  return body;
}

/** Returns the workers that answer a dozen new connections. */
export async function workersAt(origin) {
  const answers = new Set();
  for (let sent = 0; sent < 12; sent++) answers.add(await page(origin));
  return [...answers].map((it) => ({ version: it.split(' ')[0], pid: Number(it.split(' ')[1]) }));
}
