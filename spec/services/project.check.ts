// Needs the npm registry, and Chromium: on the PATH, or named by CHROMIUM.
import assert from 'node:assert/strict';
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { chromium } from 'playwright-core';
import { projectRoot, raw, tempFolder, until } from '../support/app.js';

// With NODE_TEST_CONTEXT, the project's own tests would not run.
const env = { ...process.env, NODE_TEST_CONTEXT: undefined, APPLICATION_ENV: undefined, HOST: undefined };
const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, env, encoding: 'utf8', stdio: 'pipe' });
const install = (cwd, ...args) => run(cwd, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', ...args);
const bin = 'node_modules/.bin/forecourt';

async function serve(t, cwd, command, more = {}) {
  const child = spawn(bin, [command], { cwd, env: { ...env, PORT: '0', ...more } });
  const server = { child, output: '', exited: once(child, 'exit') };
  t.after(() => child.kill() && server.exited);
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (server.output += text));
  await until(() => /Listening on \S+ /.test(server.output));
  return Object.assign(server, { origin: /Listening on (\S+)/.exec(server.output)[1] });
}

/** An orphan that has ended may stay in the table until something reaps it. */
const isRunning = (pid) => /^\s*[^Z\s]/.test(spawnSync('ps', ['-o', 'stat=', '-p', pid], { encoding: 'utf8' }).stdout);

const probe = `import { gzipSync } from 'node:zlib';
import { Controller } from 'forecourt';
export default class extends Controller {
  indexAction() { this.json({ pid: process.pid, host: this.exchange.ctx.host, ip: this.exchange.ctx.ip, said: this.getParam('say') }); }
  async slowAction() { console.log('slow began'); await new Promise((done) => setTimeout(done, 500)); this.json('finished'); }
  crashAction() { return new Promise(() => setImmediate(() => { throw new Error('<boom>'); })); }
  spinAction() { console.log('spinning'); for (;;); }
  emptyAction() { this.response.status = 204; console.log('no page'); }
  lockedAction() {
    this.response.setHeader('Content-Security-Policy', this.requireParam('policy'));
    this.response.setHeader('Content-Type', 'text/html');
    this.response.setHeader('Content-Encoding', 'gzip');
    this.response.body = gzipSync('<h1>Locked</h1>');
  }
}`;

const spied = `import { Controller, methods } from 'forecourt';
export default class SpiedController extends Controller {
  @methods('GET')
  indexAction() { this.json(this.word()); }
  word() { return 'real'; }
}`;

const spy = `import { createTestApp } from 'forecourt/testing';
import { expect, test, vi } from 'vitest';
import SpiedController from '../application/controllers/SpiedController.js';
test('a spy is called', async () => {
  vi.spyOn(SpiedController.prototype, 'word').mockReturnValue('spied');
  const app = await createTestApp({ root: new URL('../application', import.meta.url) });
  expect((await app.client().get('/spied')).json()).toBe('spied');
  await app.close();
}, 30_000);`;

test('from the packed package to production', async (t) => {
  const top = tempFolder(t);
  const site = join(top, 'my site');
  run(projectRoot, 'npm', 'pack', '--ignore-scripts', '--pack-destination', top);
  const tarball = join(top, readdirSync(top)[0]);
  const write = (path, content) => {
    mkdirSync(dirname(join(site, path)), { recursive: true });
    writeFileSync(join(site, path), content);
  };
  const edit = (path, from, to) => write(path, readFileSync(join(site, path), 'utf8').replace(from, to));
  const controller = 'application/controllers/IndexController.ts';
  const template = 'application/views/scripts/index/index.liquid';

  mkdirSync(site);
  install(site, tarball);
  assert.equal(JSON.parse(run(site, bin, 'new', '.', '--json')).forecourt, `file:${tarball}`);
  install(site);

  await t.test('its tests pass', () => assert.match(run(site, 'npm', 'test'), /pass 2\n/));

  await t.test('what generate adds has sound types, and passes the check', () => {
    for (const args of [
      'module shop cart',
      'controller about',
      'plugin visits -m shop',
      'helper request',
      'helper greet --view',
    ])
      run(site, bin, 'generate', ...args.split(' '));
    run(site, 'npm', 'run', 'typecheck');
    run(site, 'npm', 'run', 'check');
  });

  write('application/controllers/ProbeController.js', probe);

  await t.test('dev follows every change in a browser, and survives mistakes', async (t) => {
    const dev = await serve(t, site, 'dev');
    const ask = async (init?) => (await fetch(`${dev.origin}/probe`, init)).json();
    const executablePath = process.env.CHROMIUM ?? run(top, 'which', 'chromium').trim();
    const browser = await chromium.launch({ executablePath });
    t.after(() => browser.close());
    const page = await browser.newPage();
    page.setDefaultTimeout(15_000);
    const sees = (text) => page.getByText(text).first().waitFor();

    assert.match((await page.goto(dev.origin)).headers()['content-security-policy'], /script-src 'self'/);
    const { pid, said } = await ask({ method: 'POST', body: new URLSearchParams({ say: 'två' }) });
    assert.equal(said, 'två');
    assert.match(
      await raw(dev.origin, 'GET /probe HTTP/1.1\r\nHost: shop.test\r\nConnection: close\r\n\r\n'),
      /"host":"shop.test","ip":"127.0.0.1"/,
    );
    assert.match(await (await fetch(`${dev.origin}/nowhere`)).text(), /Not Found[^]*reload\.js/);
    assert.match(await (await fetch(`${dev.origin}/shop/index/cart`)).text(), /Index: Cart/);

    const body = new URLSearchParams({ say: 'x'.repeat(20_000_000) });
    assert.equal((await fetch(`${dev.origin}/probe`, { method: 'POST', body })).status, 413);

    write('data/state.json', '{}');
    edit(template, 'Your site is running', "{{ 'Ada' | greet }}");
    await sees('Hello, Ada');
    assert.equal((await ask()).pid, pid);

    edit(controller, 'Welcome to Forecourt', 'Edited');
    await until(() => dev.output.includes('Restarting'));
    assert.notEqual((await ask()).pid, pid);
    await sees('Edited');

    edit(controller, "'Edited'", "'Edited' oops");
    await sees(`${controller}:6`);
    assert.ok(dev.output.includes(`See ${controller}:6`));
    edit(controller, /^([^]*)'Edited' oops/, "import './gone.js';\n$1'Edited'");
    await sees(`${controller}:1`);
    write('../shared/words.js', "export const words = 'Imported';");
    write('../shared/package.json', '{"type":"module"}');
    edit(controller, /^.*\n([^]*)'Edited'/, "import { words } from '../../../shared/words.js';\n$1words");
    await sees('Imported');
    write('../shared/words.js', '\nexport const words = ;');
    await sees('../shared/words.js:2');
    write('../shared/words.js', "export const words = 'Mended';");
    await sees('Mended');

    edit('application/configs/application.ini', '= debug', '= loud');
    const config = readFileSync(join(site, 'application/configs/application.ini'), 'utf8').split('\n');
    await sees(`application/configs/application.ini:${config.findIndex((line) => line.endsWith('= loud')) + 1}`);
    edit('application/configs/application.ini', '= loud', '= info');
    await sees('Mended');

    const leaving = page.evaluate(() => location.assign('/probe/slow'));
    await until(() => dev.output.includes('slow began'));
    edit('public/css/site.css', /$/, '\n');
    await leaving;
    await sees('finished');

    await page.goto(dev.origin);
    await page.evaluate(() => location.assign('/probe/empty'));
    await until(() => dev.output.includes('no page'));
    const resumed = page.waitForEvent('load', { timeout: 30_000 });
    edit('public/css/site.css', /$/, '\n');
    await resumed;

    assert.equal((await page.goto(`${dev.origin}/probe/crash`)).status(), 500);
    await sees('<boom>');
    await sees('ProbeController.js:6');
    await sees('It has been started again');
    await page.goto(dev.origin);
    await sees('Mended');

    for (const policy of ["default-src 'none'", "script-src 'nonce-abc' 'strict-dynamic'; connect-src 'none'"]) {
      await page.goto(`${dev.origin}/probe/locked?${new URLSearchParams({ policy })}`);
      await sees('Locked');
      const reloaded = page.waitForEvent('load');
      edit('public/css/site.css', /$/, '\n');
      await reloaded;
    }

    const second = spawnSync(bin, ['dev', '--port', new URL(dev.origin).port], { cwd: site, env, encoding: 'utf8' });
    assert.deepEqual([second.status, /is in use/.test(second.stderr)], [1, true]);

    const last = (await ask()).pid;
    dev.child.kill('SIGINT');
    assert.deepEqual([await dev.exited, isRunning(last)], [[0, null], false]);
  });

  await t.test('an application that is stuck does not outlive a dev that is killed', async (t) => {
    const dev = await serve(t, site, 'dev');
    const { pid } = await (await fetch(`${dev.origin}/probe`)).json();
    const broken = assert.rejects(fetch(`${dev.origin}/probe/spin`));
    await until(() => dev.output.includes('spinning'));
    assert.ok(isRunning(pid));
    dev.child.kill('SIGKILL');
    await broken;
    await until(() => !isRunning(pid));
  });

  await t.test('start serves in production, and finishes its requests after SIGTERM', async (t) => {
    const server = await serve(t, site, 'start', { NODE_ENV: 'development' });
    assert.match(server.output, /\(production\)/);
    const home = await (await fetch(server.origin)).text();
    assert.match(home, /Hello, Ada/);
    assert.doesNotMatch(home, /reload\.js/);
    const slow = fetch(`${server.origin}/probe/slow`);
    await until(() => server.output.includes('slow began'));
    server.child.kill('SIGTERM');
    assert.deepEqual([await (await slow).json(), await server.exited], ['finished', [0, null]]);
  });

  await t.test("with the manual's config for Vitest, a test and the application share their modules", () => {
    install(site, '--save-dev', 'vitest@4.1', 'esbuild');
    const manual = readFileSync(join(projectRoot, 'docs/reference/testing.md'), 'utf8');
    write('vitest.config.ts', /\/\/ vitest\.config\.ts[^`]*/.exec(manual)[0]);
    write('application/controllers/SpiedController.ts', spied);
    write('spec/spy.spec.ts', spy);
    assert.equal(JSON.parse(run(site, 'npx', 'vitest', 'run', 'spy', '--reporter=json')).numPassedTests, 1);
  });

  await t.test('once the tarball is gone, new packs the running Forecourt into the project', () => {
    rmSync(tarball);
    assert.match(JSON.parse(run(site, bin, 'new', '../other', '--json')).forecourt, /^file:vendor\/forecourt-.*\.tgz$/);
    install(join(top, 'other'), '--omit=dev');
    run(join(top, 'other'), 'npm', 'run', 'check');
  });
});
