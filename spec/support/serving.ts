import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { dirname, join } from 'node:path';
import { project, projectRoot, until } from './app.js';

export const bin = join(projectRoot, 'dist/plugins/tools/console/bin.js');

const controller = `import { Controller } from 'forecourt';
export default class extends Controller {
  indexAction() { this.json(process.pid); }
  async slowAction() { console.log('slow began'); await new Promise((done) => setTimeout(done, 300)); this.json('finished'); }
  async saveAction() {
    await new Promise((done) => setTimeout(done, 1));
    this.exchange.services.db.insertInto('boats').values({ name: 'hush' }).execute();
    this.json('saved');
  }
  rejectAction() { new Promise((_, reject) => setTimeout(reject, 20, 'no error')); this.json('sent'); }
  timerAction() { setTimeout(() => { throw new Error('boom'); }, 5); this.json('set'); }
}`;

/** A project whose actions crash the process. Returns its folder. */
export function crashingSite(t, ini = '', files = {}) {
  const config = `[production]
    resources.db.adapter = pdo_sqlite
    resources.db.params.dbname = ":memory:"
    resources.router.routes.save.route = "save/:token"
    resources.router.routes.save.defaults.action = save
    ${ini}
    [development : production]`;
  const all = {
    'application/configs/application.ini': config,
    'application/controllers/IndexController.js': controller,
  };
  return dirname(project(t, { ...all, ...files }));
}

/** Runs a program until it says where it listens. `out` and `err` collect what it prints. */
export async function serving(t, cwd, args, { command = process.execPath, env = {} } = {}) {
  const child = spawn(command, args, { cwd, env: { PATH: process.env.PATH, PORT: '0', ...env } });
  const server = { child, out: '', err: '', exited: once(child, 'close') };
  t.after(() => child.kill() && server.exited);
  child.stdout.on('data', (text) => (server.out += text));
  child.stderr.on('data', (text) => (server.err += text));
  await until(() => /Listening on \S+ /.test(server.out));
  const origin = /Listening on (\S+)/.exec(server.out)[1];
  const get = (path, init?) => fetch(origin + path, { headers: { connection: 'close' }, ...init });
  const entries = () => (server.out.match(/^\{.*/gm) ?? []).map((line) => JSON.parse(line));
  return Object.assign(server, { get, entries });
}
