import assert from 'node:assert/strict';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { Controller, createApp, definePlugin } from 'forecourt';
import { createKernel } from 'forecourt/kernel';

export const projectRoot = fileURLToPath(new URL('../..', import.meta.url));

/** A production app on the standard stack. `resources` stands for `config.resources`, and `logged` holds its log. */
export async function boot(t, { resources = {}, ...options } = {}) {
  const logged = [];
  const log = { destination: { write: (line) => logged.push(JSON.parse(line)) }, ...resources.log };
  const app = await createApp({ env: 'production', ...options, config: { resources: { ...resources, log } } });
  t.after(() => app.close({ linger: 0 }));
  return Object.assign(app, { logged, get: (url, headers?) => app.inject({ url, headers }) });
}

/** A kernel with only the given plugins. `errors` holds what it reported. */
export async function bootKernel(t, plugins = [], options = {}) {
  const app = await createKernel({ plugins, ...options });
  t.after(() => app.close({ linger: 0 }));
  const errors = [];
  app.on('error', ({ error }) => errors.push(error));
  return Object.assign(app, { errors, get: (url, headers?) => app.inject({ url, headers }) });
}

/** An app with one action, at `/`. */
export function bootAction(t, indexAction, options = {}) {
  return boot(t, { controllers: { index: controller({ indexAction }) }, ...options });
}

export function controller(methods, annotations?) {
  class TestController extends Controller {}
  Object.assign(TestController.prototype, methods);
  return Object.assign(TestController, annotations && { annotations });
}

/** An action that answers with the request's names. */
export function sayNames() {
  this.response.body = Object.values(this.request.names).join('/');
}

export function plugin(name, hooks = {}, fields = {}) {
  return definePlugin({ name, hooks: () => hooks, ...fields })();
}

export function form(url, body, method = 'POST', headers = {}) {
  return { url, method, body, headers: { 'content-type': 'application/x-www-form-urlencoded', ...headers } };
}

/** Checks the code of an error, and that its message has each of the given parts. */
export function coded(code, ...parts) {
  return (error) => {
    assert.equal(error.code, code, error.stack);
    for (const part of parts) assert.ok(error.message.includes(part), `"${part}" is not in: ${error.message}`);
    return true;
  };
}

export function tempFolder(t, files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'forecourt-'));
  t.after(() => rmSync(folder, { recursive: true, force: true }));
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  return folder;
}

/** A project on disk that can import this package. Gives its `application` folder. */
export function project(t, files) {
  const folder = tempFolder(t, {
    'package.json': '{"type":"module"}',
    'application/.keep': '',
    'node_modules/.keep': '',
    ...files,
  });
  symlinkSync(projectRoot, join(folder, 'node_modules', 'forecourt'));
  return join(folder, 'application');
}

/** Serves a Forecourt or Koa app on loopback, and gives its origin. */
export async function serve(t, app) {
  const server = await app.listen({ port: 0, host: '127.0.0.1' });
  if (!server.listening) await once(server, 'listening');
  t.after(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

export function socketTo(origin) {
  return connect(Number(new URL(origin).port), '127.0.0.1');
}

/** Sends bytes as they are, and gives all that comes back. The last request must ask to close the connection. */
export function raw(origin, bytes) {
  const socket = socketTo(origin);
  socket.write(bytes);
  return text(socket);
}

export async function until(condition) {
  for (let tries = 0; tries < 2000 && !condition(); tries++) await setTimeout(5);
  assert.ok(condition(), `never became true: ${condition}`);
}

export function gate() {
  let open;
  const opened = new Promise((resolve) => (open = resolve));
  return { open, opened };
}
