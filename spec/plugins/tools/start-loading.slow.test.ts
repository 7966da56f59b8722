import assert from 'node:assert/strict';
import { chmodSync, existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import module from 'node:module';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { project, projectRoot, tempFolder } from '../../support/app.js';
import { forecourtIn } from '../../support/command.js';
import { page, start } from '../../support/workers.js';

const hasLoaderThread = !('registerHooks' in module);
/** The build for coverage is not bundled, so it imports zod. */
const isBundled = existsSync(join(projectRoot, 'dist/chunks'));

/** Starts the project, gets its home page, and stops it. */
async function firstPage(t, cwd, env) {
  // Collecting coverage would turn the cache off.
  const server = start(t, cwd, [], { env: { ...env, NODE_V8_COVERAGE: '' } });
  const body = await page(await server.listening());
  server.child.kill();
  await server.closed;
  return { body, err: server.err };
}

// A debugger is told of every script that the main thread has loaded.
const listScripts = `const session = new (require('node:inspector').Session)();
if (require('node:worker_threads').isMainThread) process.on('exit', () => {
  session.connect();
  session.on('Debugger.scriptParsed', ({ params }) => console.error(params.url));
  session.post('Debugger.enable');
});`;

test('a new project loads no library that it does not use', async (t) => {
  const [cwd, TMPDIR] = [tempFolder(t), tempFolder(t, { 'list.cjs': listScripts })];
  await forecourtIn(cwd)('new', '.', '--from', projectRoot);
  symlinkSync(join(projectRoot, 'node_modules'), join(cwd, 'node_modules'));
  const { body, err } = await firstPage(t, cwd, { TMPDIR, NODE_OPTIONS: `--require ${join(TMPDIR, 'list.cjs')}` });
  assert.match(body, /Welcome to Forecourt/);
  const { dependencies, optionalDependencies } = JSON.parse(readFileSync(join(projectRoot, 'package.json'), 'utf8'));
  const loaded = Object.keys({ ...dependencies, ...optionalDependencies }).filter((name) =>
    err.includes(`/node_modules/${name}/`),
  );
  assert.doesNotMatch(err, /undici/);
  const needed = ['awilix', 'commander', 'entities', 'koa', 'liquidjs', 'mitt', 'pino'];
  assert.deepEqual(loaded, [...needed, ...(hasLoaderThread ? [] : ['tsx']), ...(isBundled ? [] : ['zod'])]);
});

const controller = `import { Controller, methods } from 'forecourt';
import { trace } from '../models/trace.js';
export default class extends Controller {
  @methods('GET')
  async indexAction() {
    const { word } = await import('../models/word.js');
    this.response.body = [word, trace(), this.exchange.target.annotations[0].name].join(' ');
  }
}`;
const trace = `type Place = string;

export const trace = (): Place => /trace\\.ts:\\d+/.exec(new Error().stack!)![0];`;

function typeScriptSite(t) {
  const files = {
    'application/controllers/IndexController.ts': controller,
    'application/models/trace.ts': trace,
    'application/models/word.ts': "export const word: string = 'first';",
  };
  return dirname(project(t, files));
}

test('cached TypeScript keeps decorators, source maps and imports, and follows a change', async (t) => {
  const [cwd, TMPDIR] = [typeScriptSite(t), tempFolder(t)];
  assert.equal((await firstPage(t, cwd, { TMPDIR })).body, 'first trace.ts:3 methods');
  assert.equal((await firstPage(t, cwd, { TMPDIR })).body, 'first trace.ts:3 methods');

  // These are the imports that only tsx resolves.
  writeFileSync(join(cwd, 'application/models/word.ts'), "export { word } from './parts';");
  writeFileSync(join(cwd, 'application/models/parts.ts'), "import it from './it.json'; export const { word } = it;");
  writeFileSync(join(cwd, 'application/models/it.json'), '{ "word": "second" }');
  assert.equal((await firstPage(t, cwd, { TMPDIR })).body, 'second trace.ts:3 methods');
});

test('a cache that other users can write to is not used', { skip: !hasLoaderThread }, async (t) => {
  const [cwd, TMPDIR] = [typeScriptSite(t), tempFolder(t)];
  await firstPage(t, cwd, { TMPDIR });
  const cache = join(TMPDIR, `forecourt-typescript-${process.geteuid()}`);
  for (const path of readdirSync(cache).map((name) => join(cache, name)))
    writeFileSync(path, readFileSync(path, 'utf8').replace('first', 'other'));
  assert.match((await firstPage(t, cwd, { TMPDIR })).body, /^other/);
  chmodSync(cache, 0o777);
  assert.match((await firstPage(t, cwd, { TMPDIR })).body, /^first/);
});

test('a database that does not exist yet loads on first use, with the one copy of kysely', async (t) => {
  const cwd = dirname(
    project(t, {
      'application/configs/application.ini': `[production]
resources.db.adapter = pdo_sqlite
resources.db.params.dbname = APPLICATION_PATH "/../data/new.sqlite"`,
      'application/controllers/IndexController.ts': `import { Controller } from 'forecourt';
export default class extends Controller {
  async indexAction() {
    const { db } = this.exchange.services;
    const { one } = await db.selectNoFrom((sql) => sql.lit(1).as('one')).executeTakeFirstOrThrow();
    const { Kysely } = await import('kysely');
    this.response.body = [one, db instanceof Kysely, db === this.exchange.services.db].join(' ');
  }
}`,
    }),
  );
  symlinkSync(join(projectRoot, 'node_modules/kysely'), join(cwd, 'node_modules/kysely'));
  assert.equal((await firstPage(t, cwd, { TMPDIR: tempFolder(t) })).body, '1 true true');
});
