// Times `tsc`, `forecourt check`, and a save in `forecourt dev`, on a project with 500 templates. ROUNDS sets the
// number of rounds.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { projectRoot } from '../support/app.js';
import { linkPackages, startDev } from '../support/dev.js';
import { addResources } from './check-project.js';
import { median, ratioOf } from './statistics.js';

const rounds = Number(process.env.ROUNDS ?? 5);
if (!Number.isInteger(rounds) || rounds < 1) throw new Error('ROUNDS must be a whole number above 0.');
const cwd = mkdtempSync(join(tmpdir(), 'forecourt-check-'));
process.on('exit', () => rmSync(cwd, { recursive: true, force: true }));

const node = (...args) => execFileSync(process.execPath, args, { cwd, encoding: 'utf8' });
const forecourt = (...args) => node(join(projectRoot, 'dist/plugins/tools/console/bin.js'), ...args);
const tsc = () => node('node_modules/typescript/bin/tsc', '--noEmit');

async function timed(work) {
  const started = performance.now();
  await work();
  return performance.now() - started;
}

forecourt('new', '.', '--from', projectRoot);
linkPackages(cwd);
const countTemplates = () =>
  readdirSync(join(cwd, 'application'), { recursive: true }).filter((it) => it.endsWith('.liquid')).length;
addResources(join(cwd, 'application'), 500 - countTemplates());
assert.equal(countTemplates(), 500);
forecourt('db', 'migrate');
const { routes, controllers } = JSON.parse(forecourt('types', '--json'));
assert.match(forecourt('check'), /Found no problems and no notes/);

const times = {};
const record = (name, time) => (times[name] ??= []).push(time);
const declarations = join(cwd, 'application/routes-and-actions.d.ts');
for (let round = 0; round < rounds; round++) {
  record('tsc --noEmit', await timed(tsc));
  record('forecourt check', await timed(() => forecourt('check')));
  renameSync(declarations, `${declarations}.off`);
  record('tsc, without routes-and-actions.d.ts', await timed(tsc));
  renameSync(`${declarations}.off`, declarations);
}

/** Saves a mistake, and times it until dev has printed the finding. Then it mends the mistake. */
async function timeSave(dev, name, path, right, wrong, finding) {
  const file = join(cwd, 'application', path);
  const text = readFileSync(file, 'utf8');
  async function settle(since) {
    if (path.endsWith('.ts')) await dev.next(/Ready/, since);
    await setTimeout(2000);
  }
  const started = performance.now();
  const from = dev.output.length;
  writeFileSync(file, text.replace(right, wrong));
  assert.match(await dev.next(/Found \d+ template problem/, from), finding);
  record(name, performance.now() - started);
  await settle(from);
  const mended = dev.output.length;
  writeFileSync(file, text);
  await dev.next(/No template problems/, mended);
  await settle(mended);
}

const dev = await startDev(cwd);
try {
  await dev.next(/Ready/, 0);
  const saveTemplate = (name, at) =>
    timeSave(dev, name, `views/scripts/item${at}/show.liquid`, 'item.title', 'item.titel', /show\.liquid:.*titel/);
  await saveTemplate('dev, from the start to the first findings', 0);
  for (let round = 0; round < rounds; round++) {
    const at = 1 + (round % 50);
    await saveTemplate('dev, saving a template', at);
    const file = `controllers/Item${at}Controller.ts`;
    await timeSave(
      dev,
      'dev, saving a controller',
      file,
      'return { items,',
      'return { rows: items,',
      /index\.liquid:.*items/,
    );
  }
} finally {
  await dev.stop();
}

const rows = Object.entries(times).map(([name, all]) => [
  name,
  { ms: Math.round(median(all)), 'ratio to tsc': ratioOf(all, times['tsc --noEmit']) },
]);
console.log(
  `500 templates, ${controllers} controllers and ${routes} routes, on Node ${process.versions.node}. Medians of ${rounds} rounds.`,
);
console.table(Object.fromEntries(rows));
