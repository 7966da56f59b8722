import assert from 'node:assert/strict';
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import axe from 'axe-core';
import { chromium } from 'playwright-core';
import { projectRoot, tempFolder, until } from './app.js';

// With NODE_TEST_CONTEXT, the project's own tests would not run.
const env = { ...process.env, NODE_TEST_CONTEXT: undefined, APPLICATION_ENV: undefined, HOST: undefined };

export async function run(cwd, command, ...args) {
  const failed = ({ message, stdout }) => assert.fail(`${message}\n${stdout}`);
  return (await promisify(execFile)(command, args, { cwd, env }).catch(failed)).stdout;
}

export async function serve(t, cwd, bin, port = 0) {
  const child = spawn(bin, ['start'], { cwd, env: { ...env, HOST: '127.0.0.1', PORT: String(port) } });
  const exited = once(child, 'exit');
  t.after(() => child.kill() && exited);
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
  await until(() => /Listening on \S+ /.test(output));
  return /Listening on (\S+)/.exec(output)[1];
}

export function useDatabase(site, { adapter, params }) {
  const file = join(site, 'application/configs/application.ini');
  const lines = Object.entries(params).map(([name, value]) => `resources.db.params.${name} = "${value}"`);
  const ini = readFileSync(file, 'utf8').replace('pdo_sqlite', adapter);
  writeFileSync(file, ini.replace(/^resources.db.params.dbname.*/m, lines.join('\n')));
}

/** Returns what is wrong with the page on a phone and a desktop, light and dark. SCREENSHOTS names a folder for pictures. */
export async function faultsOf(page, name) {
  const faults = [];
  await page.waitForLoadState();
  await page.evaluate(axe.source);
  for (const width of [375, 1280]) {
    for (const colorScheme of ['light', 'dark']) {
      const view = `${name}-${width}-${colorScheme}`;
      await page.setViewportSize({ width, height: 800 });
      await page.emulateMedia({ colorScheme });
      const { violations } = await page.evaluate(() =>
        globalThis.axe.run({ rules: { 'target-size': { enabled: true } } }),
      );
      for (const { id, nodes } of violations) faults.push(`${view}: ${id} at ${nodes.map((it) => it.target)}`);
      if (await page.locator('html').evaluate((it) => it.scrollWidth > it.clientWidth))
        faults.push(`${view}: too wide`);
      if (process.env.SCREENSHOTS)
        await page.screenshot({ path: join(process.env.SCREENSHOTS, `${view}.png`), fullPage: true });
    }
  }
  return faults;
}

/** Installs the packed package in the folder `top`, for projects below it, and starts a browser. */
export async function installPacked(t) {
  const top = tempFolder(t);
  await run(projectRoot, 'npm', 'pack', '--ignore-scripts', '--pack-destination', top);
  const tarball = join(top, readdirSync(top)[0]);
  const forecourt = (site, line) => run(site, bin, ...line.split(' '));
  const bin = join(top, 'node_modules/.bin/forecourt');

  // A new project's dependencies are installed once, above the projects, which all find them there.
  const seed = join(top, 'seed');
  await run(top, process.execPath, join(projectRoot, 'dist/plugins/tools/console/bin.js'), 'new', seed);
  await run(seed, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', tarball);
  renameSync(join(seed, 'node_modules'), join(top, 'node_modules'));

  const executablePath = process.env.CHROMIUM ?? (await run(top, 'which', 'chromium')).trim();
  const browser = await chromium.launch({ executablePath });
  t.after(() => browser.close());

  return { top, bin, forecourt, browser };
}
