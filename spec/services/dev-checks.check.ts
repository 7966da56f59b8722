// Needs Chromium: on the PATH, or named by CHROMIUM.
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { chromium } from 'playwright-core';
import { projectRoot, tempFolder, until } from '../support/app.js';
import { forecourtIn } from '../support/command.js';
import { linkPackages, startDev } from '../support/dev.js';
import { faultsOf } from '../support/packed-project.js';

const script = 'views/scripts/index/index.liquid';
const controller = 'controllers/IndexController.ts';

async function newProject(t, packages) {
  const folder = tempFolder(t);
  await forecourtIn(folder)('new', '.', '--from', projectRoot);
  linkPackages(folder, packages);
  const read = (file) => readFileSync(join(folder, 'application', file), 'utf8');
  const save = (file, text) => writeFileSync(join(folder, 'application', file), text);
  const start = async (command) => {
    const dev = await startDev(folder, command);
    t.after(dev.stop);
    return dev;
  };
  return { read, save, start };
}

const ps = (...args) => spawnSync('ps', args, { encoding: 'utf8' }).stdout;
const isRunning = (pid) => /^\s*[^Z\s]/.test(ps('-o', 'stat=', '-p', String(pid)));
/** Of dev's two children, only the application is given an environment. */
const checkerOf = ({ child }) =>
  Number.parseInt(
    ps('-ww', '-o', 'pid=,args=', '--ppid', String(child.pid))
      .split('\n')
      .find((line) => line.includes(' dev ') && !line.includes('--env')),
  );

test('the open page lists the problems until they are mended', async (t) => {
  const { read, save, start } = await newProject(t);
  const executablePath = process.env.CHROMIUM ?? execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim();
  const browser = await chromium.launch({ executablePath });
  t.after(() => browser.close());
  const page = await browser.newPage();
  const complaints = [];
  page.on('console', (it) => it.type() === 'error' && /Content.Security/.test(it.text()) && complaints.push(it.text()));
  page.on('pageerror', (error) => complaints.push(error.message));
  const overlay = page.getByRole('region', { name: 'Template problems' });
  const good = read(script);
  const bad = `{{ greting }}\n{% if false %}{% render '<img src=x>' %}{% endif %}\n${good}`;

  const dev = await start();
  const response = await page.goto(dev.origin);
  assert.match(response.headers()['content-security-policy'], /default-src 'self'/);
  const reloaded = page.waitForEvent('load');
  save(script, bad);
  const printed = await dev.next(/Found 2 template problems/);
  assert.match(printed, /^application\/views\/scripts\/index\/index\.liquid:1:4: .*greting.*greeting/m);
  await reloaded;
  await overlay.getByText('2 template problems').waitFor();
  assert.match(await overlay.innerText(), /index\.liquid:1:4\n[^]*<img src=x>/);
  assert.equal(await overlay.locator('img').count(), 0);
  assert.equal(await overlay.evaluate((it) => globalThis.getComputedStyle(it).position), 'fixed');
  assert.match(await page.locator('h1').innerText(), /Welcome/);
  assert.deepEqual(complaints, []);
  assert.deepEqual(await faultsOf(page, 'template-problems'), []);

  await overlay.getByRole('button', { name: 'Dismiss' }).click();
  await overlay.waitFor({ state: 'detached' });
  await Promise.all([page.waitForResponse(/events$/), page.reload()]);
  await page.waitForTimeout(300);
  assert.equal(await overlay.count(), 0);

  save(script, `{{ greting }}\n${good}`);
  await overlay.getByText('1 template problem').waitFor();
  save(controller, read(controller).replace('{ greeting', "{ greting: '', greeting"));
  await dev.next(/No template problems/);
  await overlay.waitFor({ state: 'detached' });

  await page.goto('about:blank');
  save(script, bad);
  await dev.next(/Found 1 template problem/);
  await page.goto(dev.origin);
  await overlay.getByRole('button').press('Escape');
  await overlay.waitFor({ state: 'detached' });

  await dev.stop();
  const production = await start('start');
  assert.doesNotMatch(await (await fetch(production.origin)).text(), /\.forecourt/);
});

test('the check outlives restarts and its own crash, reports only the last save, and ends with dev', async (t) => {
  const { read, save, start } = await newProject(t);
  save(script, '{{ first }}');
  const dev = await start();
  await dev.next(/first[^]*Found 1/, 0);
  const checker = checkerOf(dev);

  const from = dev.output.length;
  save(controller, read(controller).replace('indexAction', 'aboutUsAction() { this.json(1); }\n  indexAction'));
  await dev.next(/Restarting/);
  for (const name of ['second', 'third', 'last']) save(script, `{{ ${name} }}`);
  await dev.next(/last[^]*Found 1/, from);
  assert.doesNotMatch(dev.output.slice(from), /first|second|third|routes-and-actions/);
  assert.match(read('routes-and-actions.d.ts'), /'about-us' \| 'index'/);
  assert.equal(dev.output.slice(from).match(/Ready/g).length, 1);
  assert.equal(checkerOf(dev), checker);

  // Stopped, it is sure to be in the middle of a check when it is killed.
  process.kill(checker, 'SIGSTOP');
  save(script, '{{ during }}');
  await dev.next(/Reloading/);
  assert.equal((await fetch(dev.origin)).status, 200);
  await new Promise((resolve) => setTimeout(resolve, 1000));
  process.kill(checker, 'SIGKILL');
  await dev.next(/The template check failed.*SIGKILL/);
  save(script, '{{ after }}');
  await dev.next(/after[^]*Found 1/);

  const second = checkerOf(dev);
  assert.ok(isRunning(second));
  await dev.stop();
  assert.equal(isRunning(second), false);

  const killed = await start();
  await killed.next(/Found 1/, 0);
  const orphan = checkerOf(killed);
  killed.child.kill('SIGKILL');
  await until(() => !isRunning(orphan));
});

test('without TypeScript, one line says that types are not checked', async (t) => {
  const { save, start } = await newProject(t, ['kysely', 'zod']);
  const dev = await start();
  await dev.next(/TypeScript/, 0);
  save(script, "{{ greting }}{% render 'nowhere' %}");
  assert.match(await dev.next(/Found 1 template problem/), /nowhere/);
  assert.equal(dev.output.split('\n').filter((line) => line.includes('TypeScript')).length, 1);
});
