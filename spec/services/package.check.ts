// Needs the npm registry, as a user's install does.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { projectRoot, tempFolder } from '../support/app.js';
import { startServer } from '../support/process.js';

const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, encoding: 'utf8', stdio: 'pipe' });

const consumer = {
  'package.json': '{ "name": "consumer", "private": true, "type": "module" }',
  'tsconfig.json': JSON.stringify({
    compilerOptions: { strict: true, noEmit: true, module: 'nodenext', target: 'es2023', types: ['node'] },
  }),
  'server.js': `
    import { createApp } from 'forecourt';
    const app = await createApp({ root: new URL('./application', import.meta.url) });
    const server = await app.listen({ port: 0, host: '127.0.0.1' });
    console.log('http://127.0.0.1:' + server.address().port);`,
  'application/plugins/greeter.ts': `
    import { asValue, defineAnnotation, definePlugin, type Hooks } from 'forecourt';
    declare module 'forecourt/kernel' {
      interface Services { greeting: string }
      interface Exchange { visits: string[] }
    }
    export const tagged = defineAnnotation('tagged', (tag: string) => tag);
    export default definePlugin({
      name: 'greeter',
      services: { greeting: asValue('Hello') },
      exchange: { visits: () => [] },
      hooks: ({ log }): Hooks => ({
        guard({ target, response, visits }) {
          log.debug(visits.length);
          response.setHeader('X-Tag', tagged.of(target) ?? 'none');
        },
      }),
    });
    // @ts-expect-error -- no such event
    const misspelt: Hooks = { preDispach() {} };`,
  'application/controllers/TypedController.ts': `
    import { Controller, type RequestServices } from 'forecourt';
    import { tagged } from '../plugins/greeter.js';
    export default class TypedController extends Controller {
      #greeting: string;
      constructor({ greeting }: RequestServices) { super(); this.#greeting = greeting; }
      @tagged('typed')
      async indexAction() {
        this.exchange.layout.enabled = false;
        this.helpers.viewRenderer.noRender = false;
        return { text: this.#greeting + ' from ' + this.getParam('from', 'TypeScript') };
      }
      leaveAction(): never { this.redirect('/'); }
    }`,
  'typed-config.ts': `
    import type { Config, ConfigSections } from 'forecourt';
    export default {
      production: {
        resources: {
          router: { routes: { a: { route: 'a/:id', defaults: { controller: 'a' } } } },
          navigation: { pages: 'menu.xml', isAllowed: (page) => page.label !== 'Admin' },
          layout: { layoutPath: 'frames', stackIndex: 98 },
          audit: { package: 'forecourt-audit' },
        },
        mail: { host: 'localhost' },
      },
      development: { _extends: 'production', resources: { log: { level: 'debug' }, putHandler: false } },
    } satisfies ConfigSections;
    // @ts-expect-error -- no such option
    const misspelt: Config = { resources: { router: { baseUlr: '/' } } };
    // @ts-expect-error -- no such level
    const mistyped: Config = { resources: { log: { level: 'loud' } } };`,
  'application/controllers/PlainController.js': `
    import { Controller } from 'forecourt';
    export default class extends Controller { indexAction() { this.json({ from: 'JavaScript' }); } }`,
  'application/views/scripts/typed/index.liquid': '{{ text }}',
};

const auditing = {
  'application/configs/application.ini': '[production]\nresources.audit.package = "forecourt-audit"',
  'application/plugins/last-change.ts': `
    import { definePlugin, type Hooks } from 'forecourt';
    import type {} from 'forecourt-audit';
    export default definePlugin({
      name: 'lastChange',
      hooks: ({ auditTrail, log }): Hooks => ({
        'audit:entry': (entry) => log.debug(entry.at.toISOString()),
        routeStartup({ response }) {
          response.setHeader('X-Last-Change', auditTrail.latest()[0]?.path ?? 'none');
        },
      }),
    });
    // @ts-expect-error -- an entry has no such field
    const mistaken: Hooks = { 'audit:entry': (entry) => entry.user };`,
};

async function installAndServe(t, sources, files = {}) {
  const folder = tempFolder(t, { ...consumer, ...files });
  run(folder, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', ...sources);
  const origin = await startServer(t, 'server.js', { cwd: folder });
  const typed = await fetch(`${origin}/typed`);
  assert.deepEqual([await typed.text(), typed.headers.get('x-tag')], ['Hello from TypeScript', 'typed']);
  assert.deepEqual(await (await fetch(`${origin}/plain`)).json(), { from: 'JavaScript' });
  return { folder, origin };
}

test('the packed package serves both kinds of controller and a packed plugin, and their types hold', async (t) => {
  const packed = tempFolder(t);
  run(projectRoot, 'npm', 'pack', '--pack-destination', packed);
  run(join(projectRoot, 'examples/audit'), 'npm', 'pack', '--pack-destination', packed);
  const tarballs = readdirSync(packed).map((file) => join(packed, file));
  const { folder, origin } = await installAndServe(t, tarballs, auditing);

  await fetch(`${origin}/plain`, { method: 'POST' });
  const trail = await fetch(`${origin}/audit`);
  assert.equal(trail.headers.get('x-last-change'), '/plain');
  assert.match(await trail.text(), /POST \/plain<\/td>\s*<td><span class="audit-done">done \(200\)/);
  assert.match(await (await fetch(`${origin}/audit/audit.css`)).text(), /^\.audit \{/);
  run(folder, process.execPath, join(projectRoot, 'node_modules/typescript/bin/tsc'));
});

test('so does an install from a git URL', async (t) => {
  // A copy, so that changes that are not committed yet are tested too.
  const repository = tempFolder(t);
  const files = run(projectRoot, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard').split('\0');
  for (const file of files.filter((it) => it && existsSync(join(projectRoot, it)))) {
    cpSync(join(projectRoot, file), join(repository, file));
  }
  run(repository, 'git', 'init');
  run(repository, 'git', 'add', '.');
  run(repository, 'git', '-c', 'user.name=test', '-c', 'user.email=test@example.test', 'commit', '-m', 'Copy');
  await installAndServe(t, [`git+${pathToFileURL(repository)}`]);
});
